import { basename } from 'node:path';
import type { PatientPosition } from '../../coils/pose.ts';
import { isNiftiName } from '../../formats/file-names.ts';
import { memoryStore } from '../../io/content-store.ts';
import { readBytes, writeFiles } from '../../io/files.ts';
import { readMrsVoxel } from '../../io/mrs.ts';
import { counted } from '../../lists.ts';
import { withDemoFolder } from '../../pipeline/demo.ts';
import type { Role } from '../../pipeline/methods.ts';
import { runShim } from '../../pipeline/run.ts';
import type { Attachment, MaskShapeInput } from '../../pipeline/mask-settings.ts';
import type { SettingsInput } from '../../pipeline/settings.ts';
import type { FieldMapFlags } from '../field-map-flags.ts';
import type { MaskFlags } from '../mask-flags.ts';
import { printShim, printWarnings, printWritten, withProgress } from '../print.ts';
import { coilPaths, fileSettings, fitSettings, type ShimFlags } from '../shim-flags.ts';

export interface RunFlags extends ShimFlags, FieldMapFlags, MaskFlags {
  readonly role?: Readonly<Record<string, Role>>;
  readonly patientPosition?: PatientPosition;
  readonly signalThreshold: number;
  readonly sigma: number;
  readonly keepUnreliable?: boolean;
  readonly output: string;
  readonly fieldmap?: string;
  readonly target?: string;
  readonly orders: readonly number[];
  readonly dcm2niix?: string;
  readonly maxIntensity?: string;
}

function maskSettings(flags: MaskFlags, attach: (path: string) => Attachment): SettingsInput['mask'] {
  const { mask = { kind: 'brain' }, maskGrow: byMm, maskSoften: widthMm } = flags;
  const shapeOf = (): MaskShapeInput => {
    if (typeof mask === 'string')
      return isNiftiName(mask)
        ? { kind: 'file', file: attach(mask) }
        : { kind: 'voxel', ...readMrsVoxel(mask) };
    if (mask.kind !== 'cord') return mask;
    const file = flags.fileCenterline === undefined ? undefined : attach(flags.fileCenterline);
    return { ...mask, contrast: flags.contrast, profile: flags.cordShape, pointsMm: flags.points, file };
  };
  return {
    image: flags.maskImage,
    operations: [
      { mode: 'add', shape: shapeOf() },
      ...(byMm === undefined ? [] : [{ mode: 'grow', byMm } as const]),
      ...(widthMm === undefined ? [] : [{ mode: 'soften', profile: flags.softProfile, widthMm } as const]),
    ],
  };
}

export async function run(folder: string, flags: RunFlags): Promise<void> {
  const store = memoryStore();
  const attach = (path: string): Attachment => ({ name: basename(path), hash: store.put(readBytes(path)) });
  const attachIf = (path: string | undefined): Attachment | undefined =>
    path === undefined ? undefined : attach(path);
  const settings: SettingsInput = {
    fieldMap: {
      series: flags.fieldmap,
      roles: flags.role,
      echoTimesS: flags.echoTimes,
      phaseRange: flags.phaseRange,
      invertSign: flags.invertSign,
      patientPosition: flags.patientPosition,
      threshold: flags.signalThreshold,
      unwrapper: flags.unwrapper,
      bySlice: flags['2d'],
      readout: flags.readout,
      sigmaVoxels: flags.sigma,
      keepUnreliable: flags.keepUnreliable,
    },
    mask: maskSettings(flags, attach),
    shim: {
      ...fitSettings(flags, flags.orders),
      target: flags.target,
      coils: coilPaths(flags).map(({ profiles, constraints }, index) => ({
        profiles: attach(profiles),
        constraints: attach(constraints),
        isStatic: flags.staticCoils?.includes(index),
      })),
      scannerConstraints: attachIf(flags.scannerCoilConstraints),
      offChannels: flags.offChannels?.slice(),
      offChannelValues: attachIf(flags.offChannelsValues),
    },
    export: { ...fileSettings(flags), maxIntensitySeries: flags.maxIntensity },
  };
  const { fieldMap, shim, files, warnings } = await withProgress((task) =>
    runShim(folder, settings, { ...task, store, dcm2niixPath: flags.dcm2niix }),
  );
  writeFiles(flags.output, files);
  const fate = flags.keepUnreliable ? 'kept' : 'left out';
  console.log(
    `Field map: series ${fieldMap.id}, ${counted(fieldMap.measuredVoxels, 'voxel')}; ${fieldMap.unreliableVoxels} unreliable, ${fate}\n`,
  );
  printShim(shim);
  printWarnings(warnings);
  printWritten(files, flags.output);
}

export function demo(flags: RunFlags): Promise<void> {
  console.log('Demo: a simulated head in a simulated scanner.\n');
  return withDemoFolder((folder) => run(folder, flags));
}
