/** Times whole commands, each in fresh processes, and checks a result before it counts the time. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { withScratchFolder } from '../core/io/scratch.ts';
import type { BeforeAndAfter } from '../core/shim/prediction.ts';
import manifest from '../package.json' with { type: 'json' };

const ROOT = join(import.meta.dirname, '..');
const DATA = join(process.env.SHIMDESK_SHARED ?? join(ROOT, '..', 'shared'), 'data');
const SETS = ['siemens_xa30_enhanced', 'siemens_ve11_fieldmap', 'dicom_unsorted'];
const RUNS = 5;
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

function measure(args: readonly string[], out: string): { seconds: number; megabytes: number; rms: string } {
  const start = performance.now();
  const command = ['--import', REPORT_MEMORY, join(ROOT, manifest.bin.shimdesk), ...args, '-o', out];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(stderr);
  const { before, after } = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')) as BeforeAndAfter;
  if (!(after.rmseHz < before.rmseHz))
    throw new Error(`shimdesk ${args.join(' ')} did not flatten the field.`);
  return {
    seconds,
    megabytes: Number(stdout.trim().split('\n').at(-1)) / 1024,
    rms: `${before.rmseHz.toFixed(2)} → ${after.rmseHz.toFixed(2)}`,
  };
}

const cases = new Map([['demo', ['demo']]]);
for (const set of SETS) {
  if (existsSync(join(DATA, set))) cases.set(set, ['run', join(DATA, set)]);
  else console.log(`Skipped ${set}: it is not in ${DATA}.`);
}
const rows: Record<string, Record<string, number | string>> = {};
for (const [name, args] of cases) {
  const runs = await withScratchFolder(async (out) => Array.from({ length: RUNS }, () => measure(args, out)));
  const median = runs.sort((a, b) => a.seconds - b.seconds)[Math.floor(RUNS / 2)];
  rows[name] = {
    'median, s': Number(median.seconds.toFixed(2)),
    'peak of the main process, MB': Math.round(Math.max(...runs.map(({ megabytes }) => megabytes))),
    'RMS, Hz': median.rms,
  };
}
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, ${RUNS} runs each`);
console.table(rows);
