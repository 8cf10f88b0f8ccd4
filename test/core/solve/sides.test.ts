import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range, sum } from '../../../core/lists.ts';
import { seededRandom } from '../../../core/random.ts';
import { meanSquare, residualAt } from '../../../core/solve/costs.ts';
import { totalAt } from '../../../core/solve/limits.ts';
import { minimise } from '../../../core/solve/minimise.ts';
import { dot } from '../../../core/solve/vectors.ts';
import { highsChanges } from '../../support/highs.ts';

/** Overlapping bumps, as neighbouring loops make. Some limits are one-sided, and the total may or may not bind. */
function manyChannels(seed, rows) {
  const { uniform, normal } = seededRandom(seed);
  const channels = range(48).map(() => {
    const [min, max] = [uniform() < 0.1 ? 0 : -0.2 - uniform(), 0.2 + uniform()];
    return { min, max, inUse: uniform() < 0.3 ? 0.1 * uniform() : 0, scale: 1 };
  });
  const columns = channels.map((_, j) =>
    Float64Array.from(
      range(rows),
      (row) => Math.exp(-((row / rows - j / 48) ** 2) / 0.005) + 0.05 * normal(),
    ),
  );
  const residuals = {
    offset: Float64Array.from(range(rows), normal),
    columns,
    weights: new Float64Array(rows).fill(1),
  };
  const totalLimit = 0.1 + 40 * uniform() ** 2;
  const limits = {
    variables: channels.map(({ min, max, inUse }) => ({ lower: min - inUse, upper: max - inUse, size: 1 })),
    totals: [
      {
        terms: channels.map(({ inUse }, index) => ({ index, centre: -inUse, weight: 1 })),
        limit: totalLimit,
      },
    ],
  };
  return { channels, residuals, limits, totalLimit };
}

test.for([70, 20])('48 channels under a total reach the optimum of HiGHS, on %i voxels', (rows) => {
  let compared = 0;
  fc.assert(
    fc.property(fc.noShrink(fc.noBias(fc.nat())), (seed) => {
      const { channels, residuals, limits, totalLimit } = manyChannels(seed, rows);
      const [ours] = minimise([{ cost: meanSquare(residuals), limits }]).points;
      expect(totalAt(limits.totals[0], ours)).toBeLessThanOrEqual(totalLimit * (1 + 1e-12));
      expect(limits.variables.filter(({ lower, upper }, j) => ours[j] < lower || ours[j] > upper)).toEqual(
        [],
      );
      const theirs = highsChanges({ groups: [residuals], channels, totalLimit, staticChannels: [] });
      if (!theirs) return;
      compared++;
      const [own, other] = [ours, Float64Array.from(theirs[0])].map((x) => residualAt(residuals, x));
      expect(dot(own, own) / dot(other, other)).toBeCloseTo(1, 5);
    }),
    { numRuns: 15 * Number(process.env.FAST_CHECK_TIMES ?? 1) },
  );
  expect(compared).toBeGreaterThan(7);
});

test('channels that are alike share a binding total evenly', () => {
  const columns = range(40).map(() => Float64Array.of(1));
  const limits = {
    variables: columns.map(() => ({ lower: -1, upper: 1, size: 1 })),
    totals: [{ terms: range(40).map((index) => ({ index, centre: 0, weight: 1 })), limit: 2 }],
  };
  const cost = meanSquare({ offset: Float64Array.of(5), columns, weights: Float64Array.of(1) });
  const [x] = minimise([{ cost, limits }]).points;
  expect(sum([...x].map((value) => Math.abs(value + 0.05)))).toBeLessThan(1e-6);
});
