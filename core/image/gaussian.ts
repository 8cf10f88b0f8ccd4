import { sum } from '../lists.ts';
import type { Vec3 } from './affine.ts';
import { forEachLine } from './lines.ts';
import { onGrid, type Volume } from './volume.ts';

/** A normalised Gaussian filter, cut at 4σ, with σ in voxels. Beyond the grid the edge values repeat. */
export function gaussianFilter(volume: Volume, sigmas: Vec3): Volume {
  const data = Float32Array.from(volume.data);
  sigmas.forEach((sigma, axis) => {
    const radius = Math.floor(4 * sigma + 0.5);
    const length = volume.shape[axis];
    if (radius === 0 || length === 1) return;
    const bell = Float64Array.from({ length: radius + 1 }, (_, tap) => Math.exp(-0.5 * (tap / sigma) ** 2));
    const area = 2 * sum(bell) - 1;
    const line = new Float64Array(length + 2 * radius);
    forEachLine(volume, axis, (start, stride) => {
      for (let at = 0; at < line.length; at++)
        line[at] = data[start + stride * Math.min(length - 1, Math.max(0, at - radius))];
      for (let at = radius; at < radius + length; at++) {
        let total = line[at];
        for (let tap = 1; tap <= radius; tap++) total += bell[tap] * (line[at - tap] + line[at + tap]);
        data[start + stride * (at - radius)] = total / area;
      }
    });
  });
  return onGrid(volume, data);
}
