/** The filters on a volume of several slabs, against their definitions, at its seams and its edges. */
import { expect, test } from 'vitest';
import { MIRROR } from '../../../core/image/filter.ts';
import { extremeOver } from '../../../core/image/morphology.ts';
import { ball, offsetsWhere } from '../../../core/image/neighbours.ts';
import { range } from '../../../core/lists.ts';
import { denoise } from '../../../core/maths/denoise.ts';
import { medianFilter } from '../../../core/maths/median.ts';
import { seededRandom } from '../../../core/random.ts';

const SHAPE = [181, 150, 11];
const random = seededRandom(3);
const DATA = Float64Array.from({ length: 181 * 150 * 11 }, () => 100 + 10 * random.normal());
const PLACES = [0, 1, 90, 180].flatMap((i) => [0, 75, 149].flatMap((j) => range(11).map((k) => [i, j, k])));
const voxelAt = ([i, j, k]) => i + 181 * (j + 150 * k);
const about = (place, offsets) => offsets.map((offset) => offset.map((step, axis) => place[axis] + step));
const isInside = (place) => place.every((index, axis) => index >= 0 && index < SHAPE[axis]);

test.for([
  ['a ball', ball(2)],
  ['a lopsided box', offsetsWhere(2, ([i, j, k]) => i > -2 && j < 2 && k >= 0)],
])('the extremes over %s', ([, offsets]) => {
  for (const [pick, outside] of [['max'], ['min'], ['min', 85]]) {
    const result = extremeOver(DATA, SHAPE, offsets, pick, outside);
    const expected = (place) =>
      Math[pick](
        ...about(place, offsets).flatMap((at) => (isInside(at) ? DATA[voxelAt(at)] : (outside ?? []))),
      );
    expect(PLACES.map((place) => result[voxelAt(place)])).toEqual(PLACES.map(expected));
  }
});

test('the median', () => {
  const result = medianFilter(DATA, SHAPE, 2);
  const expected = (place) =>
    about(
      place,
      offsetsWhere(2, () => true),
    )
      .map((at) => DATA[voxelAt(at.map((index, axis) => MIRROR(index, SHAPE[axis])))])
      .sort((a, b) => a - b)[62];
  expect(PLACES.map((place) => result[voxelAt(place)])).toEqual(PLACES.map(expected));
});

test('non-local means does not show where the slabs meet', () => {
  const flipped = (values) =>
    Float64Array.from(
      range(11).flatMap((k) => [...values.subarray(voxelAt([0, 0, 10 - k]), voxelAt([0, 0, 11 - k]))]),
    );
  const denoised = (data) => denoise({ dims: SHAPE, data }, 1, 2).data;
  const [up, down] = [denoised(DATA), flipped(denoised(flipped(DATA)))];
  expect(up.reduce((most, value, voxel) => Math.max(most, Math.abs(value - down[voxel])), 0)).toBeLessThan(
    1e-9,
  );
});

test('an infinite extreme stays infinite, and only NaN on all sides gives NaN', () => {
  const data = Float64Array.of(Infinity, Infinity, 1, NaN, NaN, NaN);
  expect([...extremeOver(data, [6, 1, 1], ball(1), 'min')]).toEqual([Infinity, 1, 1, 1, NaN, NaN]);
  const negated = data.map((value) => -value);
  expect([...extremeOver(negated, [1, 1, 6], ball(1), 'max')]).toEqual([-Infinity, -1, -1, -1, NaN, NaN]);
});

test.for([[[1, 1, 1]], [[1, 4, 1]], [[3, 1, 2]]])('a filter may reach beyond a volume of %j', ([shape]) => {
  const [nx, ny, nz] = shape;
  const data = DATA.slice(0, nx * ny * nz);
  const cube = offsetsWhere(4, () => true);
  expect(extremeOver(data, shape, cube, 'max')).toEqual(data.map(() => Math.max(...data)));
  expect(extremeOver(data, shape, ball(4), 'min')).toEqual(data.map(() => Math.min(...data)));
  const aboutFirst = cube
    .map((offset) => offset.map((index, axis) => MIRROR(index, shape[axis])))
    .map(([i, j, k]) => data[i + nx * (j + ny * k)]);
  expect(medianFilter(data, shape, 4)[0]).toBe(aboutFirst.sort((a, b) => a - b)[364]);
});
