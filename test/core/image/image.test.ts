import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compose, distance, invert, transformPoints } from '../../../core/image/affine.ts';
import { nearestInside } from '../../../core/image/distance.ts';
import { gaussianFilter } from '../../../core/image/filter.ts';
import { padWithEdges } from '../../../core/image/pad.ts';
import { connectedRegions } from '../../../core/image/regions.ts';
import { resample, resampleMask } from '../../../core/image/resample.ts';
import { sampleSplines, splineCoefficients } from '../../../core/image/spline.ts';
import { quantile } from '../../../core/image/statistics.ts';
import { indicesOf, positionMm, sampleOn, voxelsOf } from '../../../core/image/volume.ts';
import { seededRandom } from '../../../core/random.ts';
import { expectClose } from '../../support/numbers.ts';
import { obliqueGrid } from '../../support/phantoms.ts';

const angle = fc.double({ min: -3.2, max: 3.2, noNaN: true });
const angles = fc.tuple(angle, angle, angle);

test('an affine and its inverse undo each other', () => {
  fc.assert(
    fc.property(angles, (anglesRad) => {
      const { affine } = obliqueGrid([4, 5, 6], [1, -2, 3], anglesRad, [7, 8, -9]);
      expectClose(
        compose(invert(affine), affine),
        [
          [1, 0, 0, 0],
          [0, 1, 0, 0],
          [0, 0, 1, 0],
        ],
        1e-12,
      );
    }),
  );
});

test('linear resampling keeps a linear field between any two grids', () => {
  const field = ([x, y, z]) => 3 + x - 2 * y + 0.5 * z;
  fc.assert(
    fc.property(angles, angles, (from, to) => {
      const source = sampleOn(obliqueGrid([14, 12, 10], [3, -4, 5], from), field);
      const grid = obliqueGrid([4, 5, 6], [2, 2, 2], to, [1, 2, 3]);
      expectClose(resample(source, grid, 'linear').data, sampleOn(grid, field).data, 1e-4);
    }),
    { numRuns: 30 },
  );
});

test('a binary mask stays binary on another grid, and a soft one soft', () => {
  const [from, to] = [obliqueGrid([2, 1, 1], [4, 1, 1]), obliqueGrid([4, 1, 1], [2, 1, 1])];
  expect([...resampleMask({ ...from, data: Float32Array.of(1, 0) }, to).data]).toEqual([1, 1, 0, 0]);
  expect([...resampleMask({ ...from, data: Float32Array.of(0.5, 0) }, to).data]).toEqual([
    0.375, 0.375, 0.125, 0,
  ]);
});

test('a spline passes through its samples, and repeats the edge far outside', () => {
  const side = fc.integer({ min: 1, max: 6 });
  fc.assert(
    fc.property(fc.tuple(side, side, side), fc.nat(), (shape, seed) => {
      const volume = sampleOn(obliqueGrid(shape, [1, 1, 1]), seededRandom(seed).normal);
      const points = [...volume.data.keys()].flatMap((voxel) => indicesOf(volume, voxel));
      const [values] = sampleSplines(
        [splineCoefficients(volume)],
        Float64Array.of(...points, -30.5, -20, -40),
      );
      expectClose(values, [...volume.data, volume.data[0]], 1e-5);
    }),
  );
});

test('a spline follows a quadratic field between its samples', () => {
  const field = ([x, y, z]) => x * x - 2 * y * z + z;
  const volume = sampleOn(obliqueGrid([21, 21, 21], [1, 1, 1], [0.2, 0.3, 0.4]), field);
  const indices = transformPoints(invert(volume.affine), Float64Array.of(0.3, -0.7, 1.4));
  expectClose(sampleSplines([splineCoefficients(volume)], indices), field([0.3, -0.7, 1.4]), 1e-4);
});

test('padding leaves the data where they were in space', () => {
  const original = sampleOn(obliqueGrid([3, 2, 1], [1, 2, 3], [0.4, 0, 1]), seededRandom(1).normal);
  const { volume, originalOf } = padWithEdges(original, [0, 0, 1]);
  expect([...volume.data]).toEqual([...original.data, ...original.data, ...original.data]);
  expect([originalOf(5), originalOf(10), originalOf(12)]).toEqual([-1, 4, -1]);
  expectClose(positionMm(volume, 10), positionMm(original, 4), 1e-12);
});

test('a quantile interpolates, and passes over what is not finite', () => {
  expect(quantile(Float64Array.of(10, NaN, 0, 30, Infinity), 0.75)).toBe(20);
});

test('the distance transform finds what a search of every voxel finds', () => {
  const side = fc.integer({ min: 1, max: 7 });
  fc.assert(
    fc.property(fc.tuple(side, side, side), fc.nat(), (shape, seed) => {
      const { uniform } = seededRandom(seed);
      const mask = sampleOn(obliqueGrid(shape, [1, 2.5, 0.7]), () => Number(uniform() < 0.1));
      const apart = (a, b) => distance(positionMm(mask, a), positionMm(mask, b));
      const { voxels, squaredDistances } = nearestInside(mask, [1, 2.5, 0.7]);
      const searched = [...mask.data].map((_, voxel) =>
        Math.min(...[...voxelsOf(mask)].map((other) => apart(voxel, other))),
      );
      expectClose(squaredDistances.map(Math.sqrt), searched, 1e-9);
      expectClose(
        [...voxels].map((other, voxel) => (mask.data[other] ? apart(voxel, other) : Infinity)),
        searched,
        1e-9,
      );
    }),
  );
});

test('a Gaussian filter adds σ² to a parabola, and keeps a constant up to the edge', () => {
  const grid = obliqueGrid([21, 21, 3], [1, 1, 1]);
  expectClose(
    gaussianFilter(
      sampleOn(grid, ([x, y]) => x * x + y * y),
      [2, 1, 5],
    ).data[220],
    5,
    5e-3,
  );
  expectClose(
    gaussianFilter(
      sampleOn(grid, () => 7),
      [2, 1, 5],
    ).data,
    Array(1323).fill(7),
    1e-6,
  );
});

test('regions touch by faces, and not round the end of a row', () => {
  const mask = {
    ...obliqueGrid([3, 2, 2], [1, 1, 1]),
    data: Uint8Array.of(0, 0, 1, 1, 0, 0, 0, 1, 0, 1, 0, 0),
  };
  expect([connectedRegions(mask).sizes, connectedRegions(mask, true).sizes]).toEqual([
    [0, 1, 2, 1],
    [0, 1, 1, 1, 1],
  ]);
});
