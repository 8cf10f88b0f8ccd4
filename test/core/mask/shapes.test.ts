import fc from 'fast-check';
import { expect, test } from 'vitest';
import { maskWhere, sampleOn, voxelsOf } from '../../../core/image/volume.ts';
import { maskFromImage } from '../../../core/mask/from-image.ts';
import { boxMask, sphereMask, strokeMask, tissueMask } from '../../../core/mask/shapes.ts';
import { obliqueGrid } from '../../support/phantoms.ts';

const where = (grid, inside) =>
  maskWhere(
    sampleOn(grid, (positionMm) => Number(inside(positionMm))),
    Boolean,
  ).data;

test('spheres and boxes are in patient millimetres on any grid', () => {
  const angle = fc.double({ min: 0.01, max: 3, noNaN: true });
  fc.assert(
    fc.property(fc.tuple(angle, angle, angle), (angles) => {
      const grid = obliqueGrid([12, 10, 8], [2, -3, 4], angles);
      expect(sphereMask(grid, [5, 0, -3], 11).data).toEqual(
        where(grid, ([x, y, z]) => Math.hypot(x - 5, y, z + 3) <= 11),
      );
      expect(boxMask(grid, [5, 0, -3], [8, 20, 12]).data).toEqual(
        where(grid, ([x, y, z]) => Math.abs(x - 5) <= 4 && Math.abs(y) <= 10 && Math.abs(z + 3) <= 6),
      );
    }),
    { numRuns: 30 },
  );
});

test('a quick stroke leaves no gaps, and stays in its slice', () => {
  const grid = obliqueGrid([21, 9, 5], [1, 1, 1]);
  const stroke = strokeMask(grid, {
    pointsMm: [
      [-8, 0, 1],
      [8, 0, 1],
    ],
    radiusMm: 1.2,
    acrossAxis: 2,
  });
  expect(stroke.data).toEqual(
    where(grid, ([x, y, z]) => z === 1 && Math.hypot(Math.max(0, Math.abs(x) - 8), y) <= 1.2),
  );
});

test('one hot voxel does not move the threshold', () => {
  const magnitude = sampleOn(obliqueGrid([20, 20, 1], [1, 1, 1]), ([x]) => (x > 0 ? 100 : 1));
  magnitude.data[19] = 1e6;
  expect(voxelsOf(tissueMask(magnitude, 0.1))).toHaveLength(200);
});

test.for([
  ['labels', [[0, 255, 3]], [0, 1, 1]],
  ['soft weights', [[NaN, 0.25, 1]], [0, 0.25, 1]],
  [
    'a time series',
    [
      [1, 1, 0],
      [2, 2, 2],
      [1, 0, 0],
    ],
    [1, 0, 0],
  ],
])('a mask file of %s', ([, frames, expected]) => {
  const volumes = frames.map((values) => ({
    ...obliqueGrid([3, 1, 1], [1, 1, 1]),
    data: Float32Array.from(values),
  }));
  expect([...maskFromImage({ volumes, quantum: 0 }, 'mask').data]).toEqual(expected);
});
