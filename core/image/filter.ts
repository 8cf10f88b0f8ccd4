import { workspace } from '../kernels/workspace.ts';
import { product, sum } from '../lists.ts';
import type { Vec3 } from './affine.ts';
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

/** Along the second and third axes, this many neighbouring lines are filtered side by side. */
const LINES = 256;

/** Filters an array in place with one symmetric kernel along each axis. */
export function filterAxes(
  data: Float32Array | Float64Array,
  shape: Vec3,
  kernels: readonly Float64Array[],
  edge: Edge,
): void {
  kernels.forEach((kernel, axis) => {
    if (kernel.length === 1 && kernel[0] === 1) return;
    const [radius, length, stride] = [kernel.length - 1, shape[axis], product(shape.slice(0, axis))];
    const sources = Int32Array.from(
      { length: length + 2 * radius },
      (_, at) => stride * edge(at - radius, length),
    );
    const most = Math.min(LINES, stride);
    const { kernels: run, arrays } = workspace(most * sources.length, kernel.length, most * length);
    const [lines, taps, filtered] = arrays;
    taps.set(kernel);
    for (let block = 0; block < data.length; block += stride * length) {
      for (let start = block; start < block + stride; start += most) {
        const width = Math.min(most, block + stride - start);
        gather(data, start, sources, width, lines);
        run.convolve(lines, width * length, width, taps, radius, filtered);
        if (width === stride) data.set(filtered, start);
        else
          for (let at = 0; at < length; at++)
            data.set(filtered.subarray(width * at, width * (at + 1)), start + stride * at);
      }
    }
  });
}

function gather(
  data: Float32Array | Float64Array,
  start: number,
  sources: Int32Array,
  width: number,
  lines: Float64Array,
): void {
  if (width === 1) for (let at = 0; at < sources.length; at++) lines[at] = data[start + sources[at]];
  else
    for (let at = 0; at < sources.length; at++)
      lines.set(data.subarray(start + sources[at], start + sources[at] + width), width * at);
}

/** With σ in voxels. Beyond the grid the edge values repeat. */
export function gaussianFilter(volume: Volume, sigmas: Vec3): Volume {
  const data = new Float32Array(volume.data);
  filterAxes(
    data,
    volume.shape,
    sigmas.map((sigma) => gaussianKernel(sigma)),
    REPEAT,
  );
  return onGrid(volume, data);
}
