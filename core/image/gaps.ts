import { type Vec3, voxelSizeMm } from './affine.ts';
import { nearestInside } from './distance.ts';
import { finiteMask, mapVolume, type Volume } from './volume.ts';

/** Each voxel that is not finite takes the value of the nearest that is, by default in mm. Without any, all are NaN. */
export function fillGaps(volume: Volume, spacing: Vec3 = voxelSizeMm(volume.affine)): Volume {
  const { voxels } = nearestInside(finiteMask(volume), spacing);
  return mapVolume(volume, (_, voxel) => (voxels[voxel] < 0 ? NaN : volume.data[voxels[voxel]]));
}
