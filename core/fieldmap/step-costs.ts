import { offsetsWhere } from '../image/neighbours.ts';
import type { BinaryMask, Volume } from '../image/volume.ts';
import { wrap } from './phase.ts';
import type { StepCosts } from './unwrap.ts';

/** One of each pair of opposite directions, along the axes and the face diagonals. */
const DIRECTIONS = offsetsWhere(1, ([i, j, k]) => i + 3 * j + 9 * k > 0 && i * j * k === 0);

/** For a voxel with no pair of opposite neighbours: about the roughness of pure noise. */
const UNKNOWN_ROUGHNESS_RAD2 = 6;

/**
 * The mean squared second difference of the phase at each voxel of the mask (Herráez et al., 2002). A steep but
 * smooth field scores low. Neighbours outside the mask count too: noise beside a voxel is a reason to doubt it.
 */
function roughnessRad2(wrappedRad: Volume, mask: BinaryMask): Float32Array {
  const [nx, ny, nz] = wrappedRad.shape;
  const phase = wrappedRad.data;
  const total = new Float32Array(phase.length);
  const terms = new Uint8Array(phase.length);
  for (const direction of DIRECTIONS) {
    const stride = direction[0] + nx * (direction[1] + ny * direction[2]);
    const [di, dj, dk] = direction.map(Math.abs);
    for (let k = dk; k < nz - dk; k++) {
      for (let j = dj; j < ny - dj; j++) {
        const row = nx * (j + ny * k);
        for (let voxel = row + di; voxel < row + nx - di; voxel++) {
          if (mask.data[voxel] === 0) continue;
          const bend =
            wrap(phase[voxel + stride] - phase[voxel]) - wrap(phase[voxel] - phase[voxel - stride]);
          if (Number.isNaN(bend)) continue;
          total[voxel] += bend * bend;
          terms[voxel]++;
        }
      }
    }
  }
  return total.map((value, voxel) => (terms[voxel] > 0 ? value / terms[voxel] : UNKNOWN_ROUGHNESS_RAD2));
}

/** Rates each step between two voxels of the mask from the doubt, in rad², that `doubtOf` has about it. */
function stepCosts(mask: BinaryMask, doubtOf: (voxel: number, next: number) => number): StepCosts {
  const [nx, ny, nz] = mask.shape;
  const costs = new Uint8Array(3 * mask.data.length);
  const rate = (voxel: number, axis: number, next: number): void => {
    if (mask.data[next] === 0) return;
    const doubtRad = Math.sqrt(doubtOf(voxel, next));
    costs[3 * voxel + axis] = 1 + Math.round((254 * doubtRad) / (doubtRad + 1.5));
  };
  for (let k = 0, voxel = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, voxel++) {
        if (mask.data[voxel] === 0) continue;
        if (i + 1 < nx) rate(voxel, 0, voxel + 1);
        if (j + 1 < ny) rate(voxel, 1, voxel + nx);
        if (k + 1 < nz) rate(voxel, 2, voxel + nx * ny);
      }
    }
  }
  return costs;
}

/** The reliability sorting of Herráez et al. (2002) and Abdul-Rahman et al. (2005), which ignores the magnitude. */
export function reliabilityCosts(wrappedRad: Volume, mask: BinaryMask): StepCosts {
  const roughness = roughnessRad2(wrappedRad, mask);
  return stepCosts(mask, (voxel, next) => roughness[voxel] + roughness[next]);
}

/** Trusts a step where the phase is smooth, changes little, and rests on a strong signal. */
export function coherenceCosts(wrappedRad: Volume, magnitude: Volume, mask: BinaryMask): StepCosts {
  let signal = 0;
  let count = 0;
  mask.data.forEach((inside, voxel) => {
    if (inside === 0 || !Number.isFinite(magnitude.data[voxel])) return;
    signal += magnitude.data[voxel];
    count++;
  });
  // Phase noise goes as 1/magnitude. The scale is that of a signal-to-noise ratio of 20 in average tissue.
  const noise = signal / count / 20;
  const doubt = roughnessRad2(wrappedRad, mask).map((roughness, voxel) =>
    magnitude.data[voxel] > 0
      ? roughness + (noise / magnitude.data[voxel]) ** 2
      : roughness + UNKNOWN_ROUGHNESS_RAD2,
  );
  const phase = wrappedRad.data;
  return stepCosts(
    mask,
    (voxel, next) => doubt[voxel] + doubt[next] + (wrap(phase[next] - phase[voxel]) / 2) ** 2,
  );
}
