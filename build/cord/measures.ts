/** How near a centreline lies to a label, and the poor copy of an image on which it must do as well. */
import {
  affineFrom,
  compose,
  distance,
  invert,
  transform,
  type Vec3,
  vec3,
  voxelSizeMm,
} from '../../core/image/affine.ts';
import { gaussianFilter } from '../../core/image/filter.ts';
import { anatomicalAxes, valueNear } from '../../core/image/regrid.ts';
import { quantile } from '../../core/image/statistics.ts';
import { mapVolume, positionMm, sampleOnIndices, type Volume } from '../../core/image/volume.ts';
import { sum } from '../../core/lists.ts';
import { type Centreline, centrelineOf } from '../../core/mask/cord/centreline.ts';
import { seededRandom } from '../../core/random.ts';

/** The mean distance in the label's axial planes, and the share of those planes that the centreline reaches. */
export function agreement(centreline: Centreline, label: Volume): { errorMm: number; covered: number } {
  const [toIndex, axial] = [invert(label.affine), anatomicalAxes(label)[2]];
  const planeOf = (point: Vec3): number => transform(toIndex, point)[axial];
  const ours = centreline.toSorted((a, b) => planeOf(a) - planeOf(b));
  const truth = centrelineOf(label);
  const errorsMm = truth.flatMap((centre) => {
    const above = ours.findIndex((point) => planeOf(point) >= planeOf(centre));
    if (above < 1) return [];
    const [low, high] = [ours[above - 1], ours[above]];
    const share = (planeOf(centre) - planeOf(low)) / (planeOf(high) - planeOf(low));
    return distance(
      centre,
      vec3((axis) => low[axis] + share * (high[axis] - low[axis])),
    );
  });
  return { errorMm: sum(errorsMm) / errorsMm.length, covered: errorsMm.length / truth.length };
}

/** Voxels of at least 2.5 mm, a brightness that halves every 60 mm forwards, and an SNR of 20 at the cord. */
export function degraded(image: Volume, label: Volume): Volume {
  const steps = vec3((axis) => Math.max(1, 2.5 / voxelSizeMm(image.affine)[axis]));
  const blurred = gaussianFilter(
    image,
    vec3((axis) => 0.35 * Math.sqrt(steps[axis] ** 2 - 1)),
  );
  const shape = vec3((axis) => Math.round(image.shape[axis] / steps[axis]));
  const toFine = affineFrom((r, c) =>
    c === 3 ? (image.shape[r] - 1 - steps[r] * (shape[r] - 1)) / 2 : r === c ? steps[r] : 0,
  );
  const coarse = sampleOnIndices({ shape, affine: compose(image.affine, toFine) }, (...indices) =>
    valueNear(blurred, ...transform(toFine, indices)),
  );
  const cord = centrelineOf(label);
  const middleMm = sum(cord.map(([, forwards]) => forwards)) / cord.length;
  const atCord = Float64Array.from(cord, (point) =>
    valueNear(coarse, ...transform(invert(coarse.affine), point)),
  );
  const [noise, random] = [quantile(atCord, 0.5) / 20, seededRandom(1)];
  return mapVolume(coarse, (value, voxel) =>
    Math.hypot(
      value * 2 ** ((middleMm - positionMm(coarse, voxel)[1]) / 60) + noise * random.normal(),
      noise * random.normal(),
    ),
  );
}
