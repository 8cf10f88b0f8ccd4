/** From a series of field maps and a respiratory log to the field's static and respiratory parts. See docs/real-time.md. */
import { InputError } from '../../errors.ts';
import { distanceInName } from '../../formats/bids-entities.ts';
import type { RespiratoryLog } from '../../formats/respiratory-log.ts';
import type { Described } from '../../formats/sidecar.ts';
import { extent } from '../../image/statistics.ts';
import { mapVolume, type Volume } from '../../image/volume.ts';
import { type Notice, notice, noticeIf, type WithNotices, withNotices } from '../../notice.ts';
import { explainedShare, meanFields, regressOnPressure, type RespiratoryMaps } from './regression.ts';
import { type OffsetSearch, searchedOffsets, searchOffset } from './time-offset.ts';
import { type AcquisitionTimes, acquisitionTimesMs } from './timing.ts';
import {
  checkCovers,
  onDayOf,
  pressureAt,
  pressureStatistics,
  type PressureStatistics,
  spanOf,
} from './trace.ts';
import type { Timing } from './words.ts';

export interface FieldSeries extends Described {
  /** In Hz, with NaN where the field was not measured. */
  readonly frames: readonly Volume[];
}

export interface RespirationOptions {
  /** Added to the log's times. By default 0. */
  readonly offsetMs?: number | 'auto';
  readonly timing?: Timing;
  /** On the maps' grid: where the offset is searched for and the fit judged. By default, everywhere. */
  readonly mask?: Volume;
}

export interface Respiration extends RespiratoryMaps, PressureStatistics, WithNotices {
  readonly offsetMs: number;
  /** Absent if the given offset lies far from those that can be searched. */
  readonly offsetSearch?: OffsetSearch;
  /** On the log's clock. This and the next two have a row for each slice, with a value for each time point. */
  readonly timesMs: AcquisitionTimes;
  readonly pressures: readonly (readonly number[])[];
  /** In the mask; NaN for a slice outside it. */
  readonly meanFieldsHz: readonly (readonly number[])[];
  /** Adjusted, and over all the mask's voxels together. */
  readonly explainedShare: number;
}

/** Two points always lie on a line, and three leave one degree of freedom, which is too little to tell a fit from chance. */
const LEAST_TIME_POINTS = 4;
const GOOD_FIT = 0.7;
/** A bellows that is loose or unplugged still flickers by a few units. */
const LEAST_SWING = 20;

export function fitRespiration(
  series: FieldSeries,
  log: RespiratoryLog,
  options: RespirationOptions = {},
): Respiration {
  const { name, frames } = series;
  checkTimePoints(series);
  const notices: Notice[] = [];
  const counts = { sliceCount: frames[0].shape[2], volumeCount: frames.length };
  const timesOf = (scan: Described): AcquisitionTimes =>
    acquisitionTimesMs(scan, counts, options.timing, (told) => notices.push(told));
  const times = log.isFromScanStart
    ? timesOf({ name, sidecar: { ...series.sidecar, AcquisitionTime: '00:00:00' } })
    : onDayOf(log, timesOf(series));
  const { lowMs, highMs } = searchedOffsets(log, times);
  const isAuto = options.offsetMs === 'auto';
  const startMs =
    options.offsetMs === 'auto' ? Math.min(highMs, Math.max(lowMs, 0)) : (options.offsetMs ?? 0);
  checkCovers(log, { name, ...spanOf(times) }, isAuto && lowMs > highMs ? 0 : startMs);

  const fitAt = (
    offsetMs: number,
  ): Omit<Respiration, 'meanFieldsHz' | 'explainedShare' | keyof WithNotices> => {
    const timesMs = times.map((slice) => slice.map((timeMs) => timeMs - offsetMs));
    const pressures = timesMs.map((slice) => slice.map((timeMs) => pressureAt(log, timeMs)));
    const statistics = pressureStatistics(log, spanOf(timesMs));
    checkSwing(pressures, statistics, log.name, name);
    return {
      ...statistics,
      ...regressOnPressure(frames, pressures, statistics.meanPressure),
      offsetMs,
      timesMs,
      pressures,
    };
  };
  const first = fitAt(startMs);
  const weights = mapVolume(first.hzPerUnit, (slope, voxel) =>
    Number.isNaN(slope) ? 0 : Math.sign(options.mask?.data[voxel] ?? 1),
  );
  const meanFieldsHz = meanFields(frames, weights);

  const search = (): OffsetSearch => {
    const ofMean = searchOffset(log, times, meanFieldsHz);
    if (ofMean.bestRSquared >= GOOD_FIT) return ofMean;
    // A field that tilts with the breath has a steady mean. Weighted by their slopes, its voxels add up instead.
    const slopes = mapVolume(weights, (weight, voxel) => weight && first.hzPerUnit.data[voxel]);
    return searchOffset(log, times, meanFields(frames, slopes));
  };
  const offsetSearch = lowMs <= startMs && startMs <= highMs ? search() : undefined;
  const fit = isAuto && offsetSearch ? fitAt(offsetSearch.bestMs) : first;
  const respiration = {
    ...fit,
    offsetSearch,
    meanFieldsHz,
    explainedShare: explainedShare(fit, weights, frames.length),
  };
  return {
    ...respiration,
    ...withNotices(
      notices,
      log.notices ?? [],
      checkIsOfScan(log, name),
      checkFit(respiration, isAuto, log.name),
    ),
  };
}

/** Times that count from a scan's start cover any scan, so only the names can tell. */
function checkIsOfScan(log: RespiratoryLog, scanName: string): Notice[] {
  return noticeIf(
    log.isFromScanStart === true && distanceInName(log.name, scanName) === Infinity,
    'log-of-other-scan',
    `By its name, ${log.name} goes with another scan than ${scanName}, and its StartTime counts from the start of that one. Choose the field map's own log.`,
  );
}

function checkTimePoints({ name, frames }: FieldSeries): void {
  if (frames.length >= LEAST_TIME_POINTS) return;
  throw new InputError(
    frames.length === 1
      ? `${name} is a single 3D map, which cannot show how the field follows the breath. Use a time series, or a static shim.`
      : `${name} has only ${frames.length} time points, and a fit to the breath needs at least ${LEAST_TIME_POINTS}. Acquire a series that spans several breaths.`,
  );
}

function checkSwing(
  pressures: Respiration['pressures'],
  { meanPressure, rmsPressure }: PressureStatistics,
  logName: string,
  scanName: string,
): void {
  if (pressures.map(extent).every(({ min, max }) => max - min >= LEAST_SWING)) return;
  throw new InputError(
    rmsPressure < LEAST_SWING
      ? `The log ${logName} is flat, at about ${meanPressure.toFixed(0)}, during ${scanName}. Check that the bellows is connected and snug, and scan again.`
      : `Every time point of ${scanName} met the same pressure in ${logName}, so no slope can be fitted. Acquire more time points, or faster ones.`,
  );
}

function checkFit(fit: Omit<Respiration, keyof WithNotices>, isAuto: boolean, logName: string): Notice[] {
  const percent = (share: number): string => `${Math.max(0, Math.round(100 * share))} %`;
  const notices: Notice[] = [];
  if (fit.clippedShare > 0.02)
    notices.push(
      notice(
        'bellows-clipped',
        `During the scan, ${percent(fit.clippedShare)} of ${logName} is stuck at 0 or 4095, where the shim cannot follow the breath. Refit the bellows.`,
      ),
    );
  if (fit.explainedShare < GOOD_FIT)
    notices.push(
      notice(
        'respiration-fit-poor',
        `The fit is poor: pressure explains only ${percent(fit.explainedShare)} of how the field varies in the mask. Check the bellows, the clock offset, and that the patient lay still.`,
      ),
    );
  if (!fit.offsetSearch) return notices;
  const { offsetsMs, rSquared, bestMs, bestRSquared } = fit.offsetSearch;
  if (isAuto && [offsetsMs[0], offsetsMs.at(-1)].includes(bestMs))
    notices.push(
      notice(
        'offset-at-search-end',
        `The best clock offset, ${bestMs} ms, lies at the end of the search. The true one may lie beyond.`,
      ),
    );
  if (
    bestRSquared >
    Math.max(GOOD_FIT, 0.1 + rSquared[offsetsMs.findIndex((offsetMs) => offsetMs >= fit.offsetMs)])
  )
    notices.push(
      notice('better-offset', `A clock offset of ${bestMs} ms fits much better. Detect it automatically.`),
    );
  return notices;
}
