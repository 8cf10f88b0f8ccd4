import { voxelSizeMm } from './affine.ts';
import { nearestInside } from './distance.ts';
import { mapVolume, maskWhere, type Volume } from './volume.ts';

/** Each voxel that is not finite takes the value of the nearest, in mm, that is. Without any, all are NaN. */
export function fillGaps(volume: Volume): Volume {
  const { voxels } = nearestInside(maskWhere(volume, Number.isFinite), voxelSizeMm(volume.affine));
  return mapVolume(volume, (_, voxel) => (voxels[voxel] < 0 ? NaN : volume.data[voxels[voxel]]));
}
