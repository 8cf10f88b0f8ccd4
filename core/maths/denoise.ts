import type { NdImage } from '../formats/nifti-read.ts';
import { type Vec3, vec3 } from '../image/affine.ts';
import { filterAxes, MIRROR } from '../image/filter.ts';
import { offsetsWhere } from '../image/neighbours.ts';
import { product } from '../lists.ts';
import { mean } from './arithmetic.ts';
import { eachVolume } from './nd-image.ts';

/** The noise's variance, from how each voxel differs from the mean of its six neighbours (Coupé et al., 2008). */
function noiseVariance(data: Float64Array, shape: Vec3): number {
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const pairs = Float64Array.from(data);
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

/** With a margin that mirrors the image about its outermost voxels. */
function padded(data: Float64Array, shape: Vec3, margin: number): Float64Array {
  const [alongX, alongY, alongZ] = shape.map((length, axis) =>
    Int32Array.from({ length: length + 2 * margin }, (_, at) => {
      const within = Math.abs(at - margin) % Math.max(1, 2 * length - 2);
      return product(shape.slice(0, axis)) * Math.min(within, 2 * length - 2 - within);
    }),
  );
  const larger = new Float64Array(alongX.length * alongY.length * alongZ.length);
  let voxel = 0;
  for (const k of alongZ) for (const j of alongY) for (const i of alongX) larger[voxel++] = data[i + j + k];
  return larger;
}

/** Replaces each value by the sum over a cube about it. Within `radius` of the array's faces the result means nothing. */
function cubeSums(
  values: Float64Array,
  spare: Float64Array,
  strides: readonly number[],
  radius: number,
): Float64Array {
  let [from, to] = [values, spare];
  for (const stride of strides) {
    const reach = radius * stride;
    for (let voxel = reach; voxel < from.length - reach; voxel++) {
      let total = from[voxel];
      for (let step = stride; step <= reach; step += stride) total += from[voxel - step] + from[voxel + step];
      to[voxel] = total;
    }
    [from, to] = [to, from];
  }
  return from;
}

/**
 * Non-local means for Rician noise, with DIPY's weights: each voxel becomes a mean of those in its block, weighted by how
 * alike their patches are. The whole image is compared with a shifted copy at once, which serves two opposite shifts.
 */
export function denoise(image: NdImage, patchRadius: number, blockRadius: number): NdImage {
  return eachVolume(image, (data, shape) => {
    const variance = noiseVariance(data, shape);
    if (variance === 0) return data;
    const [nx, ny] = vec3((axis) => shape[axis] + 2 * blockRadius);
    const values = padded(data, shape, blockRadius);
    const inner = Int32Array.from(data, (_, voxel) => {
      const row = Math.floor(voxel / shape[0]);
      return (
        (voxel % shape[0]) +
        blockRadius +
        nx * ((row % shape[1]) + blockRadius + ny * (Math.floor(row / shape[1]) + blockRadius))
      );
    });
    const perDistance = -1 / (Math.SQRT2 * variance * (2 * patchRadius + 1) ** 3);
    const totals = data.map((value) => value * value);
    const weights = new Float64Array(data.length).fill(1);
    const [squares, spare] = [new Float64Array(values.length), new Float64Array(values.length)];
    for (const [i, j, k] of offsetsWhere(
      blockRadius - patchRadius,
      ([a, b, c]) => a + nx * (b + ny * c) > 0,
    )) {
      const shift = i + nx * (j + ny * k);
      for (let voxel = 0; voxel < values.length - shift; voxel++)
        squares[voxel] = (values[voxel] - values[voxel + shift]) ** 2;
      const distances = cubeSums(squares, spare, [1, nx, nx * ny], patchRadius);
      for (let voxel = 0; voxel < inner.length; voxel++) {
        const at = inner[voxel];
        const ahead = Math.exp(perDistance * distances[at]);
        const behind = Math.exp(perDistance * distances[at - shift]);
        totals[voxel] += ahead * values[at + shift] ** 2 + behind * values[at - shift] ** 2;
        weights[voxel] += ahead + behind;
      }
    }
    return totals.map((total, voxel) => Math.sqrt(Math.max(0, total / weights[voxel] - 2 * variance)));
  });
}
