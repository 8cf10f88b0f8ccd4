/** The app with very many DICOM files. */
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findDicom, gatherFiles } from '../../core/io/find-inputs.ts';
import { range, sum } from '../../core/lists.ts';
import type { InboxState } from '../../electron/contract/index.ts';
import { withApp } from './app-client.ts';
import { nativeDcm2niix } from './baseline.ts';
import { type Case, check, runProgram, SHARED, timeCall } from './measure.ts';

const WATCHED_S = 30;

/** A real field map, and copies of its magnitude under other UIDs. @returns the folder, and its number of series */
async function manyFiles(parent: string, count: number): Promise<[string, number]> {
  const folder = mkdtempSync(join(parent, 'dicom'));
  const { series } = findDicom(await gatherFiles(join(SHARED, 'data/siemens_ve11_fieldmap'), parent));
  const [magnitude, phase] = series.toSorted((a, b) => b.files.length - a.files.length);
  const copies = Math.ceil(count / magnitude.files.length);
  for (const [n, file] of [...magnitude.files, ...phase.files].entries()) {
    const text = readFileSync(file.path, 'latin1');
    for (const copy of range(magnitude.files.includes(file) ? copies : 1)) {
      const changed = text.replace(/(?<=1\.3\.12\.2\.1107\.5\.2\.\d\d\.)\d{3}/g, String(100 + copy));
      writeFileSync(join(folder, `${copy}-${n}`), changed, 'latin1');
    }
  }
  return [folder, copies + 1];
}

/** Of this process and its children. It asks Linux, whose clock has 100 ticks a second. */
function cpuSeconds(): number {
  const children = runProgram('pgrep', ['-P', String(process.pid)])
    .stdout.trim()
    .split('\n');
  const ticksOf = (pid: string): number =>
    sum(readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13).map(Number));
  return sum(['self', ...children].map(ticksOf)) / 100;
}

export const CASES: readonly Case[] = [
  {
    name: 'importing 20,000 files, to the list of series',
    target: { ratio: 1 },
    needsSharedData: true,
    async measure(parent) {
      const [folder, seriesCount] = await manyFiles(parent, 20_000);
      const ours = await withApp(parent, folder, (app) =>
        timeCall(
          () => app.imported('dialog'),
          ({ results: { import: study } }) =>
            check(
              study?.series.length === seriesCount && study.fieldMaps.some(({ fault }) => !fault),
              `${study?.series.length} series`,
            ),
          3,
        ),
      );
      mkdirSync(join(parent, 'listed'), { recursive: true });
      return { ...ours, baseline: nativeDcm2niix(['-n', '-1', '-o', join(parent, 'listed'), folder]) };
    },
  },
  {
    name: 'watching 5,000 unchanged files, CPU for each second',
    target: { seconds: 0.02 },
    needsSharedData: true,
    async measure(parent) {
      const [folder] = await manyFiles(parent, 5000);
      return withApp(parent, undefined, async (app) => {
        await app.json('PUT', 'preferences', { inbox: { folder } });
        const offered = async (): Promise<number> =>
          (await app.json<InboxState>('GET', 'inbox')).arrivals.length;
        for (let tries = 0; tries < 120 && (await offered()) === 0; tries++) await sleep(500);
        await sleep(5000);
        const before = cpuSeconds();
        await sleep(1000 * WATCHED_S);
        const seconds = (cpuSeconds() - before) / WATCHED_S;
        return { seconds, result: check((await offered()) === 1, 'its field map is offered') };
      });
    },
  },
];
