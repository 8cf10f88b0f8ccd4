import { mapVolume, type Volume } from '../image/volume.ts';
import { TURN } from './phase.ts';

export interface Echo {
  readonly timeS: number;
  readonly phaseRad: Volume;
  readonly magnitude: Volume;
}

/**
 * Fits phase = offset + 2π·f·TE at each voxel, weighted by magnitude², the inverse of the phase's variance.
 * Each echo is unwrapped against the line through those before it, so the spacing may be uneven.
 *
 * @param firstStepRad the phase gained from the first echo to the second, already unwrapped in space
 */
export function fitEchoes(echoes: readonly Echo[], firstStepRad: Volume): Volume {
  const timesS = echoes.map((echo) => echo.timeS - echoes[0].timeS);
  return mapVolume(firstStepRad, (firstStep, voxel) => {
    if (Number.isNaN(firstStep)) return NaN;
    let slope = firstStep / timesS[1];
    let intercept = echoes[0].phaseRad.data[voxel];
    let [w, wt, wtt, wp, wtp] = [0, 0, 0, 0, 0];
    for (let n = 0; n < echoes.length; n++) {
      const t = timesS[n];
      const wrapped = echoes[n].phaseRad.data[voxel];
      const phase = wrapped + TURN * Math.round((intercept + slope * t - wrapped) / TURN);
      const weight = echoes[n].magnitude.data[voxel] ** 2;
      if (!(weight > 0) || Number.isNaN(phase)) continue;
      w += weight;
      wt += weight * t;
      wtt += weight * t * t;
      wp += weight * phase;
      wtp += weight * t * phase;
      // One echo alone fixes no slope.
      if (w === weight) continue;
      slope = (w * wtp - wt * wp) / (w * wtt - wt * wt);
      intercept = (wp - slope * wt) / w;
    }
    return slope / TURN;
  });
}
