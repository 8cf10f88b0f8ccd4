import { checkSameGrid } from '../image/same-grid.ts';
import { mapVolume, type Volume, type VoxelData } from '../image/volume.ts';

/** The sum of two masks' weights, up to 1. */
export function addMasks(first: Volume<VoxelData>, second: Volume<VoxelData>): Volume {
  checkSameGrid(first, second, 'The two masks');
  return mapVolume(first, (weight, voxel) => Math.min(1, weight + second.data[voxel]));
}
