import { workspace } from '../kernels/workspace.ts';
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

/** Lines that are filtered side by side. */
const LINES = 32;

/** Filters an array in place with one symmetric kernel along each axis. */
export function filterAxes(
  data: Float32Array | Float64Array,
  shape: Vec3,
  kernels: readonly Float64Array[],
  edge: Edge,
): void {
  kernels.forEach((kernel, axis) => {
    if (kernel.length > 1 || kernel[0] !== 1) filterAxis(data, shape, axis, kernel, edge);
  });
}

function filterAxis(
  data: Float32Array | Float64Array,
  shape: Vec3,
  axis: number,
  kernel: Float64Array,
  edge: Edge,
): void {
  const [radius, length, stride] = [kernel.length - 1, shape[axis], [1, shape[0], shape[0] * shape[1]][axis]];
  const sources = Int32Array.from(
    { length: length + 2 * radius },
    (_, at) => stride * edge(at - radius, length),
  );
  const allStarts = new Int32Array(data.length / length);
  let count = 0;
  forEachLine({ shape }, axis, (start) => (allStarts[count++] = start));

  const { kernels, arrays } = workspace(LINES * sources.length, kernel.length, LINES * length);
  const [lines, taps, filtered] = arrays;
  taps.set(kernel);
  for (let first = 0; first < count; first += LINES) {
    const starts = allStarts.subarray(first, first + LINES);
    for (let at = 0; at < sources.length; at++) {
      const source = sources[at];
      for (let line = 0; line < starts.length; line++) lines[LINES * at + line] = data[starts[line] + source];
    }
    kernels.convolve(lines, filtered.length, LINES, taps, radius, filtered);
    for (let at = 0; at < length; at++) {
      for (let line = 0; line < starts.length; line++)
        data[starts[line] + stride * at] = filtered[LINES * at + line];
    }
  }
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
