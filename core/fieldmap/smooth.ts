import { checkLimit } from '../formats/input-limits.ts';
import { gaussianFilter } from '../image/filter.ts';
import { fillGaps } from '../image/gaps.ts';
import { mapVolume, type Volume } from '../image/volume.ts';

/** Smooths a map without drawing its edge towards zero: each unmeasured voxel first borrows the nearest measured value. */
export function smoothMap(map: Volume, sigmaVoxels: number, bySlice = false): Volume {
  checkLimit('sigmaVoxels', sigmaVoxels, 'The filter');
  const filled = fillGaps(map, [1, 1, 1]);
  const { data } = gaussianFilter(filled, [sigmaVoxels, sigmaVoxels, bySlice ? 0 : sigmaVoxels]);
  return mapVolume(map, (value, voxel) => (Number.isFinite(value) ? data[voxel] : NaN));
}
