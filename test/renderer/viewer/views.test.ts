import fc from 'fast-check';
import { expect, test } from 'vitest';
import { slicesInWords } from '../../../core/shim/slices.ts';
import { axialGrid } from '../../../core/simulate/scan.ts';
import { frameAbout, regionOf } from '../../../renderer/viewer/frames.ts';
import { planesToShow } from '../../../renderer/viewer/geometry.ts';
import { layoutOf } from '../../../renderer/viewer/layout.ts';
import { sliceNumbers, withSliceNumbers } from '../../../renderer/viewer/slice-numbers.ts';

test('whatever the window, every view has room for its frame at the one scale', () => {
  const size = (min, max) => fc.tuple(fc.integer({ min, max }), fc.integer({ min, max }));
  fc.assert(
    fc.property(
      fc.array(size(20, 400), { minLength: 1, maxLength: 3 }),
      fc.integer({ min: 1, max: 3 }),
      size(300, 2500),
      (frames, fields, room) => {
        const { columns, rows, pixelsPerMm, areaOf } = layoutOf(frames, fields, room);
        const total = (sizes) => sizes.reduce((a, b) => a + b, 0);
        frames.forEach(([widthMm, heightMm], plane) => {
          const [row, column, rowEnd = row + 1, columnEnd = column + 1] = areaOf(fields - 1, plane)
            .split(' / ')
            .map(Number);
          expect(
            (room[0] * total(columns.slice(column - 1, columnEnd - 1))) / total(columns),
          ).toBeGreaterThan(widthMm * pixelsPerMm);
          expect((room[1] * total(rows.slice(row - 1, rowEnd - 1))) / total(rows)).toBeGreaterThan(
            heightMm * pixelsPerMm,
          );
        });
      },
    ),
  );
});

test('a map of one slice has one view', () => {
  expect([1, 20].map((slices) => planesToShow(axialGrid([40, 40, slices], [3, 3, 3])).length)).toEqual([
    1, 3,
  ]);
});

test('the views open inside a ring, and a small mask gets 80 mm around it', () => {
  const grid = axialGrid([9, 9, 1], [2, 2, 2]);
  const region = regionOf(
    grid,
    Float32Array.from({ length: 81 }, (_, n) =>
      Number(Math.round(Math.hypot((n % 9) - 4, Math.floor(n / 9) - 4)) === 3),
    ),
  );
  expect(region.sizeMm).toEqual([14, 14, 2]);
  expect(Math.hypot(...region.insideMm)).toBeGreaterThan(5);
  expect(frameAbout(region, { centreMm: [0, 0, 0], sizeMm: [200, 200, 50] }, false).sizeMm).toEqual([
    80, 80, 50,
  ]);
});

test('tables and notices count slices from 1, the way that the images are numbered', () => {
  const grid = axialGrid([4, 4, 30], [3, 3, 3]);
  const [upwards, downwards] = [1, -1].map((way) => ({
    grid,
    sidecar: { SliceNumberDirection: [0, 0, way] },
  }));
  expect([upwards, downwards, { grid }].map((scan) => sliceNumbers(scan, [0, 9]))).toEqual([
    [1, 10],
    [21, 30],
    [1, 10],
  ]);
  const told = (slices, scan) => withSliceNumbers(`2 voxels in ${slicesInWords(slices)}.`, scan);
  expect(told([0], upwards)).toBe('2 voxels in slice 1.');
  expect(told([0, 3, 9], downwards)).toBe('2 voxels in slices 21, 27 and 30.');
  expect(told([...Array(25).keys()], upwards)).toMatch(/slices 1, 2, .* 20 and 5 more\.$/);
  expect(told([4])).toBe('2 voxels in slice 4 (counted from 0).');
});
