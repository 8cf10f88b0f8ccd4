import { offsetsWhere } from '../image/neighbours.ts';
import { bySlabs, Slab, type SlabJob } from '../image/slabs.ts';
import type { BinaryMask, Volume } from '../image/volume.ts';
import { workspace } from '../kernels/workspace.ts';
import { wrap } from './phase.ts';
import type { StepCosts } from './unwrap.ts';

/** One of each pair of opposite directions, along the axes and the face diagonals. */
const DIRECTIONS = offsetsWhere(1, ([i, j, k]) => i + 3 * j + 9 * k > 0 && i * j * k === 0);

/**
 * Steps with less doubt are all equally trusted. Each is under 1 rad, so no square of them holds a whole turn and
 * their order is free, which lets the unwrapping run through good tissue along its rows.
 */
const SURE_RAD = 0.5;

/** For a voxel with no pair of opposite neighbours: about the roughness of pure noise. */
const UNKNOWN_ROUGHNESS_RAD2 = 6;

/**
 * The mean squared second difference of the phase at each voxel (Herráez et al., 2002). A steep but
 * smooth field scores low. Neighbours outside the mask count too: noise beside a voxel is a reason to doubt it.
 */
function roughnessRad2({ shape, data }: Volume): Float32Array {
  const job: SlabJob = { data, shape, reach: [1, 1, 1] };
  return bySlabs(import.meta.url, roughnessInSlab, job, new Float32Array(data.length));
}

export function roughnessInSlab(job: SlabJob, part: number): Float64Array {
  const slab = new Slab(job, part);
  const { kernels, arrays } = workspace(slab.length, slab.span, slab.span);
  const [phases, totals, terms] = arrays;
  slab.copyTo(phases, NaN);
  for (const sums of [totals, terms]) sums.fill(0);
  for (const direction of DIRECTIONS) {
    const [before, here, after] = [-1, 0, 1].map((n) =>
      phases.subarray(slab.first + n * slab.distanceOf(direction)),
    );
    kernels.addBends(before, here, after, slab.span, totals, terms);
  }
  for (let at = 0; at < totals.length; at++)
    totals[at] = terms[at] > 0 ? totals[at] / terms[at] : UNKNOWN_ROUGHNESS_RAD2;
  return slab.ownOf(totals);
}

/** Rates each step between two voxels of the mask by the doubt, in rad², of both, and by a share of its own square. */
function stepCosts(
  { data: phase }: Volume,
  mask: BinaryMask,
  doubt: Float32Array,
  ofStep: number,
  sureRad: number,
): StepCosts {
  const [nx, ny, nz] = mask.shape;
  const inside = mask.data;
  const costs = new Uint8Array(3 * inside.length);
  const rate = (voxel: number, next: number): number => {
    const square = doubt[voxel] + doubt[next] + ofStep * wrap(phase[next] - phase[voxel]) ** 2;
    if (square < sureRad * sureRad) return 1;
    const doubtRad = Math.sqrt(square);
    return 1.5 + (253 * doubtRad) / (doubtRad + 1.5);
  };
  for (let k = 0, voxel = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, voxel++) {
        if (inside[voxel] === 0) continue;
        if (i + 1 < nx && inside[voxel + 1] > 0) costs[3 * voxel] = rate(voxel, voxel + 1);
        if (j + 1 < ny && inside[voxel + nx] > 0) costs[3 * voxel + 1] = rate(voxel, voxel + nx);
        if (k + 1 < nz && inside[voxel + nx * ny] > 0) costs[3 * voxel + 2] = rate(voxel, voxel + nx * ny);
      }
    }
  }
  return costs;
}

/** The reliability sorting of Herráez et al. (2002) and Abdul-Rahman et al. (2005), which ignores the magnitude. */
export function reliabilityCosts(wrappedRad: Volume, mask: BinaryMask): StepCosts {
  return stepCosts(wrappedRad, mask, roughnessRad2(wrappedRad), 0, 0);
}

/** Trusts a step where the phase is smooth, changes little, and rests on a strong signal. */
export function coherenceCosts(wrappedRad: Volume, { data: magnitude }: Volume, mask: BinaryMask): StepCosts {
  let signal = 0;
  let count = 0;
  for (let voxel = 0; voxel < magnitude.length; voxel++) {
    if (mask.data[voxel] === 0 || !Number.isFinite(magnitude[voxel])) continue;
    signal += magnitude[voxel];
    count++;
  }
  // Phase noise goes as 1/magnitude. The scale is that of a signal-to-noise ratio of 20 in average tissue.
  const noise = signal / count / 20;
  const doubt = roughnessRad2(wrappedRad);
  for (let voxel = 0; voxel < doubt.length; voxel++)
    doubt[voxel] += magnitude[voxel] > 0 ? (noise / magnitude[voxel]) ** 2 : UNKNOWN_ROUGHNESS_RAD2;
  return stepCosts(wrappedRad, mask, doubt, 1 / 4, SURE_RAD);
}
