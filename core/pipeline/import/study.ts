import { InputError } from '../../errors.ts';
import { identityInSidecar } from '../../formats/identity.ts';
import type { MrsVoxel, OrientedBox } from '../../formats/mrs-voxel.ts';
import { decodeNifti } from '../../formats/nifti-read.ts';
import type { ResultKind } from '../../formats/nifti-result.ts';
import type { Scan } from '../../formats/scan.ts';
import type { Described } from '../../formats/sidecar.ts';
import { asNumber, lookUp } from '../../formats/text.ts';
import type { Grid } from '../../image/volume.ts';
import type { ContentStore } from '../../io/content-store.ts';
import { inWords } from '../../lists.ts';
import type { WithNotices } from '../../notice.ts';
import type { Role } from '../settings/choices.ts';
import { checkSameOrigin, type Origin, originOf } from './origin.ts';
import type { VoxelEvidence } from './voxel-evidence.ts';

/** One NIfTI image, imported or converted. Its bytes are in the content store. */
export interface StudyImage extends Described {
  readonly hash: string;
  /** What the file itself says that it is. */
  readonly detectedRole: Role;
  /** What it is used as, after pairing and after the user's choice. */
  readonly role: Role;
  readonly isRoleChosen?: boolean;
  readonly grid: Grid;
  readonly volumeCount: number;
  /** Earlier versions stored none. */
  readonly voxels?: VoxelEvidence;
  /** What it is, if ShimDesk wrote it. */
  readonly madeBy?: ResultKind;
  /** The name of the file that it repeats or was made from. */
  readonly copyOf?: string;
  /** Of an uncombined scan, the same image from each receive channel. `hash` is the first one's. */
  readonly channels?: readonly { readonly name: string; readonly hash: string }[];
}

export interface Series {
  /** The series number, with a count added where numbers repeat; for NIfTI without one, the file's name. */
  readonly id: string;
  readonly description: string;
  /** Equal for the series of one patient's one study. It tells nothing about the patient. */
  readonly study: string;
  /** DICOM's frame of reference. */
  readonly frameUid?: string;
  /** Whose it is, as far as that can be stored. Earlier versions stored none. */
  readonly origin?: Origin;
  /** Sorts as the series were acquired: the date, if known, then the time. */
  readonly acquired: string;
  readonly roles: readonly Role[];
  /** In the order of their echoes. None if the series has a fault. */
  readonly images: readonly StudyImage[];
  /** Its images hold only the first volumes of a long run. */
  readonly isShortened?: boolean;
  /** It is listed from its headers, and has no images yet. This stands for its files, and tells nothing about them. */
  readonly deferred?: string;
  /** Why the series cannot be used, and what to do about it. */
  readonly fault?: string;
}

/** What a field map was scanned as. map-order.ts ranks these. */
export type MapKind = 'fieldMapping' | 'longEchoes' | 'successive' | 'epi' | 'filtered' | 'derived' | 'bare';

/** The images that make one field map. */
export interface FieldMapSet {
  /** That of the series which holds the phase. */
  readonly id: string;
  readonly description: string;
  readonly seriesIds: readonly string[];
  readonly kind?: MapKind;
  /** One phase difference or ready map; or for each echo its phase, complex image or real part. */
  readonly phases: readonly StudyImage[];
  /** One for each real part. */
  readonly imaginaries: readonly StudyImage[];
  readonly magnitudes: readonly StudyImage[];
  readonly fault?: string;
}

/** A respiratory log that came with the scans. Its bytes are in the content store. */
export interface StudyLog {
  readonly name: string;
  readonly hash: string;
  readonly startMs: number;
  readonly stopMs: number;
  /** Only a BIDS log has them. Its times count from the start of its scan. */
  readonly sidecars?: readonly { readonly name: string; readonly hash: string }[];
}

/** A spectroscopy voxel, and whose it is. */
export interface PlacedVoxel extends MrsVoxel {
  readonly origin: Origin;
}

/** The voxel of a spectroscopy file that came with the scans. */
export interface StudyVoxel {
  /** Its series' number and description, since the file's own name often holds the patient's. */
  readonly title: string;
  readonly shape: PlacedVoxel;
}

/** What an import found. */
export interface Study extends WithNotices {
  readonly series: readonly Series[];
  /** The one to use first: true field-mapping scans before others, and then the newest. */
  readonly fieldMaps: readonly FieldMapSet[];
  /** Why there is none, if so. */
  readonly noFieldMap?: string;
  /** Of the spectroscopy files among the scans, if they agree. */
  readonly voxel?: OrientedBox;
  /** Each of them once. */
  readonly voxels?: readonly StudyVoxel[];
  readonly logs?: readonly StudyLog[];
  readonly sarFile?: { readonly name: string; readonly hash: string };
  /** The files and folders that its notices and faults name, so that an export can leave those names out. */
  readonly citedNames?: readonly string[];
}

/** The series that hold B1+ maps, the last first. */
export function b1SeriesOf({ series }: Pick<Study, 'series'>): Series[] {
  return series
    .filter(({ images }) => images.some(({ role }) => role === 'b1Map'))
    .sort((a, b) => byAge(a, b, series));
}

/** Negative if the first is newer. Without dates, series numbers tell more than a clock that may have passed midnight. */
export function byAge(a: Series, b: Series, all: readonly Series[]): number {
  const both = (pattern: RegExp, key: 'acquired' | 'id'): boolean =>
    pattern.test(a[key]) && pattern.test(b[key]);
  const byClock =
    both(/^\d{8} \d/, 'acquired') ||
    (both(/^\d\d:/, 'acquired') && !(a.study === b.study && both(/^\d+(-\d+)?$/, 'id')));
  return (byClock && b.acquired.localeCompare(a.acquired)) || all.indexOf(b) - all.indexOf(a);
}

/** Undefined unless the sidecar gives one number. */
export function echoTimeOf({ sidecar }: Described): number | undefined {
  return asNumber(lookUp(sidecar, 'EchoTime'));
}

export function loadScan({ name, sidecar, hash }: StudyImage, store: ContentStore): Scan {
  return { name, sidecar, image: decodeNifti(store.get(hash), name) };
}

/** A series by its number or, failing that, by its description. Among namesakes, those in `preferred` win. */
export function findSeries(
  study: Pick<Study, 'series'>,
  wanted: string,
  preferred: readonly string[] = [],
): Series {
  const byId = study.series.filter(({ id }) => id === wanted.replace(/^0+(?=\d)/, ''));
  const named = study.series.filter(({ description }) => description.toLowerCase() === wanted.toLowerCase());
  const matches =
    [byId, named.filter(({ id }) => preferred.includes(id)), named].find((found) => found.length > 0) ?? [];
  if (matches.length === 1) return matches[0];
  const choices = inWords(
    (matches.length > 0 ? matches : study.series).map(({ id, description }) => `${id} (${description})`),
    30,
  );
  throw new InputError(
    `${matches.length > 0 ? `Several series are called "${wanted}"` : `There is no series "${wanted}"`}. Choose by number from ${choices}.`,
  );
}

/** The field map that is used: the one that is asked for, or else the first. Undefined if there is no such map. */
export function mapSeriesOf(study: Study, wanted?: string, kind: 'b0' | 'b1' = 'b0'): Series | undefined {
  const ids = (kind === 'b1' ? b1SeriesOf(study) : study.fieldMaps).map(({ id }) => id);
  const id = wanted === undefined ? ids.at(0) : findSeries(study, wanted, ids).id;
  return study.series.find((series) => series.id === id);
}

/** Also of a series that an earlier version stored. */
export function originOfSeries({ origin, frameUid, images }: Series): Origin {
  const image = images.at(0);
  const correction = image && lookUp(image.sidecar, 'NonlinearGradientCorrection');
  return {
    ...(origin ?? { ...originOf(image ? identityInSidecar(image) : {}), frameUid }),
    ...(typeof correction === 'boolean' && { correction: String(correction) }),
  };
}

/** The first image of a series that is to be used together with a field map. */
export function companionScan(study: Study, fieldMapId: string, wanted: string, store: ContentStore): Scan {
  return loadScan(companionImage(study, fieldMapId, wanted), store);
}

/** The same, unread. */
export function companionImage(study: Study, fieldMapId: string, wanted: string): StudyImage {
  const series = findSeries(study, wanted);
  if (series.fault) throw new InputError(series.fault);
  if (series.deferred) throw new InputError(`Series ${series.id} has not been read. Import the scans again.`);
  const map = findSeries(study, fieldMapId);
  if (series.study !== map.study)
    throw new InputError(
      `Series ${series.id} is of another patient or study than the field map. Choose one from the same study.`,
    );
  checkSameOrigin(
    `Series ${series.id}`,
    originOfSeries(series),
    originOfSeries(map),
    'Choose one that was acquired with the field map.',
  );
  return series.images[0];
}
