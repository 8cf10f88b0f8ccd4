import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../../core/lists.ts';
import { orderedGroups, sliceGroups } from '../../../core/shim/slices.ts';

test('every slice appears exactly once, in any order and with any factor', () => {
  const orders = fc.constantFrom('ascending', 'descending', 'interleaved');
  fc.assert(
    fc.property(
      orders,
      fc.integer({ min: 1, max: 24 }),
      fc.integer({ min: 1, max: 8 }),
      (order, groups, factor) => {
        const slices = orderedGroups(order, groups * factor, factor).flat();
        expect(slices.sort((a, b) => a - b)).toEqual(range(groups * factor));
      },
    ),
    { numRuns: 500 },
  );
});

const auto = (sidecar, count = 4) => sliceGroups('auto', count, { name: 'epi.nii', sidecar });

test('slices with equal times form a group, and a reversed slice axis is honoured', () => {
  expect(auto({ SliceTiming: [0.5, 0, 0.5, 0] })).toEqual([
    [1, 3],
    [0, 2],
  ]);
  expect(auto({ SliceTiming: [0, 1, 2, 3], SliceEncodingDirection: 'k-' })).toEqual([[3], [2], [1], [0]]);
});

test('a volume has all slices, whatever the factor', () => {
  expect(sliceGroups('volume', 4, { name: 'epi.nii', sidecar: {} }, 2)).toEqual([[0, 1, 2, 3]]);
});

test('timing is never assumed', () => {
  expect(() => auto({})).toThrow(/epi.nii has no SliceTiming.*Name the slice order/);
  expect(() => auto({ SliceTiming: [0, 1] })).toThrow(/2 entries for 4 slices/);
  expect(() => orderedGroups('ascending', 10, 3)).toThrow(/Use one of 1, 2, 5, 10/);
});
