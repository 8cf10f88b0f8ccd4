/** Times whole commands, each in fresh processes, and checks a result before it counts the time. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { voxelVolumeMl } from '../core/image/volume.ts';
import { readMask } from '../core/io/scans.ts';
import { withScratchFolder } from '../core/io/scratch.ts';
import { sum } from '../core/lists.ts';
import type { B1Shim } from '../core/shim/b1/shim.ts';
import type { BeforeAndAfter } from '../core/shim/prediction.ts';
import manifest from '../package.json' with { type: 'json' };

const ROOT = join(import.meta.dirname, '..');
const DATA = join(process.env.SHIMDESK_SHARED ?? join(ROOT, '..', 'shared'), 'data');
const RUNS = 5;
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

/** Describes what a command wrote, or throws if that is wrong. */
type Check = (out: string) => string;

const flattens: Check = (out) => {
  const { before, after } = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')) as BeforeAndAfter;
  if (!(after.rmseHz < before.rmseHz)) throw new Error('The field was not flattened.');
  return `${before.rmseHz.toFixed(2)} → ${after.rmseHz.toFixed(2)} Hz RMS`;
};

const masks =
  (leastMl: number, mostMl: number): Check =>
  (out) => {
    const mask = readMask(join(out, 'mask.nii.gz'));
    const volumeMl = sum(mask.data) * voxelVolumeMl(mask);
    if (!(volumeMl > leastMl && volumeMl < mostMl)) throw new Error(`The mask holds ${volumeMl} mL.`);
    return `${volumeMl.toFixed(0)} mL`;
  };

const evens: Check = (out) => {
  const { before, after } = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')) as B1Shim;
  if (!(after.cv < before.cv)) throw new Error('The field was not evened.');
  return `CV ${before.cv.toFixed(4)} → ${after.cv.toFixed(4)}`;
};

const B1_FILES = '@ds_tb1/derivatives/shimming-toolbox/sub-tb1tfl/sub-tb1tfl';
const B1 = `b1shim --b1 @ds_tb1/sub-tb1tfl/rfmap/sub-tb1tfl_run-01_TB1map_uncombined.nii.gz --mask ${B1_FILES}_mask.nii.gz`;

/** A word that starts with @ is a path in the shared data. */
const CASES: Readonly<Record<string, Check>> = {
  demo: flattens,
  'run @siemens_xa30_enhanced': flattens,
  'run @siemens_ve11_fieldmap': flattens,
  'run @dicom_unsorted': flattens,
  'mask bet -i @head_t1/ch2.nii.gz': masks(1500, 2000),
  'mask bet -i @ds_b0/sub-fieldmap/fmap/sub-1_acq-gre_magnitude1.nii.gz': masks(500, 1900),
  'mask sct --centerline builtin -i @sct_cord/t2s_uncropped.nii.gz': masks(1, 20),
  [B1]: evens,
  [`${B1} --vop ${B1_FILES}_SarDataUser.mat`]: evens,
};

function measure(args: readonly string[], out: string): { seconds: number; megabytes: number } {
  const start = performance.now();
  const command = ['--import', REPORT_MEMORY, join(ROOT, manifest.bin.shimdesk), ...args, '-o', out];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(stderr);
  return { seconds, megabytes: Number(stdout.trim().split('\n').at(-1)) / 1024 };
}

const rows: Record<string, Record<string, number | string>> = {};
for (const [line, check] of Object.entries(CASES)) {
  if (line.includes('@') && !existsSync(DATA)) {
    console.log(`Skipped "${line}": it needs ${DATA}.`);
    continue;
  }
  const args = line.split(' ').map((word) => (word.startsWith('@') ? join(DATA, word.slice(1)) : word));
  const runs = await withScratchFolder(async (out) =>
    Array.from({ length: RUNS }, () => ({ ...measure(args, join(out, '/')), result: check(out) })),
  );
  const median = runs.sort((a, b) => a.seconds - b.seconds)[Math.floor(RUNS / 2)];
  rows[line.replace(/@(\S*\/)?(sub-[^_]*_)?/g, '')] = {
    'median, s': Number(median.seconds.toFixed(2)),
    'peak of the main process, MB': Math.round(Math.max(...runs.map(({ megabytes }) => megabytes))),
    result: median.result,
  };
}
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, ${RUNS} runs each`);
console.table(rows);
