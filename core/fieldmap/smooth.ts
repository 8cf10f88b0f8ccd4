import { nearestInside } from '../image/distance.ts';
import { gaussianFilter } from '../image/filter.ts';
import { finiteMask, mapVolume, type Volume } from '../image/volume.ts';

/** Smooths a map without drawing its edge towards zero: each unmeasured voxel first borrows the nearest measured value. */
export function smoothMap(map: Volume, sigmaVoxels: number, bySlice = false): Volume {
  const { voxels } = nearestInside(finiteMask(map));
  const filled = mapVolume(map, (_, voxel) => (voxels[voxel] < 0 ? 0 : map.data[voxels[voxel]]));
  const { data } = gaussianFilter(filled, [sigmaVoxels, sigmaVoxels, bySlice ? 0 : sigmaVoxels]);
  return mapVolume(map, (value, voxel) => (Number.isFinite(value) ? data[voxel] : NaN));
}
