import { InputError } from '../../errors.ts';
import type { RespiratoryLog } from '../../formats/respiratory-log.ts';
import { range } from '../../lists.ts';

/** A positive offset moves the trace later, as `--time-offset` does. */
export function shiftedLog(log: RespiratoryLog, offsetMs: number): RespiratoryLog {
  return {
    ...log,
    startMs: log.startMs + offsetMs,
    stopMs: log.stopMs + offsetMs,
    triggersMs: log.triggersMs.map((timeMs) => timeMs + offsetMs),
  };
}

export function sampleTimesMs({ pressures: { length }, startMs, stopMs }: RespiratoryLog): number[] {
  return range(length).map((sample) => startMs + (sample * (stopMs - startMs)) / (length - 1));
}

/** From the sample nearest one time to that nearest another, with the triggers between them. */
export function croppedLog(log: RespiratoryLog, fromMs: number, toMs: number): RespiratoryLog {
  const stepMs = (log.stopMs - log.startMs) / (log.pressures.length - 1);
  const first = Math.max(0, Math.round((fromMs - log.startMs) / stepMs));
  const last = Math.min(log.pressures.length - 1, Math.round((toMs - log.startMs) / stepMs));
  if (!(first < last))
    throw new InputError(
      `The log ${log.name} has under two samples from ${fromMs} to ${toMs} ms. Choose times from ${log.startMs} to ${log.stopMs}.`,
    );
  const [startMs, stopMs] = [first, last].map((sample) => log.startMs + sample * stepMs);
  return {
    ...log,
    pressures: log.pressures.slice(first, last + 1),
    startMs,
    stopMs,
    triggersMs: log.triggersMs.filter((timeMs) => timeMs >= startMs && timeMs <= stopMs),
  };
}
