/** A sidecar's `SliceTiming`, checked against what else the sidecar says. */
import { InputError } from '../errors.ts';
import { groupBy, range } from '../lists.ts';
import { type Described, marksOf, numberOf, numbersOf, type Sidecar, textOf } from './sidecar.ts';
import { asText, lookUp } from './text.ts';

/** The sidecar key that names the series from which the slice times were taken. */
export const TIMING_SOURCE = 'SliceTimingFromSeries';
/** Siemens' clock ticks every 2.5 ms, so slices that are excited together can be stamped a tick apart. */
const TICK_S = 0.003;

function mayBeEpi(scan: Described): boolean {
  const sequence = marksOf(scan, 'ScanningSequence');
  return sequence.length === 0 || sequence.includes('EP');
}

/** Of an EPI only: dcm2niix also gives a factor to a gradient echo whose slices happen to share a time. */
export function multibandFactorOf(scan: Described): number {
  return mayBeEpi(scan) ? (numberOf(scan, 'MultibandAccelerationFactor') ?? 1) : 1;
}

/** The slices with equal times, in time order. In a multiband scan, times a tick apart are equal too. */
export function simultaneousSlices(scan: Described, timesS: readonly number[]): number[][] {
  const groups: number[][] = [];
  const bands = multibandFactorOf(scan);
  for (const [timeS, slices] of [...groupBy(range(timesS.length), (n) => timesS[n])].sort(
    ([a], [b]) => a - b,
  )) {
    const last = groups.at(-1);
    if (last && last.length + slices.length <= bands && timeS - timesS[last[0]] < TICK_S)
      last.push(...slices);
    else groups.push(slices);
  }
  return groups.map((slices) => slices.toSorted((a, b) => a - b));
}

/** How the times contradict the multiband factor, if they do. Some groups may be short, as where GE discards slices. */
export function multibandConflict(scan: Described, timesS: readonly number[]): string | undefined {
  const bands = multibandFactorOf(scan);
  if (bands <= 1 || timesS.length < bands) return undefined;
  const groups = simultaneousSlices(scan, timesS);
  const largest = groups.reduce((most, { length }) => Math.max(most, length), 0);
  return largest === bands && groups.length <= Math.ceil(timesS.length / bands) + 1
    ? undefined
    : `it excites ${bands} slices at once, but the times give ${groups.length} groups of ${groups.every(({ length }) => length === largest) ? '' : 'up to '}${largest}`;
}

/** How the times contradict the TR, if they do. Only in an EPI is that the time of a whole volume. */
export function repetitionConflict(scan: Described, timesS: readonly number[]): string | undefined {
  if (!mayBeEpi(scan)) return undefined;
  const sorted = timesS.toSorted((a, b) => a - b);
  const [spanS, volumeS] = [sorted[sorted.length - 1] - sorted[0], numberOf(scan, 'RepetitionTime') ?? NaN];
  return volumeS > 0 && spanS > volumeS + TICK_S
    ? `they span ${+spanS.toPrecision(3)} s, which is more than its TR of ${+volumeS.toPrecision(3)} s`
    : undefined;
}

/** Undefined for a scan without slice times. */
function isSound(scan: Described): boolean | undefined {
  const timesS = numbersOf(scan, 'SliceTiming');
  return timesS && !(multibandConflict(scan, timesS) ?? repetitionConflict(scan, timesS));
}

const OF_ONE_RUN = [
  'ProtocolName',
  'RepetitionTime',
  'EchoTime',
  'SliceThickness',
  'SpacingBetweenSlices',
  'ImageOrientationPatientDICOM',
  'SliceEncodingDirection',
];

/** XA numbers the volumes of series 5 as 5001, 5002 and so on. A single-band reference comes just before its run. */
function continues(first: Described, later: Described): boolean {
  const [a, b] = [first, later].map((scan) => numberOf(scan, 'SeriesNumber') ?? NaN);
  const isSplit = a > 1000 && b > a && Math.floor(a / 1000) === Math.floor(b / 1000);
  const isReference = b === a + 1 && /SBRef/i.test(textOf(first, 'SeriesDescription') ?? '');
  return (
    (isSplit || isReference) &&
    OF_ONE_RUN.every((key) => asText(lookUp(first.sidecar, key)) === asText(lookUp(later.sidecar, key))) &&
    numbersOf(first, 'SliceTiming')?.length === numbersOf(later, 'SliceTiming')?.length
  );
}

/**
 * The first volume of a multiband run can carry the slice times of a single-band scan. Where that volume is a series of
 * its own, this gives its sidecar with the times of a later one. Any other sidecar is given back as it is.
 *
 * @param others the images of the same study
 */
export function withRunTiming(scan: Described, others: readonly Described[]): Sidecar {
  try {
    const later = isSound(scan) === false && others.find((other) => continues(scan, other) && isSound(other));
    if (!later) return scan.sidecar;
    return {
      ...scan.sidecar,
      SliceTiming: numbersOf(later, 'SliceTiming'),
      [TIMING_SOURCE]: numberOf(later, 'SeriesNumber'),
    };
  } catch (error) {
    // An unreadable value matters only if the scan becomes the target, and is refused then.
    if (error instanceof InputError) return scan.sidecar;
    throw error;
  }
}
