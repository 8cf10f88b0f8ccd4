import { InputError } from '../errors.ts';
import { REPEAT } from './filter.ts';
import { fillGaps } from './gaps.ts';
import { valueNear } from './regrid.ts';
import { forEachVoxelOn } from './resample.ts';
import { sampleSplines, splineCoefficients } from './spline.ts';
import { type Grid, onGrid, type Volume, voxelCount } from './volume.ts';

export interface Interpolation {
  /** Of the B-spline: 0 takes the nearest voxel, and 1 is linear. By default 2. */
  readonly order?: 0 | 1 | 2;
  /** What a point gets that lies in no voxel: a number, or by default the value at the edge. */
  readonly outside?: number | 'edge';
}

function quadratic(volume: Volume, grid: Grid): Float64Array {
  const points = new Float64Array(3 * voxelCount(grid));
  forEachVoxelOn(grid, volume, (voxel, ...indices) => points.set(indices, 3 * voxel));
  return sampleSplines([splineCoefficients(volume)], points)[0];
}

/** A map at another grid's voxel centres. A point in an unmeasured voxel is NaN, and that spreads no further. */
export function interpolate(
  volume: Volume,
  grid: Grid,
  { order = 2, outside = 'edge' }: Interpolation = {},
): Volume {
  if (![0, 1, 2].includes(order))
    throw new InputError(`There is no interpolation of order ${order}. Choose 0, 1 or 2.`);
  const whole = order === 0 || volume.data.every(Number.isFinite) ? volume : fillGaps(volume);
  const spline = order === 2 ? quadratic(whole, grid) : undefined;
  const [nx, ny, nz] = volume.shape;
  const data = new Float32Array(voxelCount(grid));
  forEachVoxelOn(grid, volume, (voxel, x, y, z) => {
    const [i, j, k] = [Math.round(x), Math.round(y), Math.round(z)];
    const nearest = volume.data[REPEAT(i, nx) + nx * (REPEAT(j, ny) + ny * REPEAT(k, nz))];
    const isInside = i >= 0 && i < nx && j >= 0 && j < ny && k >= 0 && k < nz;
    if (!isInside && outside !== 'edge') data[voxel] = outside;
    else if (order === 0 || !Number.isFinite(nearest)) data[voxel] = nearest;
    else data[voxel] = spline ? spline[voxel] : valueNear(whole, x, y, z);
  });
  return onGrid(grid, data);
}
