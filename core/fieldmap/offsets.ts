import { extent } from '../image/statistics.ts';
import { mapVolume, type Volume } from '../image/volume.ts';
import { TURN } from './phase.ts';
import type { Unwrapped } from './unwrap.ts';

/** Voxels above this fraction of the magnitude's range decide a region's offset. */
const RELIABLE_FRACTION = 0.2;

/**
 * Unwrapping leaves each region off by whole turns. Shift it so that its mean lies within half a turn of zero,
 * as the scanner tunes its frequency to the tissue; or, in a time series, within half a turn of the frame before.
 */
export function removeWholeTurns(unwrapped: Unwrapped, magnitude: Volume, previousRad?: Volume): Volume {
  const { phaseRad, regions, regionCount } = unwrapped;
  const { min, max } = extent(magnitude.data);
  const reliable = min + RELIABLE_FRACTION * (max - min);
  const meanBy = (departure: (voxel: number) => number): Float64Array => {
    const total = new Float64Array(regionCount + 1);
    const weight = new Float64Array(regionCount + 1);
    regions.forEach((region, voxel) => {
      const value = region === 0 ? NaN : departure(voxel);
      if (Number.isNaN(value)) return;
      // Dim voxels have a say only in a region that has no others.
      const say = magnitude.data[voxel] > reliable ? 1 : 1e-9;
      total[region] += say * value;
      weight[region] += say;
    });
    return total.map((value, region) => value / weight[region]);
  };
  const fromZero = meanBy((voxel) => phaseRad.data[voxel]);
  const fromPrevious = previousRad
    ? meanBy((voxel) => phaseRad.data[voxel] - previousRad.data[voxel])
    : fromZero;
  const turns = fromPrevious.map((mean, region) =>
    Math.round((Number.isNaN(mean) ? fromZero[region] : mean) / TURN),
  );
  return mapVolume(phaseRad, (value, voxel) => value - TURN * turns[regions[voxel]]);
}
