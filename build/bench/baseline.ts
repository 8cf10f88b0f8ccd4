/** The same jobs in Python and in native dcm2niix. Where one is not installed, its case stands alone. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { type Baseline, median, NODE, runProgram } from './measure.ts';

const PYTHON = process.env.BENCH_PYTHON ?? '/usr/bin/python3';
const RUNS = 3;

/** These two, where a machine sets them, hold OpenBLAS to a slower kernel. */
const ENVIRONMENT = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };

function python(script: string, args: readonly string[]): { seconds: number; stdout: string } {
  return runProgram(PYTHON, ['-B', join(import.meta.dirname, 'baselines', script), ...args], ENVIRONMENT);
}

export function hasPython(): boolean {
  return spawnSync(PYTHON, ['-c', 'import dipy, matplotlib, nibabel, scipy, skimage']).status === 0;
}

const isWanted = (): boolean => process.env.BENCH_BASELINES !== 'no';

/** A whole script, start-up included. */
export function pythonCommand(
  name: string,
  script: string,
  args: readonly string[],
  checkOutput: (stdout: string) => unknown,
): Baseline | undefined {
  if (!isWanted()) return undefined;
  const runs = Array.from({ length: RUNS }, () => python(script, args));
  checkOutput(runs[0].stdout);
  return { name, seconds: median(runs.map(({ seconds }) => seconds)) };
}

/** One job of `functions.py`, which times itself and leaves out its start-up and its files. */
export function pythonCall(name: string, job: string, ...args: string[]): Baseline | undefined {
  return isWanted() ? { name, seconds: Number(python('functions.py', [job, ...args]).stdout) } : undefined;
}

export function emptyNode(): Baseline {
  return {
    name: 'node -e 0',
    seconds: median(Array.from({ length: 15 }, () => runProgram(NODE, ['-e', '0']).seconds)),
  };
}

export function nativeDcm2niix(args: readonly string[]): Baseline | undefined {
  if (!isWanted() || spawnSync('dcm2niix', ['-h']).error) return undefined;
  const times = Array.from({ length: RUNS }, () => runProgram('dcm2niix', args).seconds);
  return { name: 'dcm2niix', seconds: median(times) };
}
