/** A bipolar readout gives every second echo an extra phase, smooth in space, that would pass for field. */
import { gaussianFilter } from '../image/filter.ts';
import { connectedRegions, largestRegion } from '../image/regions.ts';
import { mapVolume, maskWhere, type Volume, voxelsOf } from '../image/volume.ts';
import { sum } from '../lists.ts';
import { notice } from '../notice.ts';
import type { Echo } from './echo-fit.ts';
import { TURN, wrap } from './phase.ts';

/** Within each slice, since each slice of a 2D scan can have an extra phase of its own. */
const SMOOTHING_VOXELS = [3, 3, 0] as const;
/** What is usual for the mean field and the mean extra phase. It decides where the echoes cannot. */
const USUAL = { fieldHz: 100, extraRad: 1 };

export const BIPOLAR_CORRECTED = notice(
  'bipolar-corrected',
  'Every second echo has an extra phase, as from a bipolar readout. It is taken out.',
);

type Steps = readonly [firstRad: Volume, secondRad: Volume];

/**
 * The echoes without that phase, θ. The first step in phase is 2π·f·Δ₁ + θ and the second 2π·f·Δ₂ − θ.
 *
 * @param steps those two, each unwrapped in space
 */
export function withoutReadoutPhase(echoes: readonly Echo[], steps: Steps): Echo[] {
  const solve = solverFor(echoes, steps);
  const turns = likeliestTurns(echoes, steps);
  const extraRad = smoothPhase(
    mapVolume(steps[0], (_, voxel) => solve(voxel, turns).extraRad),
    echoes[2].magnitude,
  ).data;
  return echoes.map((echo, n) =>
    n % 2 === 0
      ? echo
      : { ...echo, phaseRad: mapVolume(echo.phaseRad, (phase, voxel) => wrap(phase - extraRad[voxel])) },
  );
}

function solverFor(
  echoes: readonly Echo[],
  steps: Steps,
): (voxel: number, turns: readonly number[]) => typeof USUAL {
  const [firstS, secondS] = [1, 2].map((n) => echoes[n].timeS - echoes[n - 1].timeS);
  return (voxel, turns) => {
    const first = steps[0].data[voxel] + TURN * turns[0];
    const second = steps[1].data[voxel] + TURN * turns[1];
    return {
      fieldHz: (first + second) / (TURN * (firstS + secondS)),
      extraRad: (first * secondS - second * firstS) / (firstS + secondS),
    };
  };
}

/** Either step may be off by whole turns. Takes those that predict the later echoes best, and then the most usual. */
function likeliestTurns(echoes: readonly Echo[], steps: Steps): number[] {
  const solve = solverFor(echoes, steps);
  const mask = maskWhere(steps[0], (first, voxel) => Number.isFinite(first + steps[1].data[voxel]));
  const regions = connectedRegions(mask);
  const main = largestRegion(regions);
  const stride = Math.ceil(regions.sizes[main] / 1000);
  const sample = [
    ...voxelsOf(mask)
      .filter((voxel) => regions.labels[voxel] === main)
      .filter((_, n) => n % stride === 0),
  ];
  const doubtOf = (turns: readonly number[]): number => {
    const solutions = sample.map((voxel) => solve(voxel, turns));
    const mean = (of: (solution: typeof USUAL, n: number) => number): number =>
      sum(solutions.map(of)) / sample.length;
    const mismatch = mean(({ fieldHz, extraRad }, s) =>
      sum(
        echoes.map(({ timeS, phaseRad }, n) => {
          const gainedRad = phaseRad.data[sample[s]] - echoes[0].phaseRad.data[sample[s]];
          return (
            1 - Math.cos(gainedRad - TURN * fieldHz * (timeS - echoes[0].timeS) - (n % 2) * extraRad) || 0
          );
        }),
      ),
    );
    const oddity =
      (mean(({ fieldHz }) => fieldHz) / USUAL.fieldHz) ** 2 +
      (mean(({ extraRad }) => extraRad) / USUAL.extraRad) ** 2;
    return mismatch + 0.01 * oddity;
  };
  const candidates = [0, -1, 1].flatMap((first) => [0, -1, 1, -2, 2].map((second) => [first, second]));
  const doubts = candidates.map(doubtOf);
  return candidates[Math.max(0, doubts.indexOf(Math.min(...doubts)))];
}

/**
 * Smooths a phase as complex numbers, which wraps and stray voxels hardly disturb. One pass flattens a ramp at the
 * edge of the tissue; further passes, on what is left, restore it.
 */
function smoothPhase(phaseRad: Volume, magnitude: Volume): Volume {
  let smooth = mapVolume(phaseRad, () => 0);
  for (let pass = 0; pass < 3; pass++) {
    const soFar = smooth.data;
    const [real, imaginary] = [Math.cos, Math.sin].map((wave) => {
      const part = mapVolume(
        phaseRad,
        (phase, voxel) => magnitude.data[voxel] ** 2 * wave(phase - soFar[voxel]) || 0,
      );
      return gaussianFilter(part, SMOOTHING_VOXELS).data;
    });
    smooth = mapVolume(smooth, (phase, voxel) => phase + Math.atan2(imaginary[voxel], real[voxel]));
  }
  return smooth;
}
