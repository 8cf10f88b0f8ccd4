import { basename, dirname, relative } from 'node:path';
import { InputError } from '../errors.ts';
import type { DicomSeries } from '../formats/dicom-series.ts';
import { niftiStem } from '../formats/file-names.ts';
import { decodeNifti } from '../formats/nifti-read.ts';
import {
  acquisitionTimeS,
  type Described,
  numberOf,
  type Sidecar,
  textOf,
  withoutPatient,
} from '../formats/sidecar.ts';
import { parseJsonObject } from '../formats/text.ts';
import { gridOf } from '../image/volume.ts';
import { type ContentStore, sha256 } from '../io/content-store.ts';
import { type Converter, openConverter } from '../io/dcm2niix.ts';
import { readBytes } from '../io/files.ts';
import { findInputs } from '../io/find-inputs.ts';
import { readSidecar } from '../io/scans.ts';
import { counted, groupBy, inWords, unique } from '../lists.ts';
import { subtask, type Task } from '../task.ts';
import { pairFieldMaps, whyNoFieldMap } from './pairing.ts';
import { isPhaseDifference, roleFromMarks, roleOf } from './roles.ts';
import type { Role, Series, Study, StudyImage } from './study.ts';

export interface ImportOptions extends Task {
  /** A dcm2niix program to use in place of the bundled one. */
  readonly dcm2niixPath?: string;
}

/** A series before it has its place in the study. */
interface Found extends Omit<Series, 'roles' | 'fault'> {
  /** What it would have held, for a series without images. */
  readonly roles?: readonly Role[];
  /** The fault's message, given the series' name. */
  readonly fault?: (name: string) => string;
}

/** Step 1: everything below a folder, as a list of series with their field maps paired. */
export async function importStudy(
  folder: string,
  store: ContentStore,
  options: ImportOptions = {},
): Promise<Study> {
  const converter = openConverter(options.dcm2niixPath, options.signal);
  try {
    const { dicomSeries, niftiPaths, unreadable, fileCount } = findInputs(folder, subtask(options, 0, 0.4));
    const cutOff =
      unreadable.length > 0
        ? [
            `${inWords(unreadable, 3)} ${unreadable.length > 1 ? 'are' : 'is'} cut off. Export the scans again.`,
          ]
        : [];
    if (dicomSeries.length + niftiPaths.length === 0) {
      const found =
        fileCount === 0
          ? 'is empty'
          : `holds ${counted(fileCount, 'file')}, but no MR image as DICOM or NIfTI`;
      throw new InputError(
        `The folder ${basename(folder)} ${found}. ${cutOff[0] ?? 'Choose the folder that the scanner exported to.'}`,
      );
    }

    const found: Found[] = [];
    for (const [index, series] of dicomSeries.entries()) {
      options.onProgress?.(
        0.4 + (0.6 * index) / dicomSeries.length,
        `Converting series ${series.header.seriesNumber ?? index + 1}`,
      );
      found.push(await convert(series, converter, store));
    }
    // NIfTI beside DICOM is usually someone's conversion of it, and the scanner's own files are the better source.
    const isConverted = (other: Found): boolean =>
      found.some(
        ({ id, description, acquired, fault }) =>
          id === other.id &&
          (fault || description === other.description || acquired.endsWith(other.acquired)),
      );
    const series = arrange([
      ...found,
      ...readNiftiSeries(folder, niftiPaths, store).filter((other) => !isConverted(other)),
    ]);

    const fieldMaps = pairFieldMaps(series);
    const paired = fieldMaps.flatMap(({ seriesIds }) => seriesIds);
    return {
      series: series.map((one) => (paired.includes(one.id) ? one : asAnatomy(one))),
      fieldMaps,
      noFieldMap: fieldMaps.length === 0 ? whyNoFieldMap(series) : undefined,
      warnings: cutOff,
    };
  } finally {
    converter.close();
  }
}

function imageOf(
  bytes: Uint8Array,
  described: Described,
  store: ContentStore,
  fileStem?: string,
): StudyImage {
  const image = decodeNifti(bytes, described.name);
  return {
    name: described.name,
    sidecar: withoutPatient(described.sidecar),
    hash: store.put(bytes),
    role: roleOf(described, fileStem),
    grid: gridOf(image),
    volumeCount: image.volumes.length,
  };
}

function timeOf(images: readonly StudyImage[]): string {
  const timesS = images.flatMap((image) => acquisitionTimeS(image) ?? []);
  return timesS.length > 0 ? new Date(1000 * Math.min(...timesS)).toISOString().slice(11, 19) : '';
}

async function convert(
  { header, files, fault }: DicomSeries,
  converter: Converter,
  store: ContentStore,
): Promise<Found> {
  const id = String(header.seriesNumber ?? 0);
  const common = { id, description: header.description, study: sha256(header.study).slice(0, 12) };
  const failed = (cause: string): Found => ({
    ...common,
    acquired: `${header.date} ${header.time}`,
    roles: unique(files.map((file) => roleFromMarks(file.header.imageType))),
    images: [],
    fault: (name) => `${name} ${cause}. Export the whole series again.`,
  });
  if (fault) return failed(fault);

  const conversion = await converter.convert(files.map(({ path }) => path));
  const images = [...conversion.files].flatMap(([fileName, bytes]) => {
    const json = conversion.files.get(`${niftiStem(fileName)}.json`);
    if (!json || !fileName.endsWith('.nii')) return [];
    const name = `series ${id}`;
    return imageOf(
      bytes,
      {
        name,
        sidecar: withExactFrequency({ name, sidecar: parseJsonObject(json, name) }, header.frequencyHz),
      },
      store,
    );
  });
  if (images.length > 0)
    return { ...common, acquired: `${header.date} ${timeOf(images) || header.time}`, images };
  return failed(
    `could not be converted (${conversion.log.findLast((line) => /error|warning|unsupported/i.test(line)) ?? 'dcm2niix wrote no image'})`,
  );
}

function withExactFrequency(image: Described, exactHz: number | undefined): Sidecar {
  const statedHz = Math.round(1e6 * (numberOf(image, 'ImagingFrequency') ?? NaN));
  const isRounded = exactHz !== undefined && statedHz % 1000 === 0 && Math.abs(exactHz - statedHz) < 1000;
  return isRounded ? { ...image.sidecar, ImagingFrequency: exactHz / 1e6 } : image.sidecar;
}

/** What sets the echoes and parts of one acquisition apart in BIDS and dcm2niix names. */
const PART_OF_NAME =
  /(^|_)(echo-\d+|part-[a-z]+|e\d+|ph|real|imaginary|magnitude\d*|phase\d*|phasediff|fieldmap(hz)?)(?=_|$)/gi;

function readNiftiSeries(folder: string, paths: readonly string[], store: ContentStore): Found[] {
  const files = paths.map((path) => {
    const name = relative(folder, path);
    const stem = niftiStem(basename(path));
    const family = stem.replace(PART_OF_NAME, '').replace(/^_/, '') || stem.replace(/\d+$/, '');
    const subject = /(^|_)(sub-[a-z0-9]+(_ses-[a-z0-9]+)?)/i.exec(stem)?.[2] ?? '';
    const place = { family, subject, folder: dirname(name), role: roleOf({ name, sidecar: {} }, stem) };
    try {
      const image = imageOf(readBytes(path), { name, sidecar: readSidecar(path) ?? {} }, store, stem);
      return { ...place, image, number: textOf(image, 'SeriesNumber') };
    } catch (error) {
      if (error instanceof InputError)
        return { ...place, fault: error.message, role: /_ph$/.test(stem) ? ('phase' as const) : place.role };
      throw error;
    }
  });
  const groups = groupBy(files, (file) =>
    JSON.stringify([file.folder, file.subject, ('number' in file && file.number) || file.family]),
  );
  return [...groups.values()].map((members) => {
    const [first] = members;
    const images = members.flatMap((member) => ('image' in member ? member.image : []));
    const [fault] = members.flatMap((member) => ('fault' in member ? member.fault : []));
    const described = {
      id: ('number' in first && first.number) || first.family,
      description: (images.length > 0 && textOf(images[0], 'SeriesDescription')) || first.family,
      study: sha256(first.subject).slice(0, 12),
      acquired: timeOf(images),
    };
    return fault
      ? { ...described, images: [], roles: unique(members.map(({ role }) => role)), fault: () => fault }
      : { ...described, images };
  });
}

/** Puts the series in the order of their acquisition, each with an id of its own and its images in echo order. */
function arrange(found: readonly Found[]): Series[] {
  const byNumber = (a: Found, b: Found): number => a.id.localeCompare(b.id, 'en', { numeric: true });
  const startOf = new Map(
    [...groupBy(found, ({ study }) => study)].map(([study, all]) => [
      study,
      all.map(({ acquired }) => acquired).sort()[0],
    ]),
  );
  const byStudy = (a: Found, b: Found): number =>
    `${startOf.get(a.study)} ${a.study}`.localeCompare(`${startOf.get(b.study)} ${b.study}`);
  const sorted = found.toSorted((a, b) => byStudy(a, b) || byNumber(a, b));
  return sorted.map((series, index) => {
    const repeats = sorted.slice(0, index).filter(({ id }) => id === series.id).length;
    const id = repeats === 0 ? series.id : `${series.id}-${repeats + 1}`;
    const echoTimeS = (image: StudyImage): number => numberOf(image, 'EchoTime') ?? 0;
    const isOnlyPhase = series.images.filter(({ role }) => role === 'phase').length === 1;
    const images = series.images
      .map((image): StudyImage =>
        image.role === 'phase' && isOnlyPhase && isPhaseDifference(image)
          ? { ...image, role: 'phaseDifference' }
          : image,
      )
      .sort((a, b) => echoTimeS(a) - echoTimeS(b));
    const roles = series.roles ?? unique(images.map(({ role }) => role));
    return { ...series, id, images, roles, fault: series.fault?.(`Series ${id} (${series.description})`) };
  });
}

function asAnatomy(series: Series): Series {
  const rename = (role: Role): Role => (role === 'magnitude' ? 'anatomy' : role);
  if (series.fault || series.roles.some((role) => role !== 'magnitude')) return series;
  return {
    ...series,
    roles: series.roles.map(rename),
    images: series.images.map((image) => ({ ...image, role: rename(image.role) })),
  };
}
