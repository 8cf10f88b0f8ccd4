/** What is tissue beyond doubt, however dim it is. */
import { cross, neighbourFinder } from '../../image/neighbours.ts';
import { connectedRegions } from '../../image/regions.ts';
import { quantile } from '../../image/statistics.ts';
import { type BinaryMask, maskWhere, voxelsOf } from '../../image/volume.ts';
import { bendAt, type SignalImages } from './air.ts';

/** Of the brightest of a voxel and its neighbours, the least that the dimmest has. */
const EVEN = 0.5;
/** In turns. At an SNR of 7, the noise is within this nine times in ten. */
const SMOOTH_BEND = 0.13;
/** Noise makes smaller patches by chance. */
const SMALLEST_PATCH = 20;
/** A patch that is nowhere brighter than the first share of typical tissue is a ghost. So is a small one below the second. */
const [GHOST, STRONG_GHOST] = [0.04, 0.25];
/** Of all patches together. */
const SMALL_SHARE = 0.05;
/** The quantile of typical tissue: above any ghosts, and below a bright spot. */
const TYPICAL = 0.75;
/** A patch this many times as bright, such as a vial, says nothing of the tissue around it. */
const SPOT = 3;

/** Whether a voxel's magnitude and phase are like its neighbours'. That leaves out the rim, which parts an object from its ghosts. */
function evenness({ magnitude, turns }: SignalImages): (voxel: number) => boolean {
  const { data, shape } = magnitude;
  const strides = [1, shape[0], shape[0] * shape[1]];
  return (voxel) => {
    const value = data[voxel];
    let [least, most] = [value, value];
    for (let axis = 0; axis < 3; axis++) {
      const stride = strides[axis];
      const index = Math.floor(voxel / stride) % shape[axis];
      const [hasBefore, hasAfter] = [index > 0, index < shape[axis] - 1];
      const before = hasBefore ? data[voxel - stride] : value;
      const after = hasAfter ? data[voxel + stride] : value;
      least = Math.min(least, before, after);
      most = Math.max(most, before, after);
      if (!(least > EVEN * most)) return false;
      // Slices may be thick, or each have a phase of its own.
      if (axis === 2 || shape[axis] < 3) continue;
      const middle = voxel + (hasBefore ? 0 : stride) - (hasAfter ? 0 : stride);
      if (!(bendAt(turns, middle, stride) < SMOOTH_BEND)) return false;
    }
    return true;
  };
}

/** Streaks and ringing are even here and there, but never thick. */
function eroded(mask: BinaryMask): BinaryMask {
  const stepsFrom = neighbourFinder(mask, cross(1));
  return maskWhere(
    mask,
    (inside, voxel) => inside > 0 && stepsFrom(voxel).every((step) => mask.data[voxel + step]),
  );
}

/** The magnitudes of solid tissue among every so many voxels, with any ghosts and spots. */
export function sampleOfTissue(images: SignalImages, stride: number): Float32Array {
  const { magnitude } = images;
  const [isEven, stepsFrom] = [evenness(images), neighbourFinder(magnitude, cross(1))];
  const values: number[] = [];
  for (let voxel = 0; voxel < magnitude.data.length; voxel += stride)
    if (stepsFrom(voxel).every((step) => isEven(voxel + step))) values.push(magnitude.data[voxel]);
  return Float32Array.from(values);
}

/** The inside of the object, without its edges and its bright spots. */
export function solidTissue(images: SignalImages): BinaryMask {
  const { magnitude } = images;
  const isEven = evenness(images);
  const { labels, sizes } = connectedRegions(eroded(maskWhere(magnitude, (_, voxel) => isEven(voxel))));
  const patches = maskWhere(magnitude, (_, voxel) => sizes[labels[voxel]] >= SMALLEST_PATCH);
  const voxels = voxelsOf(patches);
  const peaks = new Float32Array(sizes.length);
  for (const voxel of voxels) peaks[labels[voxel]] = Math.max(peaks[labels[voxel]], magnitude.data[voxel]);
  const typical = quantile(
    new Float32Array(voxels).map((_, entry) => magnitude.data[voxels[entry]]),
    TYPICAL,
  );
  const isTissue = sizes.map((size, label) => {
    const [share, brightness] = [size / voxels.length, peaks[label] / typical];
    const isSpot = brightness > SPOT && share < 1 - TYPICAL;
    return !isSpot && brightness > (share < SMALL_SHARE ? STRONG_GHOST : GHOST);
  });
  return maskWhere(patches, (_, voxel) => isTissue[labels[voxel]]);
}
