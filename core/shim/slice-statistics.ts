import { checkSameGrid } from '../image/same-grid.ts';
import type { Volume, VoxelData } from '../image/volume.ts';
import { range } from '../lists.ts';
import { type FieldStatistics, fieldStatistics } from './metrics.ts';

/** For each slice across an array axis. Those of a slice that the mask misses are NaN. */
export function sliceStatistics(
  fieldHz: Volume,
  mask: Volume<VoxelData>,
  axis: 0 | 1 | 2 = 2,
): FieldStatistics[] {
  checkSameGrid(fieldHz, mask, 'The field and the mask');
  const [nx, ny] = fieldHz.shape;
  const [stride, length] = [[1, nx, nx * ny][axis], fieldHz.shape[axis]];
  const slices = range(length).map(() => ({ valuesHz: [] as number[], weights: [] as number[] }));
  mask.data.forEach((weight, voxel) => {
    if (!(weight > 0)) return;
    const { valuesHz, weights } = slices[Math.floor(voxel / stride) % length];
    valuesHz.push(fieldHz.data[voxel]);
    weights.push(weight);
  });
  return slices.map(({ valuesHz, weights }) => fieldStatistics(valuesHz, weights));
}
