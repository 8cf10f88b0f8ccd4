import { basename } from 'node:path';
import { memoryStore } from '../../io/content-store.ts';
import { readBytes, writeFiles } from '../../io/files.ts';
import { counted } from '../../lists.ts';
import { checkIsScannerOf } from '../../pipeline/hardware/profile-files.ts';
import { BREATHING_REGION, TORSO_REGION, withDemoFolder } from '../../pipeline/import/demo.ts';
import { scannerName } from '../../pipeline/import/origin.ts';
import { ageOf, scanTimeOf } from '../../pipeline/import/scan-time.ts';
import { findSeries, originOfSeries, type Series } from '../../pipeline/import/study.ts';
import { runB1Shim, runShim } from '../../pipeline/run.ts';
import type { Demo } from '../../pipeline/settings/choices.ts';
import type { Attachment } from '../../pipeline/settings/mask.ts';
import { practiceScans } from '../../pipeline/verify/practice.ts';
import { deliverUnlessStopped } from '../notices.ts';
import { printShim, printWritten } from '../print.ts';
import { withProgress } from '../progress.ts';
import { deliverB1 } from './b1shim.ts';
import { flagsOverPreset, presetNamed } from './run-preset.ts';
import { type RunFlags, runSettings } from './run-settings.ts';

/** @param typed the names of the flags that were given, and are not defaults */
export async function run(folder: string, flags: RunFlags, typed: readonly string[]): Promise<void> {
  const store = memoryStore();
  const attach = (path: string): Attachment => ({ name: basename(path), hash: store.put(readBytes(path)) });
  const { preset, settings } =
    flags.preset === undefined
      ? { preset: undefined, settings: runSettings(flags, attach) }
      : flagsOverPreset(presetNamed(flags.preset, store), flags, typed, attach);
  const {
    study,
    fieldMap,
    shim,
    files: results,
    notices,
  } = await withProgress((task) =>
    runShim(folder, settings, { ...task, store, preset, dcm2niixPath: flags.dcm2niix }),
  );
  for (const scanner of settings.fieldMap?.scanners ?? []) checkIsScannerOf(scanner, fieldMap);

  const rescan = flags.rescan ? [...practiceScans({ study, fieldMap, shim }, flags.rescan)] : [];
  const files = new Map([...results, ...rescan.map(([name, bytes]) => [`rescan/${name}`, bytes] as const)]);
  const fate = (flags.keepUnreliable ?? preset?.settings.fieldMap.keepUnreliable) ? 'kept' : 'left out';
  deliverUnlessStopped(flags, notices, () => {
    writeFiles(flags.output, files);
    console.log(
      `Field map: series ${fieldMap.id}, ${counted(fieldMap.measuredVoxels, 'voxel')}; ${fieldMap.unreliableVoxels} unreliable, ${fate}`,
    );
    console.log(`${acquisitionOf(findSeries(study, fieldMap.id))}\n`);
    printShim(shim);
    printWritten(files, flags.output);
  });
}

/** When and where, which the operator can check. The name stays out, since a terminal's output is often logged. */
function acquisitionOf(map: Series): string {
  const [time, scanner] = [scanTimeOf(map), scannerName(originOfSeries(map))];
  const age = ageOf(time, Date.now());
  return `Acquired: ${time || 'time not recorded'}${age ? ` (${age.words})` : ''}${scanner && `, on ${scanner}`}`;
}

/** An interruption waits until the simulated scans are cleared away. */
const inDemoFolder = (name: Demo, work: (folder: string) => Promise<void>): Promise<void> =>
  withProgress(() => withDemoFolder(name, work), 'Simulating the scans');

export function demo(name: Demo, flags: RunFlags, typed: readonly string[]): Promise<void> {
  console.log('Demo: a simulated person in a simulated scanner.\n');
  if (name === 'b1')
    return inDemoFolder(name, async (folder) => {
      const { shim, files } = await withProgress((task) => runB1Shim(folder, {}, task));
      deliverB1(shim, files, flags);
    });
  const breathing = {
    resp: 'auto',
    timeOffset: 'auto',
    target: '4',
    slices: 'auto',
    orders: [0, 1],
    mask: flags.mask ?? BREATHING_REGION,
  } as const;
  return inDemoFolder(name, (folder) =>
    name === 'breathing'
      ? run(folder, { ...flags, ...breathing }, [...typed, ...Object.keys(breathing)])
      : run(folder, { ...flags, mask: flags.mask ?? (name === 'torso' ? TORSO_REGION : undefined) }, typed),
  );
}
