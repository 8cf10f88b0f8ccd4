import { InputError } from '../errors.ts';
import { resample } from '../image/resample.ts';
import { mapVolume, type Volume, type VoxelData } from '../image/volume.ts';
import { range } from '../lists.ts';
import { noticeIf, type WithNotices, withNotices } from '../notice.ts';
import { slicesInWords } from './slices.ts';

export interface BrightestVolumes extends WithNotices {
  /** For each slice, counted from 0. */
  readonly indices: readonly number[];
}

/**
 * Of a series acquired with another shim in each volume, the volume in which each slice is brightest within a mask.
 * The first wins a tie, and so does it in a slice that the mask misses.
 */
export function brightestVolumes(volumes: readonly Volume[], mask?: Volume<VoxelData>): BrightestVolumes {
  const [grid] = volumes;
  const weights = (mask ? weightsOn(grid, mask) : mapVolume(grid, () => 1)).data;
  const area = grid.shape[0] * grid.shape[1];
  const means = range(grid.shape[2]).map((slice) =>
    volumes.map(({ data }) => {
      let [total, count] = [0, 0];
      for (let voxel = slice * area; voxel < (slice + 1) * area; voxel++) {
        if (!(weights[voxel] > 0) || !Number.isFinite(data[voxel])) continue;
        total += weights[voxel] * data[voxel];
        count++;
      }
      return count > 0 ? total / count : -Infinity;
    }),
  );
  const empty = range(means.length).filter((slice) => Math.max(...means[slice]) === -Infinity);
  if (empty.length === means.length)
    throw new InputError('The mask does not overlap the series. Check that both are of the same session.');
  return {
    indices: means.map((row) => row.indexOf(Math.max(...row))),
    ...withNotices(
      noticeIf(
        empty.length > 0,
        'mask-misses-slices',
        `The mask misses ${slicesInWords(empty)}. The first volume is chosen there.`,
      ),
    ),
  };
}

function weightsOn(grid: Volume, mask: Volume<VoxelData>): Volume {
  const support = resample(mask, grid, 'nearest').data;
  return mapVolume(resample(mask, grid, 'linear'), (weight, voxel) => (support[voxel] > 0 ? weight : 0));
}
