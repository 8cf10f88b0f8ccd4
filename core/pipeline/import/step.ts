import { basename } from 'node:path';
import { InputError } from '../../errors.ts';
import type { DicomFile, DicomSeries } from '../../formats/dicom-series.ts';
import type { Patient } from '../../formats/identity.ts';
import type { ContentStore } from '../../io/content-store.ts';
import { counted } from '../../lists.ts';
import { withNotices } from '../../notice.ts';
import { withCitedNames } from './aliases.ts';
import { companionFiles } from './companion-files.ts';
import { type Converted, type ImportOptions, withConvertedDicom } from './convert-dicom.ts';
import { asDeferred, checkDeferred, type DeferredPaths, deferredPaths } from './deferred.ts';
import { fromDicom } from './dicom-series.ts';
import { fromNifti } from './nifti-series.ts';
import { checkUnreadFormats } from './no-field-map.ts';
import { withoutOwnResults } from './own-results.ts';
import { withChannelsGathered } from './receive-channels.ts';
import { withRoles } from './roles.ts';
import { arrange, type Found } from './series-list.ts';
import { seriesForShim, seriesToDefer, withRunsShortened } from './series-to-convert.ts';
import { withRunsTimed } from './split-runs.ts';
import type { Study } from './study.ts';

export interface StudyOptions extends ImportOptions {
  /** Of DICOM, convert just the field maps and these series, each by id or description. By default, all. */
  readonly only?: readonly string[];
  /** Long EPI runs to convert in full. Of others, only the first volumes are. */
  readonly whole?: readonly string[];
  /** Is told the patient of each study, by `Series.study`. The study itself holds no name and no ID, so that it can be stored. */
  readonly onPatients?: (patients: Readonly<Record<string, Patient>>) => void;
  /** Lets a large study's series be left unconverted unless a field map needs them, and is told the files of each by `Series.deferred`. */
  readonly onDeferred?: (paths: DeferredPaths) => void;
}

/** Step 1: everything in a folder, a zip or a list of files, as a list of series with their field maps paired. */
export function importStudy(
  source: string | readonly string[],
  store: ContentStore,
  options: StudyOptions = {},
): Promise<Study> {
  const { only, whole = [] } = options;
  let deferred: readonly DicomSeries[] = [];
  const choose = (all: readonly DicomSeries[], isLasting: (file: DicomFile) => boolean): DicomSeries[] => {
    const wanted = withRunsShortened(only ? seriesForShim(all, only) : all, whole);
    if (options.onDeferred) deferred = seriesToDefer(wanted).filter(({ files }) => files.every(isLasting));
    return wanted.filter((series) => !deferred.includes(series));
  };
  const list = ({ series, skipped, files, allFiles, notices, strayNames }: Converted): Study => {
    const dicom = series.map((one) => fromDicom(one, store));
    const originals = [...dicom, ...skipped.map((one) => fromDicom({ ...one, images: [] }, store))];
    // NIfTI beside DICOM is usually someone's conversion of it, and the scanner's own files are the better source.
    const isConverted = (other: Found): boolean =>
      originals.some(
        ({ id, description, acquired, fault }) =>
          id === other.id &&
          (fault || description === other.description || acquired.endsWith(other.acquired)),
      );
    const { series: found, notices: ownResults } = withoutOwnResults([
      ...dicom,
      ...deferred.map((one) => asDeferred(one, store)),
      ...fromNifti(allFiles, store).filter((other) => !isConverted(other)),
    ]);
    const unread = checkUnreadFormats(allFiles, found);
    if (found.length > 0) {
      options.onPatients?.(patientsOf(found));
      options.onDeferred?.(deferredPaths(deferred, files));
      const hasTimeSeries = found.some(({ images }) =>
        images.some(({ role, volumeCount }) => volumeCount > 1 && role !== 'epi'),
      );
      const others = companionFiles(allFiles, files, store, hasTimeSeries);
      const study = {
        ...others,
        ...withRoles({
          series: withRunsTimed(arrange(withChannelsGathered(found))),
          ...withNotices(notices, ownResults, unread, checkDeferred(deferred), others.notices),
        }),
      };
      return withCitedNames(study, allFiles, strayNames);
    }
    const contents =
      allFiles.length === 0
        ? notices.length > 0
          ? 'holds nothing that can be read'
          : 'is empty'
        : `holds ${counted(allFiles.length, 'file')}, but no MR image as DICOM or NIfTI`;
    throw new InputError(
      `${typeof source === 'string' ? `"${basename(source)}"` : 'The selection'} ${contents}. ${[...unread, ...notices].map(({ message }) => message).join(' ') || 'Choose the folder that the scanner exported to.'}`,
    );
  };
  return withConvertedDicom(source, options, list, choose);
}

function patientsOf(found: readonly Found[]): Record<string, Patient> {
  const named = found.filter(({ identity }) => identity.name ?? identity.id);
  return Object.fromEntries(named.map(({ study, identity: { name, id } }) => [study, { name, id }]));
}
