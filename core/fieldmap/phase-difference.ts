import { checkSameGrid } from '../image/same-grid.ts';
import { onGrid, type Volume } from '../image/volume.ts';
import { wrap } from './phase.ts';

/** The second phase less the first, within ±π. */
export function phaseDifference(firstRad: Volume, secondRad: Volume): Volume {
  checkSameGrid(firstRad, secondRad, 'The two phases');
  const [first, second, data] = [firstRad.data, secondRad.data, new Float32Array(secondRad.data.length)];
  for (let voxel = 0; voxel < data.length; voxel++) data[voxel] = wrap(second[voxel] - first[voxel]);
  return onGrid(secondRad, data);
}
