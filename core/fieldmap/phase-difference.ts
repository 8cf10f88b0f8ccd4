import { checkSameGrid } from '../image/same-grid.ts';
import { mapVolume, type Volume } from '../image/volume.ts';
import { wrap } from './phase.ts';

/** The second phase less the first, within ±π. */
export function phaseDifference(firstRad: Volume, secondRad: Volume): Volume {
  checkSameGrid(firstRad, secondRad, 'The two phases');
  return mapVolume(secondRad, (rad, voxel) => wrap(rad - firstRad.data[voxel]));
}
