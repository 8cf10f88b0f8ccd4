/** Series of a large study that are listed from their headers, and converted when they are first used. */
import { InputError } from '../../errors.ts';
import type { DicomFile, DicomSeries } from '../../formats/dicom-series.ts';
import { type ContentStore, sha256 } from '../../io/content-store.ts';
import { exists } from '../../io/files.ts';
import { type Notice, noticeIf } from '../../notice.ts';
import { type ImportOptions, withConvertedDicom } from './convert-dicom.ts';
import { fromDicom } from './dicom-series.ts';
import { withRoles } from './roles.ts';
import { arrange, type Found } from './series-list.ts';
import { withRunsTimed } from './split-runs.ts';
import type { Series, Study } from './study.ts';

/** What to read for each `Series.deferred`. Paths can name a patient, and are not to be stored. */
export type DeferredPaths = Readonly<Record<string, readonly string[]>>;

/** Where each volume of a run is a series, and for a single-band reference, these hold the true slice times. */
const FOLLOWING_EPIS = 2;

/** Other files under the same UID give another key, so that they cannot pass for those that were listed. */
const keyOf = ({ header, files }: DicomSeries): string =>
  sha256(
    JSON.stringify([header.study, header.seriesUid, files.map((file) => file.header.instanceUid).sort()]),
  ).slice(0, 20);

export function asDeferred(series: DicomSeries, store: ContentStore): Found {
  return {
    ...fromDicom({ ...series, images: [] }, store),
    roles: [series.header.isEchoPlanar ? 'epi' : 'anatomy'],
    deferred: keyOf(series),
  };
}

export function deferredPaths(deferred: readonly DicomSeries[], all: readonly DicomFile[]): DeferredPaths {
  const rawData = all.filter(({ header }) => header.content === 'other');
  const epis = deferred
    .filter(({ header }) => header.isEchoPlanar)
    .sort((a, b) => (a.header.seriesNumber ?? 0) - (b.header.seriesNumber ?? 0));
  return Object.fromEntries(
    deferred.map((series) => {
      const ofStudy = epis.filter(({ header }) => header.study === series.header.study);
      const at = ofStudy.indexOf(series);
      const together = at < 0 ? [series] : ofStudy.slice(at, at + 1 + FOLLOWING_EPIS);
      return [keyOf(series), [...together.flatMap(({ files }) => files), ...rawData].map(({ path }) => path)];
    }),
  );
}

export function checkDeferred({ length }: readonly DicomSeries[]): Notice[] {
  return noticeIf(
    length > 0,
    'series-deferred',
    `The study is large, so ${length} series that no field map needs ${length > 1 ? 'were' : 'was'} only listed. Each is read when it is first chosen: keep the scans in place, and ShimDesk open, until then.`,
  );
}

/** The study with one of its deferred series converted, and any that were read along with it. */
export async function withSeriesConverted(
  study: Study,
  { id, deferred }: Pick<Series, 'id' | 'deferred'>,
  paths: readonly string[] | undefined,
  store: ContentStore,
  options: ImportOptions = {},
): Promise<Study> {
  const gone = new InputError(
    `Series ${id} was only listed, and its files are no longer at hand as they were. Import the scans again, or choose another series.`,
  );
  if (!paths?.every(exists)) throw gone;
  const converted = await withConvertedDicom(
    paths,
    options,
    ({ series }) => new Map(series.map((one) => [keyOf(one), fromDicom(one, store)])),
  );
  if (!converted.has(deferred ?? '')) throw gone;
  const series = study.series.map((listed): Series => {
    const found = converted.get(listed.deferred ?? '');
    return found ? arrange([{ ...found, id: listed.id, isShortened: listed.isShortened }])[0] : listed;
  });
  return withRoles({ ...study, series: withRunsTimed(series) });
}
