import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sampleOn } from '../../../core/image/volume.ts';
import { range, sum } from '../../../core/lists.ts';
import { seededRandom } from '../../../core/random.ts';
import { coefficientTables } from '../../../core/report/coefficient-files.ts';
import { consoleTables } from '../../../core/report/console-values.ts';
import { layOut } from '../../../core/shim/problem.ts';
import { residualsOn } from '../../../core/shim/samples.ts';
import { solveStaticShim } from '../../../core/shim/static.ts';
import { highsChanges } from '../../support/highs.ts';
import { rowsIn } from '../../support/numbers.ts';
import { obliqueGrid } from '../../support/phantoms.ts';
import { shimCost } from '../../support/shim-cost.ts';

/** Lopsided limits, currents in use, often a tight total, dependent and dead channels, and scales from 1e-4 to 1e3. */
function randomProblem(seed, isJoint) {
  const { uniform, normal } = seededRandom(seed);
  const grid = obliqueGrid([3, 3, isJoint ? 5 : 3], [1, 1, 1]);
  const shapes = [];
  const commonScale = uniform() < 0.5 ? 10 ** (7 * uniform() - 4) : undefined;
  const channels = range(1 + Math.floor(9 * uniform())).map((j) => {
    const kind = uniform();
    const wave = [normal(), normal(), normal(), 6 * uniform()];
    const fresh = (x, y, z) => Math.sin(wave[0] * x + wave[1] * y + wave[2] * z + wave[3]);
    const [first, last] = [shapes[0], shapes[j - 1]];
    shapes.push(
      kind < 0.1 ? () => 0 : kind < 0.3 && j > 0 ? (...at) => first(...at) - 0.5 * last(...at) : fresh,
    );
    const scale = commonScale ?? 10 ** (7 * uniform() - 4);
    const min = scale * (uniform() < 0.15 ? 0.3 * uniform() : -2 * uniform());
    const max = Math.max(min, 0) + scale * (0.05 + 2 * uniform());
    const inUse = uniform() < 0.5 ? min + uniform() * (max - min) : 0;
    return { name: `ch${j}`, unit: 'A', min, max, inUse, scale, typicalRange: scale };
  });
  const [least, most] = [
    sum(channels.map(({ min }) => Math.max(0, min))),
    sum(channels.map(({ min, max }) => Math.max(-min, max))),
  ];
  const totalLimit =
    uniform() < 0.7
      ? least + (0.02 + 0.6 * uniform() ** 2) * (most - least) + 2e-6 * channels.length
      : undefined;
  const fieldsAt = (mm) =>
    channels.map(({ scale }, j) =>
      Float64Array.from(
        range(mm.length / 3),
        (n) => (10 * shapes[j](...mm.subarray(3 * n, 3 * n + 3))) / scale,
      ),
    );
  const mixture = shapes.map(normal);
  return {
    fieldHz: sampleOn(
      grid,
      (mm) => 2 * normal() + 10 * sum(shapes.map((shape, j) => mixture[j] * shape(...mm))),
    ),
    coils: [{ name: 'coil', kind: 'custom', channels, totalLimit, fieldsAt }],
    groups: isJoint ? [[0, 1], [2], [3, 4]] : undefined,
    staticChannels: isJoint ? range(channels.length).filter(() => uniform() < 0.5) : [],
  };
}

function expectWithinLimits({ channels, totalLimit = Infinity }, values) {
  // Adding two decimal numbers in binary is off by up to a few units in the last place.
  const slack = 1e-15 * sum(channels.map(({ min, max }) => Math.max(-min, max)));
  values.forEach((value, j) => {
    expect(value).toBeGreaterThanOrEqual(channels[j].min - slack);
    expect(value).toBeLessThanOrEqual(channels[j].max + slack);
  });
  expect(sum(values.map(Math.abs))).toBeLessThanOrEqual(totalLimit + slack);
}

test.for([
  ['mse', 'volume', 300],
  ['rmse', 'volume', 60],
  ['mae', 'volume', 100],
  ['mse', 'joint', 100],
  ['mae', 'joint', 12],
  ['mse', 'gentle', 60],
])(
  '%s, %s: random problems reach the optimum of HiGHS, and no written value passes a limit',
  ([criterion, mode, numRuns]) => {
    let compared = 0;
    fc.assert(
      fc.property(fc.noShrink(fc.noBias(fc.nat())), (seed) => {
        const problem = randomProblem(seed, mode !== 'volume');
        const stepPenalty = mode === 'gentle' ? 10 ** ((seed % 5) - 3) : undefined;
        const [coil] = problem.coils;
        const shim = solveStaticShim({ ...problem, objective: { criterion, stepPenalty } });

        const written = (absolute) =>
          rowsIn([...coefficientTables(shim, 0, { format: 'chronological-coil', absolute }).values()][0]);
        const changes = written(false);
        const [{ rows: shown }] = consoleTables(shim);
        changes.forEach((row, group) => {
          expectWithinLimits(
            coil,
            row.map((change, j) => coil.channels[j].inUse + change),
          );
          expectWithinLimits(coil, written(true)[group]);
          expectWithinLimits(
            coil,
            shown.map(({ newValues }) => newValues[group]),
          );
          for (const j of problem.staticChannels) expect(row[j]).toBe(changes[0][j]);
        });

        const { regions, samples } = layOut(problem);
        const groups = regions.groups.map(({ fitted }) => residualsOn(samples, fitted));
        const perStep =
          (stepPenalty * sum(groups.map(({ offset }) => offset.length))) /
          groups.length /
          regions.voxels.length;
        const steps =
          stepPenalty && samples.columns.map((column) => column.map((hz) => hz * Math.sqrt(perStep)));
        const theirs = highsChanges({ ...problem, ...coil, groups, criterion, steps });
        if (!theirs) return;
        compared++;
        const size = (rows) => {
          const sums = groups.map((group, g) => {
            const { cost, rmseHz } = shimCost(group, rows[g], { criterion });
            return criterion === 'mae'
              ? cost * sum(group.offset.map(Math.abs))
              : rmseHz ** 2 * group.offset.length;
          });
          const ofSteps = rows.flatMap((row, g) =>
            range(steps?.[0].length ?? 0).map(
              (n) => sum(row.map((change, j) => (change - rows.at(g - 1)[j]) * steps[j][n])) ** 2,
            ),
          );
          const mean = sum([...sums, ...ofSteps]) / sum(groups.map(({ offset }) => offset.length));
          return criterion === 'mae' ? mean : Math.sqrt(mean);
        };
        // Six decimals move a channel by up to two steps of 1e-6, and its field is at most 20 Hz per `scale`.
        const roundingHz = sum(coil.channels.map(({ scale }) => (2e-6 * 20) / scale));
        expect(Math.abs(size(changes) - size(theirs))).toBeLessThanOrEqual(1e-5 * size(theirs) + roundingHz);
      }),
      { numRuns: numRuns * Number(process.env.FAST_CHECK_TIMES ?? 1) },
    );
    expect(compared).toBeGreaterThan(0.9 * numRuns);
  },
);
