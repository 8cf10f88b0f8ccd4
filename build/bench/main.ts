/** `npm run bench`, or `npm run bench -- <pattern>` for the cases whose names match. See docs/performance.md. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { table } from '../../core/cli/print.ts';
import { withScratchFolder } from '../../core/io/scratch.ts';
import { hasPython } from './baseline.ts';
import { type Case, type Measurement, NODE, RUNS, SHARED } from './measure.ts';

const GROUPS = ['shim', 'command', 'function', 'filter', 'study', 'app', 'page'];
const HEADINGS = ['Case', 's', 'MB', 'Baseline', 's', 'Ratio', 'Target', 'Result'];

async function casesOf(group: string): Promise<readonly (Case & { group: string })[]> {
  const { CASES } = (await import(`./${group}-cases.ts`)) as { CASES: readonly Case[] };
  return CASES.map((one) => ({ ...one, group }));
}

/** In a process of its own, so that no case inherits another's memory or compiled code. */
function measureApart(
  { group, name }: { group: string; name: string },
  folder: string,
): Measurement | undefined {
  const { status, stdout } = spawnSync(process.execPath, [process.argv[1], '--in', folder, group, name], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return status === 0 ? (JSON.parse(stdout) as Measurement) : undefined;
}

function rowOf(
  { name, target = {} }: Case,
  { seconds, megabytes, cpuSeconds, baseline, result }: Measurement,
): string[] {
  const ratio = baseline && seconds / baseline.seconds;
  const verdicts = Object.entries({ seconds, megabytes, cpuSeconds, ratio }).flatMap(([key, value]) => {
    const most = target[key as keyof typeof target];
    return most === undefined || value === undefined ? [] : value <= most;
  });
  return [
    name,
    seconds.toPrecision(3),
    megabytes?.toFixed(0) ?? '',
    ...(baseline
      ? [baseline.name, baseline.seconds.toPrecision(3), (seconds / baseline.seconds).toPrecision(2)]
      : ['', '', '']),
    verdicts.includes(false) ? 'MISSED' : verdicts.length > 0 ? 'met' : '',
    result,
  ];
}

async function measureAll(pattern: RegExp): Promise<void> {
  if (process.env.BENCH_BASELINES !== 'no' && !hasPython()) {
    console.log('No baselines: docs/performance.md lists the packages that they need.');
    process.env.BENCH_BASELINES = 'no';
  }
  const cases = (await Promise.all(GROUPS.map(casesOf))).flat();
  const rows = await withScratchFolder(async (folder) =>
    cases
      .filter(({ name }) => pattern.test(name))
      .map((one) => {
        const without = (why: string): string[] => [one.name, ...HEADINGS.slice(2).map(() => ''), why];
        if (one.needsSharedData && !existsSync(SHARED)) return without(`skipped: needs ${SHARED}`);
        if (process.stderr.isTTY) console.error(`${one.name}…`);
        const measurement = measureApart(one, folder);
        if (!measurement) process.exitCode = 1;
        return measurement ? rowOf(one, measurement) : without('FAILED');
      }),
  );
  console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}, ${RUNS} runs`);
  if (NODE !== process.execPath) console.log(`Whole commands under ${NODE}`);
  console.log(table([HEADINGS, ...rows]));
}

const { values, positionals } = parseArgs({ options: { in: { type: 'string' } }, allowPositionals: true });
if (values.in === undefined) await measureAll(new RegExp(positionals.join('|'), 'i'));
else {
  const [group, name] = positionals;
  const chosen = (await casesOf(group)).find((one) => one.name === name);
  console.log(JSON.stringify(await chosen?.measure(values.in)));
}
