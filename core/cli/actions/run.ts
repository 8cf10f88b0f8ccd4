import { basename } from 'node:path';
import { type ContentStore, memoryStore } from '../../io/content-store.ts';
import { exists, readBytes, writeFiles } from '../../io/files.ts';
import { counted } from '../../lists.ts';
import { BREATHING_REGION, withDemoFolder } from '../../pipeline/demo.ts';
import { checkIsScannerOf } from '../../pipeline/hardware-files.ts';
import type { Attachment } from '../../pipeline/mask-settings.ts';
import type { Demo } from '../../pipeline/methods.ts';
import { BUILT_IN_PRESETS, parsePreset, type Preset } from '../../pipeline/presets.ts';
import { runB1Shim, runShim } from '../../pipeline/run.ts';
import { printShim, printWarnings, printWritten, withProgress } from '../print.ts';
import { deliverB1 } from './b1shim.ts';
import { type RunFlags, runSettings, typedSettings } from './run-settings.ts';

/** A file or, if there is none, the built-in preset with that word in its name. */
function presetNamed(wanted: string, store: ContentStore): Preset {
  const builtIn = BUILT_IN_PRESETS.find(({ name }) =>
    [name, ...name.split(' ')].some((word) => word.toLowerCase() === wanted.toLowerCase()),
  );
  return builtIn && !exists(wanted) ? builtIn : parsePreset(readBytes(wanted), wanted, store);
}

/** @param typed the names of the flags that were given, and are not defaults */
export async function run(folder: string, flags: RunFlags, typed: readonly string[]): Promise<void> {
  const store = memoryStore();
  const attach = (path: string): Attachment => ({ name: basename(path), hash: store.put(readBytes(path)) });
  const preset = flags.preset === undefined ? undefined : presetNamed(flags.preset, store);
  const settings = preset ? typedSettings(flags, typed, attach) : runSettings(flags, attach);
  const { fieldMap, shim, files, warnings } = await withProgress((task) =>
    runShim(folder, settings, { ...task, store, preset, dcm2niixPath: flags.dcm2niix }),
  );
  for (const scanner of settings.fieldMap?.scanners ?? []) checkIsScannerOf(scanner, fieldMap);
  writeFiles(flags.output, files);
  const fate = flags.keepUnreliable ? 'kept' : 'left out';
  console.log(
    `Field map: series ${fieldMap.id}, ${counted(fieldMap.measuredVoxels, 'voxel')}; ${fieldMap.unreliableVoxels} unreliable, ${fate}\n`,
  );
  printShim(shim);
  printWarnings(warnings);
  printWritten(files, flags.output);
}

export function demo(name: Demo, flags: RunFlags, typed: readonly string[]): Promise<void> {
  console.log('Demo: a simulated person in a simulated scanner.\n');
  if (name === 'b1')
    return withDemoFolder(name, async (folder) => {
      const { shim, files } = await runB1Shim(folder);
      deliverB1(shim, files, flags.output);
    });
  const breathing = {
    resp: 'auto',
    timeOffset: 'auto',
    target: '4',
    slices: 'auto',
    orders: [0, 1],
    mask: flags.mask ?? BREATHING_REGION,
  } as const;
  return withDemoFolder(name, (folder) =>
    run(folder, name === 'breathing' ? { ...flags, ...breathing } : flags, typed),
  );
}
