/** What a case of the benchmark is, and the ways to time one. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import manifest from '../../package.json' with { type: 'json' };
import { peakMegabytes, USAGE_REPORTER } from './peak-memory.ts';

export interface Baseline {
  readonly name: string;
  readonly seconds: number;
}

export interface Measurement {
  readonly seconds: number;
  readonly megabytes?: number;
  /** Of a whole command, over all its threads. */
  readonly cpuSeconds?: number;
  /** What the check found. */
  readonly result: string;
  readonly baseline?: Baseline;
}

export interface Case {
  readonly name: string;
  /** The most that it may take. `ratio` is its time over the baseline's. */
  readonly target?: {
    readonly seconds?: number;
    readonly megabytes?: number;
    readonly cpuSeconds?: number;
    readonly ratio?: number;
  };
  readonly needsSharedData?: boolean;
  /** Makes its inputs in a folder that all cases share, and throws if the result is wrong. */
  measure(folder: string): Measurement | Promise<Measurement>;
}

export type Program = keyof typeof manifest.bin;

export const ROOT = join(import.meta.dirname, '..', '..');
export const SHARED = process.env.SHIMDESK_SHARED ?? join(ROOT, '..', 'shared');
/** The Node that runs whole commands. */
export const NODE = process.env.BENCH_NODE ?? process.execPath;
export const RUNS = Number(process.env.BENCH_RUNS ?? 5);

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function check(holds: boolean, finding: string): string {
  if (!holds) throw new Error(`The result is wrong: ${finding}.`);
  return finding;
}

export async function secondsOf(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** A function in this process, whose peak memory includes the inputs. */
export async function timeCall<Result>(
  work: () => Result | Promise<Result>,
  describe: (result: Result) => string,
  runs = RUNS,
): Promise<Measurement> {
  const times: number[] = [];
  let [result, megabytes] = ['', 0];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    const value = await work();
    times.push((performance.now() - start) / 1000);
    // Later runs would add the garbage of earlier ones.
    megabytes ||= peakMegabytes();
    result = describe(value);
  }
  return { seconds: median(times), megabytes, result };
}

export function runProgram(
  program: string,
  args: readonly string[],
  env = process.env,
): { seconds: number; stdout: string } {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: 'utf8', env });
  if (status !== 0) throw error ?? new Error(stderr || stdout);
  return { seconds: (performance.now() - start) / 1000, stdout };
}

/** A whole command, in fresh processes. A first run warms the disk's cache and reports the memory. */
export function timeCommand(
  program: Program,
  args: readonly string[],
  describe: (stdout: string) => string,
  runs = RUNS,
): Measurement {
  const command = [join(ROOT, manifest.bin[program]), ...args];

  const first = runProgram(NODE, ['--import', USAGE_REPORTER, ...command]);
  const [megabytes, cpuSeconds] = JSON.parse(first.stdout.trim().split('\n').at(-1) ?? '') as number[];
  const timed = Array.from({ length: runs }, () => runProgram(NODE, command));
  return {
    seconds: median(timed.map(({ seconds }) => seconds)),
    megabytes,
    cpuSeconds,
    result: describe(timed[runs - 1].stdout),
  };
}
