import { sum } from '../lists.ts';
import type { Vec3 } from './affine.ts';
import { forEachLine } from './lines.ts';
import { onGrid, type Volume } from './volume.ts';

/** The index that stands in for one beyond the ends of an axis. */
export type Edge = (index: number, length: number) => number;

/** a a a | a b c */
export const REPEAT: Edge = (index, length) => Math.min(length - 1, Math.max(0, index));

/** c b a | a b c */
export const MIRROR: Edge = (index, length) => {
  const within = Math.abs(index + 0.5) % (2 * length);
  return Math.min(within, 2 * length - within) - 0.5;
};

/** The centre and one side of a Gaussian that sums to 1, cut at 4σ; or of its second derivative. */
export function gaussianKernel(sigma: number, derivative: 0 | 2 = 0): Float64Array {
  const bell = Float64Array.from({ length: Math.floor(4 * sigma + 0.5) + 1 }, (_, tap) =>
    Math.exp(-0.5 * (tap / sigma) ** 2 || 0),
  );
  const area = 2 * sum(bell) - 1;
  return bell.map(
    (height, tap) => (height / area) * (derivative === 0 ? 1 : (tap ** 2 - sigma ** 2) / sigma ** 4),
  );
}

/** Filters an array in place with one symmetric kernel along each axis. */
export function filterAxes(
  data: Float32Array | Float64Array,
  shape: Vec3,
  kernels: readonly Float64Array[],
  edge: Edge,
): void {
  kernels.forEach((kernel, axis) => {
    const [radius, length] = [kernel.length - 1, shape[axis]];
    if (radius === 0 && kernel[0] === 1) return;
    const line = new Float64Array(length + 2 * radius);
    const sources = Int32Array.from(line, (_, at) => edge(at - radius, length));
    forEachLine({ shape }, axis, (start, stride) => {
      for (let at = 0; at < line.length; at++) line[at] = data[start + stride * sources[at]];
      for (let at = radius; at < radius + length; at++) {
        let total = kernel[0] * line[at];
        for (let tap = 1; tap <= radius; tap++) total += kernel[tap] * (line[at - tap] + line[at + tap]);
        data[start + stride * (at - radius)] = total;
      }
    });
  });
}

/** With σ in voxels. Beyond the grid the edge values repeat. */
export function gaussianFilter(volume: Volume, sigmas: Vec3): Volume {
  const data = Float32Array.from(volume.data);
  filterAxes(
    data,
    volume.shape,
    sigmas.map((sigma) => gaussianKernel(sigma)),
    REPEAT,
  );
  return onGrid(volume, data);
}
