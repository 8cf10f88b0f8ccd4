import type { NdImage } from '../formats/nifti-read.ts';
import { type Vec3, vec3 } from '../image/affine.ts';
import { type Edge, filterAxes, MIRROR } from '../image/filter.ts';
import { cube } from '../image/neighbours.ts';
import { bySlabs, Slab, type SlabJob } from '../image/slabs.ts';
import { workspace } from '../kernels/workspace.ts';
import { mean } from './arithmetic.ts';
import { eachVolume } from './nd-image.ts';

/** The noise's variance, from how each voxel differs from the mean of its six neighbours (Coupé et al., 2008). */
function noiseVariance(data: Float64Array, shape: Vec3): number {
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const pairs = data.slice();
    filterAxes(
      pairs,
      shape,
      [0, 1, 2].map((other) => (other === axis ? Float64Array.of(0, 1) : Float64Array.of(1))),
      MIRROR,
    );
    return pairs;
  });
  return (6 / 7) * mean(data.map((value, voxel) => (value - (x[voxel] + y[voxel] + z[voxel]) / 6) ** 2));
}

/** c b | a b c */
const ABOUT_OUTERMOST: Edge = (index, length) => {
  const within = Math.abs(index) % Math.max(1, 2 * length - 2);
  return Math.min(within, 2 * length - 2 - within);
};

interface Job extends SlabJob {
  readonly patchRadius: number;
  readonly variance: number;
}

/** Non-local means for Rician noise, with DIPY's weights: each voxel becomes a mean of those in its block, weighted by how alike their patches are. */
export function denoise(image: NdImage, patchRadius: number, blockRadius: number): NdImage {
  return eachVolume(image, (data, shape) => {
    const job: Job = {
      data,
      shape,
      reach: vec3(() => blockRadius),
      patchRadius,
      variance: noiseVariance(data, shape),
    };
    if (job.variance === 0) return data.slice();
    return bySlabs(import.meta.url, denoiseSlab, job, new Float64Array(data.length));
  });
}

/** The whole slab is compared with a shifted copy at once, which serves two opposite shifts. */
export function denoiseSlab(job: Job, part: number): Float64Array {
  const { patchRadius, variance } = job;
  const slab = new Slab(job, part);
  const { first, span, length } = slab;
  const { kernels, arrays } = workspace(length, length, length, span, span, patchRadius + 1);
  const [values, one, other, totals, sums, ones] = arrays;
  slab.copyTo(values, ABOUT_OUTERMOST);
  for (const array of [totals, sums]) array.fill(0);
  ones.fill(1);
  kernels.addWeightedSquares(values.subarray(first), one.fill(1), span, totals, sums);

  const corner = slab.distanceOf(vec3(() => patchRadius));
  const shifts = cube(job.reach[0] - patchRadius).map((offset) => slab.distanceOf(offset));
  for (const shift of shifts.filter((distance) => distance > 0)) {
    let [from, to, count] = [one, other, span + shift + 2 * corner];
    kernels.squaredDifferences(
      values.subarray(first - shift - corner),
      values.subarray(first - corner),
      count,
      from,
    );
    for (const stride of slab.strides) {
      count -= 2 * patchRadius * stride;
      kernels.convolve(from, count, stride, ones, patchRadius, to);
      [from, to] = [to, from];
    }
    // Entry n now compares the patches at first + n and a shift before it.
    kernels.decay(from, count, 1 / (Math.SQRT2 * variance * (2 * patchRadius + 1) ** 3));
    kernels.addWeightedSquares(values.subarray(first - shift), from, span, totals, sums);
    kernels.addWeightedSquares(values.subarray(first + shift), from.subarray(shift), span, totals, sums);
  }
  for (let at = 0; at < span; at++) totals[at] = Math.sqrt(Math.max(0, totals[at] / sums[at] - 2 * variance));
  return slab.ownOf(totals);
}
