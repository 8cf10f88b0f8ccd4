import { basename, dirname } from 'node:path';
import { InputError } from '../errors.ts';
import type { DicomSeries } from '../formats/dicom-series.ts';
import { isNiftiName, niftiStem } from '../formats/file-names.ts';
import { decodeNifti } from '../formats/nifti-read.ts';
import { withoutHeaderText } from '../formats/nifti-text.ts';
import { acquisitionTimeS, type Described, textOf, withoutPatient } from '../formats/sidecar.ts';
import { isTurboFlash, uncombinedMaps } from '../formats/turboflash.ts';
import { gridOf } from '../image/volume.ts';
import { inheritedSidecar } from '../io/bids-sidecar.ts';
import { type ContentStore, sha256 } from '../io/content-store.ts';
import type { InputFile } from '../io/find-inputs.ts';
import { readNiftiBytes } from '../io/scans.ts';
import { counted, groupBy, unique } from '../lists.ts';
import { companionFiles } from './companion-files.ts';
import {
  type Converted,
  type ConvertedSeries,
  type ImportOptions,
  withConvertedDicom,
} from './convert-dicom.ts';
import type { Role } from './methods.ts';
import { roleFromMarks, roleOf, withRoles } from './roles.ts';
import { echoTimeOf, type Series, type Study, type StudyImage } from './study.ts';
import { seriesForShim, withRunsShortened } from './used-series.ts';

/** A series before it has its place in the study. */
interface Found extends Omit<Series, 'fault'> {
  /** The fault's message, given the series' name. */
  readonly fault?: (name: string) => string;
}

export interface StudyOptions extends ImportOptions {
  /** Of DICOM, convert just the field maps and these series, each by id or description. By default, all. */
  readonly only?: readonly string[];
  /** Long EPI runs to convert in full. Of others, only the first volumes are. */
  readonly whole?: readonly string[];
}

/** Step 1: everything in a folder, a zip or a list of files, as a list of series with their field maps paired. */
export function importStudy(
  source: string | readonly string[],
  store: ContentStore,
  options: StudyOptions = {},
): Promise<Study> {
  const { only, whole = [] } = options;
  const choose = (all: readonly DicomSeries[]): DicomSeries[] =>
    withRunsShortened(only ? seriesForShim(all, only) : all, whole);
  const list = ({ series, skipped, files, allFiles, warnings }: Converted): Study => {
    const dicom = series.map((one) => fromDicom(one, store));
    const originals = [...dicom, ...skipped.map((one) => fromDicom({ ...one, images: [] }, store))];
    // NIfTI beside DICOM is usually someone's conversion of it, and the scanner's own files are the better source.
    const isConverted = (other: Found): boolean =>
      originals.some(
        ({ id, description, acquired, fault }) =>
          id === other.id &&
          (fault || description === other.description || acquired.endsWith(other.acquired)),
      );
    const found = [...dicom, ...fromNifti(allFiles, store).filter((other) => !isConverted(other))];
    if (found.length > 0) {
      const others = companionFiles(allFiles, files, store);
      return {
        ...others,
        ...withRoles({ series: arrange(found), warnings: [...warnings, ...others.warnings] }),
      };
    }
    const contents =
      allFiles.length === 0
        ? 'is empty'
        : `holds ${counted(allFiles.length, 'file')}, but no MR image as DICOM or NIfTI`;
    throw new InputError(
      `${typeof source === 'string' ? `"${basename(source)}"` : 'The selection'} ${contents}. ${warnings[0] ?? 'Choose the folder that the scanner exported to.'}`,
    );
  };
  return withConvertedDicom(source, options, list, choose);
}

function imageOf(
  bytes: Uint8Array,
  described: Described,
  store: ContentStore,
  fileStem?: string,
): StudyImage {
  const image = decodeNifti(bytes, described.name);
  const isB1 =
    isTurboFlash(described) || /TB1map|B1\+/i.test(`${fileStem} ${textOf(described, 'ImageComments')}`);
  const role = image.imaginary ? (isB1 ? 'b1Map' : 'complex') : roleOf(described, fileStem);
  return {
    name: described.name,
    sidecar: withoutPatient(described.sidecar),
    hash: store.put(withoutHeaderText(bytes)),
    detectedRole: role,
    role,
    grid: gridOf(image),
    volumeCount: image.volumes.length,
  };
}

function timeOf(images: readonly StudyImage[]): string {
  const timesS = images.flatMap((image) => acquisitionTimeS(image) ?? []);
  return timesS.length > 0 ? new Date(1000 * Math.min(...timesS)).toISOString().slice(11, 19) : '';
}

function fromDicom(
  { header, files, fault, isShortened, images: converted }: ConvertedSeries,
  store: ContentStore,
): Found {
  const images = converted.map((image) => imageOf(image.nifti, image, store));
  return {
    id: String(header.seriesNumber ?? 0),
    description: header.description,
    study: sha256(header.study).slice(0, 12),
    frameUid: header.frameUid || undefined,
    acquired: `${header.date} ${timeOf(images) || header.time}`,
    roles: unique(files.map((file) => roleFromMarks(file.header.imageType))),
    images,
    isShortened,
    fault: fault === undefined ? undefined : (name) => `${name} ${fault}. Export the whole series again.`,
  };
}

/** What sets the echoes and parts of one acquisition apart in BIDS and dcm2niix names. */
const PART_OF_NAME =
  /(^|_)(echo-?\d+|part-[a-z]+|e\d+|ph|real|imag(inary)?|mag(nitude)?\d*|phase\d*|phasediff|fieldmap(hz)?)(?=_|$)/gi;

interface NiftiFile {
  readonly stem: string;
  /** The stem without what sets it apart from the other images of its acquisition. */
  readonly family: string;
  readonly folder: string;
  readonly study: string;
  readonly role: Role;
  readonly number?: string;
  readonly image?: StudyImage;
  readonly fault?: string;
}

function readNiftiFile(file: InputFile, allFiles: readonly InputFile[], store: ContentStore): NiftiFile {
  const { name, path } = file;
  const stem = niftiStem(basename(name));
  const place = {
    stem,
    family: stem.replace(PART_OF_NAME, '').replace(/^_/, '') || stem.replace(/_?(e|echo)?\d+$/i, ''),
    folder: dirname(name),
    study: /(^|_)(sub-[a-z0-9]+(_ses-[a-z0-9]+)?)/i.exec(stem)?.[2] ?? '',
  };
  try {
    const [bytes, described] = [
      readNiftiBytes(path, name),
      { name, sidecar: inheritedSidecar(file, allFiles) },
    ];
    const { nifti, sidecar } = uncombinedMaps(bytes, described) ?? {
      nifti: bytes,
      sidecar: described.sidecar,
    };
    const image = imageOf(nifti, { name, sidecar }, store, stem);
    const study =
      place.study ||
      ['PatientID', 'StudyInstanceUID', 'DeviceSerialNumber'].map((key) => textOf(described, key)).join('/');
    return { ...place, study, image, role: image.role, number: textOf(image, 'SeriesNumber') };
  } catch (error) {
    if (error instanceof InputError)
      return { ...place, fault: error.message, role: roleOf({ name, sidecar: {} }, stem) };
    throw error;
  }
}

function fromNifti(allFiles: readonly InputFile[], store: ContentStore): Found[] {
  const read = allFiles
    .filter(({ name }) => isNiftiName(name))
    .map((file) => readNiftiFile(file, allFiles, store));
  // A file without a sidecar does not say whose it is. It goes with its neighbours if they all agree.
  const files = read.map((file) => {
    const studies = unique(
      read
        .filter(({ folder, study }) => folder === file.folder && /[^/]/.test(study))
        .map(({ study }) => study),
    );
    return /[^/]/.test(file.study) ? file : { ...file, study: studies.length === 1 ? studies[0] : '' };
  });
  const groups = groupBy(files, ({ folder, study, number, family }) =>
    JSON.stringify([folder, study, number ?? family]),
  );
  return [...groups.values()].map((members) => {
    const [first] = members;
    const images = members.flatMap(({ image }) => image ?? []);
    const [fault] = members.flatMap((member) => member.fault ?? []);
    const title = members.length > 1 ? first.family : first.stem;
    return {
      id: first.number ?? title,
      description: (images.length > 0 && textOf(images[0], 'SeriesDescription')) || title,
      study: sha256(first.study).slice(0, 12),
      acquired: timeOf(images),
      roles: unique(members.map(({ role }) => role)),
      images: fault ? [] : images,
      fault: fault ? () => fault : undefined,
    };
  });
}

const naturally = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });

/** Puts the series in order, study by study, each with an id of its own and its images in echo order. */
function arrange(found: readonly Found[]): Series[] {
  const startOf = new Map(
    [...groupBy(found, ({ study }) => study)].map(([study, all]) => [
      study,
      `${all.map(({ acquired }) => acquired).sort()[0]} ${study}`,
    ]),
  );
  const sorted = found.toSorted(
    (a, b) => `${startOf.get(a.study)}`.localeCompare(`${startOf.get(b.study)}`) || naturally(a.id, b.id),
  );
  return sorted.map((series, index) => {
    const repeats = sorted.slice(0, index).filter(({ id }) => id === series.id).length;
    const id = repeats === 0 ? series.id : `${series.id}-${repeats + 1}`;
    const images = series.images.toSorted(
      (a, b) => (echoTimeOf(a) ?? 1) - (echoTimeOf(b) ?? 1) || naturally(a.name, b.name),
    );
    return { ...series, id, images, fault: series.fault?.(`Series ${id} (${series.description})`) };
  });
}
