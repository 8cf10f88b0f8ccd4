/** What can be said of a head from a coarse, upright image of it. */
import { type Vec3, vec3, voxelSizeMm } from '../../image/affine.ts';
import { nearestInside } from '../../image/distance.ts';
import { forEachLine } from '../../image/lines.ts';
import { connectedRegions, largestRegion } from '../../image/regions.ts';
import { extent, quantile } from '../../image/statistics.ts';
import { type BinaryMask, mapVolume, maskWhere, type Volume, voxelsOf } from '../../image/volume.ts';
import { sum } from '../../lists.ts';

export interface Head {
  /** The middle of the cranium, however much neck and shoulder the image holds. */
  readonly centreMm: Vec3;
  /** From ear to ear. */
  readonly widthMm: number;
  /** The part of the cranium that lies well below the scalp, and so is mostly brain. */
  readonly deep: BinaryMask;
  /** The distance to the nearest voxel of air. */
  readonly depthMm: Volume;
}

/** The cranium, down to about the ears. */
const CRANIUM_HEIGHT_MM = 110;
/** More than scalp and skull. */
const DEEP_MM = 18;

/** The largest object, with whatever lies between its parts from side to side and from front to back. */
export function outline(image: Volume): BinaryMask {
  const [air, bright] = [quantile(image.data, 0.05), quantile(image.data, 0.98)];
  const floor = Math.min(0.25 * bright, Math.max(0.07 * bright, 2.5 * air));
  const regions = connectedRegions(maskWhere(image, (value) => value > floor));
  const main = largestRegion(regions);
  const spans = new Uint8Array(image.data.length);
  for (const axis of [0, 1]) {
    forEachLine(image, axis, (start, stride) => {
      let [first, last] = [start, start + stride * (image.shape[axis] - 1)];
      while (first <= last && regions.labels[first] !== main) first += stride;
      while (first < last && regions.labels[last] !== main) last -= stride;
      for (let voxel = first; voxel <= last; voxel += stride) spans[voxel]++;
    });
  }
  return maskWhere(image, (_, voxel) => main > 0 && spans[voxel] === 2);
}

/** @param head its outline */
export function findHead(head: Volume): Head {
  const voxels = voxelsOf(head);
  const [nx, ny] = head.shape;
  const coordinates = head.affine.map(([a, b, c, origin]) =>
    new Float64Array(voxels).map(
      (voxel) =>
        a * (voxel % nx) + b * (Math.floor(voxel / nx) % ny) + c * Math.floor(voxel / (nx * ny)) + origin,
    ),
  );
  const heightsMm = coordinates[2];
  const lowestMm = extent(heightsMm).max - CRANIUM_HEIGHT_MM;
  const cranium = coordinates.map((values) => values.filter((_, entry) => heightsMm[entry] > lowestMm));
  const [across] = cranium;
  const { squaredDistances } = nearestInside(
    maskWhere(head, (inside) => !inside),
    voxelSizeMm(head.affine),
  );
  const deepMm2 = Math.min(DEEP_MM ** 2, extent(squaredDistances).max / 4);
  const deep = maskWhere(head, () => false);
  voxels.forEach((voxel, entry) => {
    deep.data[voxel] = Number(squaredDistances[voxel] > deepMm2 && heightsMm[entry] > lowestMm - 30);
  });
  return {
    centreMm: vec3((axis) => sum(cranium[axis]) / across.length),
    widthMm: quantile(across, 0.995) - quantile(across, 0.005),
    depthMm: mapVolume(head, (_, voxel) => Math.min(100, Math.sqrt(squaredDistances[voxel]))),
    deep,
  };
}
