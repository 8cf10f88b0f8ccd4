/** What a real-time shim would have made of the measured series. */
import { meanVolume } from '../../image/statistics.ts';
import { mapVolume, type Volume } from '../../image/volume.ts';
import { sum } from '../../lists.ts';
import { type Notice, noticeIf, type WithNotices } from '../../notice.ts';
import { changeInWords, isWorse } from '../gain-checks.ts';
import { fieldStatistics } from '../metrics.ts';
import type { Prediction } from '../prediction.ts';
import type { Respiration } from './respiration.ts';
import type { RespiratoryShim } from './solve.ts';

export interface Variation {
  /** The standard deviation over time. */
  readonly sdHz: Volume;
  /** Its mean in the respiratory mask. */
  readonly meanSdHz: number;
  /** Over the static mask and all time points. */
  readonly rmsHz: number;
}

export interface SeriesPrediction {
  /** Each time point under both terms. With several slice groups, in the static mask only. */
  readonly frames: readonly Volume[];
  readonly unshimmed: Variation;
  /** A static shim lowers the RMS, and leaves the variation over time as it is. */
  readonly static: Variation;
  readonly realtime: Variation;
}

export function predictSeries(
  frames: readonly Volume[],
  { staticHz, pressures, meanPressure, rmsPressure }: Omit<Respiration, keyof WithNotices>,
  shim: Prediction,
  respiratory: RespiratoryShim,
): SeriesPrediction {
  const sliceSize = staticHz.shape[0] * staticHz.shape[1];
  const withBreathTerm = frames.map((frame, t) =>
    mapVolume(frame, (hz, voxel) => {
      const swing = (pressures[Math.floor(voxel / sliceSize)][t] - meanPressure) / rmsPressure;
      return hz + swing * (respiratory.predictedHz.data[voxel] - respiratory.fieldHz.data[voxel] || 0);
    }),
  );
  const withStaticTerm = (series: readonly Volume[]): Volume[] =>
    series.map((frame) =>
      mapVolume(frame, (hz, voxel) => hz + shim.predictedHz.data[voxel] - staticHz.data[voxel]),
    );
  const variationOf = (varying: readonly Volume[], whole: readonly Volume[]): Variation => {
    const sdHz = mapVolume(meanVolume(varying), (meanHz, voxel) => {
      let squares = 0;
      for (const { data } of varying) squares += (data[voxel] - meanHz) ** 2;
      return Math.sqrt(squares / varying.length);
    });
    const meanSquares = whole.map(({ data }) => fieldStatistics(data, shim.mask.data).rmseHz ** 2);
    return {
      sdHz,
      meanSdHz: fieldStatistics(sdHz.data, respiratory.mask.data).meanHz,
      rmsHz: Math.sqrt(sum(meanSquares) / whole.length),
    };
  };
  const shimmed = withStaticTerm(withBreathTerm);
  return {
    frames: shimmed,
    unshimmed: variationOf(frames, frames),
    static: variationOf(frames, withStaticTerm(frames)),
    realtime: variationOf(withBreathTerm, shimmed),
  };
}

export function checkTemporalSd({ unshimmed, realtime }: SeriesPrediction): Notice[] {
  const sd = { name: 'temporal SD', before: unshimmed.meanSdHz, after: realtime.meanSdHz, unit: 'Hz' };
  return noticeIf(
    isWorse(sd),
    'temporal-sd-worse',
    `Following the breath is predicted to make the field less steady: ${changeInWords(sd)}. Check the log and the clock offset.`,
  );
}
