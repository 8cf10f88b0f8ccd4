/** The series that make a field-mapping scan, and how much of it is there, from DICOM headers alone. */
import type { DicomFrame } from '../../formats/dicom-header.ts';
import type { DicomSeries } from '../../formats/dicom-series.ts';
import { groupBy, unique } from '../../lists.ts';
import type { Role } from '../settings/choices.ts';
import { roleFromMarks } from './image-role.ts';

export interface FieldScan {
  /** The last of its series with a phase or a map. */
  readonly field: DicomSeries;
  readonly parts: readonly DicomSeries[];
}

/** `partial` and `fewerRepetitions` would give a field map, but from less than the protocol asked for. */
export type Progress = 'whole' | 'fewerRepetitions' | 'partial' | 'unusable';

type Image = DicomFrame & { readonly role: Role };

const FIELD_ROLES: readonly Role[] = ['phase', 'fieldMap', 'real'];
/** The series of one scan are stamped within moments of each other. */
const SAME_SCAN_S = 10;
const SAME_SLICE_MM = 0.05;

const roleIn = ({ header }: DicomSeries, { imageType }: DicomFrame): Role =>
  header.isReadyMap ? 'fieldMap' : roleFromMarks(imageType);
const framesOf = ({ files }: DicomSeries): DicomFrame[] => files.flatMap(({ header }) => header.frames);
const imagesOf = (series: DicomSeries): Image[] =>
  framesOf(series).map((frame) => ({ ...frame, role: roleIn(series, frame) }));
const holds = (series: DicomSeries, roles: readonly Role[]): boolean =>
  series.files.some(({ header }) => header.frames.some((frame) => roles.includes(roleIn(series, frame))));

export const holdsField = (series: DicomSeries): boolean => holds(series, FIELD_ROLES);

/** @param all the series of one study, in the order of their numbers */
export function fieldScansAmong(all: readonly DicomSeries[]): FieldScan[] {
  return all
    .filter((series) => holdsField(series) && !isOneEcho(series))
    .map((field) => ({ field, parts: all.filter((other) => other === field || isPartOf(other, field)) }))
    .filter(({ field, parts }) => field === parts.findLast(holdsField));
}

/** Such as the phase of an EPI or of a susceptibility scan. */
function isOneEcho(series: DicomSeries): boolean {
  const { echoes, hasPhaseDifference } = series.header.plan;
  return echoes === 1 && !hasPhaseDifference && !holds(series, ['fieldMap']);
}

/** The parts of one scan lie in one place, and are stamped together or, for a magnitude, numbered just before. */
function isPartOf(other: DicomSeries, field: DicomSeries): boolean {
  const [a, b] = [other, field].map(({ header }) => header);
  const secondsOf = (time: string): number =>
    time.split(':').reduce((total, part) => 60 * total + parseFloat(part), 0);
  const isMagnitudeBefore =
    a.seriesNumber === (b.seriesNumber ?? 0) - 1 &&
    !holdsField(other) &&
    !holds(field, ['magnitude', 'fieldMap']);
  if (!isMagnitudeBefore && !(Math.abs(secondsOf(a.time) - secondsOf(b.time)) <= SAME_SCAN_S)) return false;
  const own = framesOf(other);
  return framesOf(field).some((frame) => own.some((one) => isSameSlice(one, frame)));
}

const isSameSlice = (a: DicomFrame, b: DicomFrame): boolean =>
  a.orientation === b.orientation && Math.abs(a.depthMm - b.depthMm) < SAME_SLICE_MM;

function slicesIn(frames: readonly DicomFrame[]): number {
  const sorted = frames.toSorted((a, b) => a.depthMm - b.depthMm);
  return sorted.filter((frame, n) => n === 0 || !isSameSlice(frame, sorted[n - 1])).length;
}

/** Whether the headers say how many images to expect. Otherwise, `whole` means only that none is seen to be missing. */
export function isCounted({ field: { header } }: FieldScan): boolean {
  const { plan, plannedSlices } = header;
  return (
    plan.images !== undefined ||
    (plan.echoes !== undefined && (plannedSlices ?? plan.partitions) !== undefined)
  );
}

export function progressOf({ field, parts }: FieldScan): Progress {
  const { plan, plannedSlices = 0 } = field.header;
  const images = parts.flatMap(imagesOf);
  const slices = slicesIn(images);
  // One stack for each part and echo, with its repetitions.
  const stacks = [...groupBy(images, ({ role, echoTimeMs }) => `${role} ${echoTimeMs}`).values()];
  if (parts.some(({ fault }) => fault) || stacks.some((stack) => slicesIn(stack) < slices)) return 'unusable';

  const echoesOf = (role: Role): number => stacks.filter(([first]) => first.role === role).length;
  const [magnitudes, phases, reals] = (['magnitude', 'phase', 'real'] as const).map(echoesOf);
  const isMap = echoesOf('fieldMap') > 0;
  const hasPhase = magnitudes > 0 && phases >= (plan.hasPhaseDifference ? 1 : 2);
  const hasComplex = reals >= 2 && echoesOf('imaginary') === reals;
  if (!isMap && !hasPhase && !hasComplex) return 'unusable';

  if (plan.images !== undefined) return framesOf(field).length >= plan.images ? 'whole' : 'partial';
  const echoes = Math.max(plan.echoes ?? 1, magnitudes, phases, reals);
  const hasEchoes = (count: number): boolean => count === 0 || count === echoes;
  const hasAllParts =
    (hasComplex || magnitudes > 0) &&
    [magnitudes, reals, echoesOf('imaginary')].every(hasEchoes) &&
    (plan.hasPhaseDifference || hasEchoes(phases));
  const repetitions = unique(stacks.map((stack) => stack.length / slices));
  if (!hasAllParts || slices < Math.max(plannedSlices, plan.partitions ?? 0) || repetitions.length > 1)
    return 'partial';
  return repetitions[0] >= (plan.repetitions ?? 1) ? 'whole' : 'fewerRepetitions';
}
