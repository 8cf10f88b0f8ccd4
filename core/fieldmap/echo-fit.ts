import { connectedRegions } from '../image/regions.ts';
import { finiteMask, onGrid, type Volume, voxelsOf } from '../image/volume.ts';
import { TURN } from './phase.ts';

export interface Echo {
  readonly timeS: number;
  readonly phaseRad: Volume;
  readonly magnitude: Volume;
}

/** NaN where the first step is. */
export interface EchoFit {
  readonly fieldHz: Volume;
  /** The field's standard deviation, for images whose noise is 1 in units of the magnitude. */
  readonly hzPerNoise: Volume;
  /** The weighted RMS of what the line leaves. 0 with two echoes. */
  readonly residualRad: Volume;
}

/** Fits phase = offset + 2π·f·TE at one voxel after another, weighted by magnitude², the inverse of the phase's variance. */
class LineFit {
  slope = 0;
  /** Σw, Σw·(t − t̄)² and Σw·residual². */
  weight = 0;
  spread = 0;
  misfit = 0;
  readonly #echoes: readonly Echo[];

  constructor(echoes: readonly Echo[]) {
    this.#echoes = echoes;
  }

  /** Each echo is unwrapped against the line through those before it, so the spacing may be uneven. */
  at(voxel: number, firstStepRad: number): this {
    const echoes = this.#echoes;
    let slope = firstStepRad / (echoes[1].timeS - echoes[0].timeS);
    let weight = 0;
    let meanT = echoes[0].timeS;
    let meanPhase = echoes[0].phaseRad.data[voxel];
    let tt = 0;
    let tp = 0;
    let pp = 0;
    for (const { timeS, phaseRad, magnitude } of echoes) {
      const dt = timeS - meanT;
      const wrapped = phaseRad.data[voxel] - meanPhase;
      const dp = wrapped + TURN * Math.round((slope * dt - wrapped) / TURN);
      const w = magnitude.data[voxel] ** 2;
      if (!(w > 0) || Number.isNaN(dp)) continue;
      // Welford's update of the weighted moments.
      const share = w / (weight + w);
      tt += weight * share * dt * dt;
      tp += weight * share * dt * dp;
      pp += weight * share * dp * dp;
      meanT += share * dt;
      meanPhase += share * dp;
      weight += w;
      if (tt > 0) slope = tp / tt;
    }
    this.slope = slope;
    this.weight = weight;
    this.spread = tt;
    this.misfit = Math.max(0, pp - slope * tp);
    return this;
  }
}

/** How many times smaller the misfit must become before the echoes overrule the unwrapping in space. */
const CONVINCING = 9;

/**
 * Unevenly spaced echoes can tell a field from its aliases. For each voxel, the turns by which they say that its
 * whole region is off.
 */
function regionTurns(line: LineFit, firstStepRad: Volume, noise: number): (voxel: number) => number {
  const mask = finiteMask(firstStepRad);
  const { labels, sizes } = connectedRegions(mask);
  const [own, below, above, floor] = [0, 1, 2, 3].map(() => new Float64Array(sizes.length));
  const seen = new Int32Array(sizes.length);
  for (const voxel of voxelsOf(mask)) {
    const region = labels[voxel];
    if (seen[region]++ % Math.ceil(sizes[region] / 500) !== 0) continue;
    const step = firstStepRad.data[voxel];
    own[region] += line.at(voxel, step).misfit;
    below[region] += line.at(voxel, step - TURN).misfit;
    above[region] += line.at(voxel, step + TURN).misfit;
    floor[region] += Math.max(noise ** 2, 1e-6 * line.weight);
  }
  const turns = own.map((misfit, region) => {
    const best = Math.min(below[region], above[region]);
    return misfit > CONVINCING * Math.max(best, floor[region]) ? (best === below[region] ? -1 : 1) : 0;
  });
  return (voxel) => turns[labels[voxel]];
}

/**
 * @param firstStepRad the phase gained from the first echo to the second, already unwrapped in space
 * @param noise the images' noise, in units of the magnitude
 */
export function fitEchoes(echoes: readonly Echo[], firstStepRad: Volume, noise: number): EchoFit {
  const line = new LineFit(echoes);
  const turnsAt = echoes.length > 2 ? regionTurns(line, firstStepRad, noise) : () => 0;
  const [fieldHz, hzPerNoise, residualRad] = [0, 1, 2].map(() =>
    onGrid(firstStepRad, new Float32Array(firstStepRad.data.length).fill(NaN)),
  );
  const expected = (echoes.length - 2) * noise ** 2;
  for (let voxel = 0; voxel < firstStepRad.data.length; voxel++) {
    const inSpace = firstStepRad.data[voxel];
    if (Number.isNaN(inSpace)) continue;
    const step = inSpace + TURN * turnsAt(voxel);
    const { misfit, weight } = line.at(voxel, step);
    // Beside air the field can be too steep to follow in space. With fewer echoes, an alias fits too often by chance.
    if (echoes.length > 3 && misfit > CONVINCING * Math.max(expected, 1e-6 * weight)) {
      const alias = [step - TURN, step + TURN].find(
        (other) => line.at(voxel, other).misfit < Math.min(4 * expected, misfit / CONVINCING),
      );
      line.at(voxel, alias ?? step);
    }
    fieldHz.data[voxel] = line.slope / TURN;
    hzPerNoise.data[voxel] = 1 / (TURN * Math.sqrt(line.spread));
    residualRad.data[voxel] = echoes.length > 2 ? Math.sqrt(line.misfit / line.weight) : 0;
  }
  return { fieldHz, hzPerNoise, residualRad };
}
