/** The pressure during a scan. All times here are on the log's clock. */
import { InputError } from '../../errors.ts';
import { DAY_MS, HIGHEST_PRESSURE, type RespiratoryLog } from '../../formats/respiratory-log.ts';
import { extent } from '../../image/statistics.ts';
import { range, sum } from '../../lists.ts';
import type { AcquisitionTimes } from './timing.ts';

type Span = Pick<RespiratoryLog, 'startMs' | 'stopMs'>;

export function spanOf(times: AcquisitionTimes): Span {
  const { min, max } = extent(times.flat());
  return { startMs: min, stopMs: max };
}

/** Both clocks start again at midnight. This moves times by whole days, to the day on which they lie nearest the log. */
export function onDayOf(log: Span, times: AcquisitionTimes): AcquisitionTimes {
  const days = Math.round(((log.startMs + log.stopMs) / 2 - times[0][0]) / DAY_MS);
  return times.map((slice) => slice.map((timeMs) => timeMs + days * DAY_MS));
}

function describeSpan({ startMs, stopMs }: Span, isFromScanStart?: boolean): string {
  if (isFromScanStart) return `${(startMs / 1000).toFixed(1)} to ${(stopMs / 1000).toFixed(1)} s`;
  return [startMs, stopMs].map((timeMs) => new Date(timeMs).toISOString().slice(11, 21)).join(' to ');
}

/** @param offsetMs a positive one moves the trace later */
export function checkCovers(
  log: RespiratoryLog,
  scan: Span & { readonly name: string },
  offsetMs: number,
): void {
  const moved = { startMs: log.startMs + offsetMs, stopMs: log.stopMs + offsetMs };
  if (moved.startMs <= scan.startMs && scan.stopMs <= moved.stopMs) return;
  throw new InputError(
    `The log ${log.name} runs from ${describeSpan(moved, log.isFromScanStart)}${offsetMs ? ` with the offset of ${offsetMs} ms` : ''}, but ${scan.name} was acquired from ${describeSpan(scan, log.isFromScanStart)}. ` +
      (log.isFromScanStart ? "Its StartTime must count from this scan's start. " : '') +
      'Use the log that was recorded during this scan, or correct the clock offset (--time-offset).',
  );
}

function sampleAt({ pressures, startMs, stopMs }: RespiratoryLog, timeMs: number): number {
  const last = pressures.length - 1;
  return Math.min(last, Math.max(0, (last * (timeMs - startMs)) / (stopMs - startMs)));
}

/** Interpolated linearly. Beyond the log, its end values repeat. */
export function pressureAt(log: RespiratoryLog, timeMs: number): number {
  const sample = sampleAt(log, timeMs);
  const [before, after] = [log.pressures[Math.floor(sample)], log.pressures[Math.ceil(sample)]];
  return before + (sample % 1) * (after - before);
}

export interface Trace {
  readonly timesMs: readonly number[];
  readonly pressures: readonly number[];
}

/** The log from a little before a scan to a little after it, thinned for drawing. */
export function traceAround(log: RespiratoryLog, times: AcquisitionTimes): Trace {
  const { startMs, stopMs } = spanOf(times);
  const [fromMs, toMs] = [Math.max(log.startMs, startMs - 2000), Math.min(log.stopMs, stopMs + 2000)];
  const timesMs = range(1201).map((n) => Math.round(fromMs + (n * (toMs - fromMs)) / 1200));
  return { timesMs, pressures: timesMs.map((timeMs) => Math.round(pressureAt(log, timeMs))) };
}

export interface PressureStatistics {
  readonly meanPressure: number;
  /** About the mean. */
  readonly rmsPressure: number;
  /** The share of the samples that are stuck at either end of the range. */
  readonly clippedShare: number;
}

/** Of the samples from the one nearest the start to the one nearest the stop. */
export function pressureStatistics(log: RespiratoryLog, { startMs, stopMs }: Span): PressureStatistics {
  const [first, last] = [startMs, stopMs].map((timeMs) => Math.round(sampleAt(log, timeMs)));
  const samples = Float64Array.from(log.pressures.subarray(first, last + 1));
  const mean = (of: (pressure: number) => number): number => sum(samples.map(of)) / samples.length;
  const meanPressure = mean((pressure) => pressure);
  return {
    meanPressure,
    rmsPressure: Math.sqrt(mean((pressure) => (pressure - meanPressure) ** 2)),
    clippedShare: mean((pressure) => Number(pressure === 0 || pressure === HIGHEST_PRESSURE)),
  };
}

const USUAL_BREATH_MS = 4000;

/** The mean time between triggers, unless pauses in a long log stretch it. Without two triggers, that of an adult at rest. */
export function breathMs({ triggersMs }: RespiratoryLog): number {
  const gapsMs = triggersMs.slice(1).map((timeMs, n) => timeMs - triggersMs[n]);
  if (gapsMs.length === 0) return USUAL_BREATH_MS;
  const medianMs = gapsMs.toSorted((a, b) => a - b)[gapsMs.length >> 1];
  return Math.min(sum(gapsMs) / gapsMs.length, 1.25 * medianMs);
}
