/** An image as the network was trained to see it. `build/cord/patches.py` is its twin. */
import { affineFrom, compose, type Vec3, vec3, voxelSizeMm } from '../../image/affine.ts';
import { upright, valueNear } from '../../image/regrid.ts';
import { quantile } from '../../image/statistics.ts';
import { sampleOnIndices, type Volume } from '../../image/volume.ts';

export const PIXEL_MM = 1.5;
/** Thin slices are averaged to about this, which lowers their noise and the work. */
const SLAB_MM = 4;
const MEAN_RADIUS = 10;
/** Of a slab's bright tissue. It keeps the noise of the air from being raised to that of tissue. */
const DARK_SHARE = 0.03;

/** The mean within a box about each pixel, as far as the slab reaches. */
function localMeans(slab: Float32Array, [nx, ny]: Vec3): Float32Array {
  const means = slab.slice();
  const sums = new Float64Array(Math.max(nx, ny) + 1);
  for (const [length, stride, lines, apart] of [
    [nx, 1, ny, nx],
    [ny, nx, nx, 1],
  ]) {
    for (let start = 0; start < lines * apart; start += apart) {
      for (let at = 0; at < length; at++) sums[at + 1] = sums[at] + means[start + at * stride];
      for (let at = 0; at < length; at++) {
        const low = Math.max(0, at - MEAN_RADIUS);
        const high = Math.min(length, at + MEAN_RADIUS + 1);
        means[start + at * stride] = (sums[high] - sums[low]) / (high - low);
      }
    }
  }
  return means;
}

/** Axial slabs, each pixel as the logarithm of its ratio to its surroundings, which takes out a coil's shading. */
export function slabsOf(image: Volume): Volume {
  const averaged = upright(image, [PIXEL_MM, PIXEL_MM, SLAB_MM]);
  const steps = vec3((axis) => (axis < 2 ? PIXEL_MM / voxelSizeMm(averaged.affine)[axis] : 1));
  // The network's cells are two pixels wide, and its kernel takes two cells at once.
  const shape = vec3((axis) => {
    const multiple = [4, 2, 1][axis];
    return multiple * Math.max(1, Math.round(averaged.shape[axis] / steps[axis] / multiple));
  });
  const first = vec3((axis) => (averaged.shape[axis] - 1 - steps[axis] * (shape[axis] - 1)) / 2);
  const affine = compose(
    averaged.affine,
    affineFrom((r, c) => (c === 3 ? first[r] : r === c ? steps[r] : 0)),
  );
  const slabs = sampleOnIndices({ shape, affine }, (i, j, k) =>
    valueNear(averaged, first[0] + steps[0] * i, first[1] + steps[1] * j, k),
  );

  const sampleOf = (values: Float32Array): Float32Array =>
    Float32Array.from(
      { length: Math.min(3000, values.length) },
      (_, n) => values[Math.floor(((n * 0.618034) % 1) * values.length)],
    );
  const all = sampleOf(slabs.data);
  const zero = Math.min(0, quantile(all, 0.01));
  const leastBright = 0.1 * (quantile(all, 0.98) - zero) || 1e-30;
  for (let start = 0, area = shape[0] * shape[1]; start < slabs.data.length; start += area) {
    const slab = slabs.data.subarray(start, start + area);
    for (let at = 0; at < area; at++) slab[at] = Math.max(0, slab[at] - zero);
    const dark = DARK_SHARE * Math.max(leastBright, 1.5 * quantile(sampleOf(slab), 0.98));
    const means = localMeans(slab, shape);
    for (let at = 0; at < area; at++) slab[at] = Math.log(0.15 + slab[at] / (means[at] + dark));
  }
  return slabs;
}
