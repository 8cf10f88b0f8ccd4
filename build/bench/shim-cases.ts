/** The large case as a whole command, and how it grows. */
import { join } from 'node:path';
import type { Prediction } from '../../core/shim/prediction.ts';
import { pythonCommand } from './baseline.ts';
import { inputFlags, largeCase, OPTIMUM_RMS_HZ, outcomeOfFiles, type Size, USUAL } from './large-case.ts';
import { type Baseline, type Case, check, type Measurement, RUNS, timeCommand } from './measure.ts';

interface Variant {
  readonly size?: Size;
  readonly orders?: readonly number[];
  readonly flags?: readonly string[];
  readonly runs?: number;
}

function timeShim(parent: string, variant: Variant, describe: (outcome: Prediction) => string): Measurement {
  const { size = USUAL, orders = [0, 1], flags = [], runs = RUNS } = variant;
  const [folder, out] = [largeCase(parent, size), join(parent, 'out')];
  const settings = ['--slices', 'ascending', '--scanner-coil-order', orders.join(), ...flags];
  const args = ['dynamic', ...inputFlags(folder), ...settings, '-o', out];
  return timeCommand('st_b0shim', args, () => describe(outcomeOfFiles(folder, out, orders)), runs);
}

const isOptimal = (rmsHz: number): string =>
  check(Math.abs(rmsHz - OPTIMUM_RMS_HZ) < 0.001, `${rmsHz.toFixed(3)} Hz RMS`);

const leavesUnder =
  (mostHz: number) =>
  ({ pooledRmsHz: { after } }: Prediction): string =>
    check(after < mostHz, `${after.toFixed(3)} Hz RMS`);

/** The same case with 32 loops and least squares, to compare a variant with. */
const plain = (folder: string): Baseline => ({
  name: 'the large case',
  seconds: timeShim(folder, {}, ({ pooledRmsHz }) => isOptimal(pooledRmsHz.after)).seconds,
});

export const CASES: readonly Case[] = [
  {
    name: 'large case',
    target: { seconds: 1.3, megabytes: 400, ratio: 0.07 },
    measure: (folder) => ({
      ...timeShim(folder, {}, ({ pooledRmsHz }) => isOptimal(pooledRmsHz.after)),
      baseline: pythonCommand('NumPy, SciPy', 'shim.py', [largeCase(folder)], (printed) =>
        isOptimal(Number(printed)),
      ),
    }),
  },
  {
    name: 'large case, coil on its own grid',
    measure: (folder) =>
      timeShim(folder, { size: { ...USUAL, isCoilApart: true } }, ({ pooledRmsHz }) =>
        isOptimal(pooledRmsHz.after),
      ),
  },
  {
    name: 'large case, mae',
    target: { seconds: 3, ratio: 2 },
    measure(folder) {
      let leastSquaresHz = NaN;
      const { seconds } = timeShim(folder, {}, ({ after }) => String((leastSquaresHz = after.maeHz)));
      return {
        ...timeShim(folder, { flags: ['--optimizer-criteria', 'mae'] }, ({ after: { maeHz } }) =>
          check(
            maeHz < leastSquaresHz,
            `${maeHz.toFixed(3)} Hz MAE; mse leaves ${leastSquaresHz.toFixed(3)}`,
          ),
        ),
        baseline: { name: 'the large case', seconds },
      };
    },
  },
  {
    name: 'large case, step penalty',
    target: { ratio: 2 },
    measure: (folder) => ({
      ...timeShim(folder, { flags: ['--step-penalty', '0.01'] }, leavesUnder(1.05 * OPTIMUM_RMS_HZ)),
      baseline: plain(folder),
    }),
  },
  {
    name: 'large case, joint',
    target: { seconds: 3 },
    measure: (folder) =>
      timeShim(folder, { orders: [0, 1, 2], flags: ['--static-orders', '2'] }, leavesUnder(OPTIMUM_RMS_HZ)),
  },
  {
    name: 'large case, 10 × the voxels',
    measure: (folder) =>
      timeShim(folder, { size: { ...USUAL, finer: [3.17, 3.17, 1] }, runs: 3 }, leavesUnder(12)),
  },
  {
    name: 'large case, 10 × the slices',
    measure: (folder) =>
      timeShim(folder, { size: { ...USUAL, finer: [1, 1, 10] }, runs: 3 }, leavesUnder(12)),
  },
  {
    name: 'large case, 128 loops',
    target: { ratio: 4 },
    measure: (folder) => ({
      ...timeShim(folder, { size: { ...USUAL, loopsPerRing: 32 }, runs: 3 }, leavesUnder(OPTIMUM_RMS_HZ)),
      baseline: plain(folder),
    }),
  },
];
