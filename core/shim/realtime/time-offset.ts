import type { RespiratoryLog } from '../../formats/respiratory-log.ts';
import { range, sum, unique } from '../../lists.ts';
import { lineThrough } from './regression.ts';
import type { AcquisitionTimes } from './timing.ts';
import { breathMs, pressureAt, spanOf } from './trace.ts';

export interface OffsetSearch {
  readonly offsetsMs: readonly number[];
  /** For each offset, the mean over the slices. */
  readonly rSquared: readonly number[];
  readonly bestMs: number;
  readonly bestRSquared: number;
}

const STEPS = 1000;

/** R² is blind to the slope's sign, so half a breath away it is as high again. The search keeps to a quarter. */
export function searchedOffsets(
  log: RespiratoryLog,
  times: AcquisitionTimes,
): { lowMs: number; highMs: number } {
  const scan = spanOf(times);
  return {
    lowMs: Math.max(-breathMs(log) / 4, Math.ceil(scan.stopMs - log.stopMs)),
    highMs: Math.min(breathMs(log) / 4, Math.floor(scan.startMs - log.startMs)),
  };
}

/**
 * How well the field follows the pressure, for each clock offset at which the log covers the scan.
 *
 * @param fieldsHz one value for each slice and time point; NaN for a slice without any
 */
export function searchOffset(
  log: RespiratoryLog,
  times: AcquisitionTimes,
  fieldsHz: readonly (readonly number[])[],
): OffsetSearch {
  const { lowMs, highMs } = searchedOffsets(log, times);
  const offsetsMs = unique(
    range(STEPS).map((n) => Math.round(lowMs + (n * (highMs - lowMs)) / (STEPS - 1)) || 0),
  );
  const slices = range(times.length).filter((slice) => fieldsHz[slice].every(Number.isFinite));
  const rSquared = offsetsMs.map((offsetMs) => {
    const pressuresIn = (slice: number): number[] =>
      times[slice].map((timeMs) => pressureAt(log, timeMs - offsetMs));
    return (
      sum(slices.map((slice) => lineThrough(pressuresIn(slice), fieldsHz[slice]).rSquared)) / slices.length ||
      0
    );
  });
  const bestRSquared = Math.max(...rSquared);
  return { offsetsMs, rSquared, bestMs: offsetsMs[rSquared.indexOf(bestRSquared)], bestRSquared };
}
