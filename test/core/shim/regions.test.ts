import { expect, test } from 'vitest';
import { sampleOnIndices } from '../../../core/image/volume.ts';
import { regionsOf } from '../../../core/shim/regions.ts';
import { axialGrid } from '../../../core/simulate/scan.ts';

test.for([
  ['None', 1],
  ['cross', 1 + 4],
  ['sphere', 1 + 2 * (5 + 1)],
  ['cube', 1 + 4 * 25],
])('a slice with one voxel, between full ones, is fitted with the shape %s on %i', ([shape, count]) => {
  const grid = axialGrid([7, 7, 5], [2, 2, 2]);
  const mask = sampleOnIndices(grid, (i, j, k) => Number(k !== 2 || (i === 3 && j === 3)));
  const { covered, fitted } = regionsOf(mask, mask, [[2], [0, 1, 3, 4]], 2, shape).groups[0];
  expect([covered.voxels.length, fitted.voxels.length]).toEqual([1, count]);
});
