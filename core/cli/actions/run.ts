import { basename } from 'node:path';
import type { PatientPosition } from '../../coils/pose.ts';
import { isNiftiName } from '../../formats/file-names.ts';
import { memoryStore } from '../../io/content-store.ts';
import { readBytes, writeFiles } from '../../io/files.ts';
import { readMrsVoxel } from '../../io/mrs.ts';
import { counted } from '../../lists.ts';
import { BREATHING_REGION, withDemoFolder } from '../../pipeline/demo.ts';
import { checkIsScannerOf, readScannerProfile } from '../../pipeline/hardware-files.ts';
import type { Demo, Role } from '../../pipeline/methods.ts';
import { runB1Shim, runShim } from '../../pipeline/run.ts';
import type { Attachment, MaskShapeInput } from '../../pipeline/mask-settings.ts';
import type { SettingsInput } from '../../pipeline/settings.ts';
import type { FieldMapFlags } from '../field-map-flags.ts';
import type { MaskFlags } from '../mask-flags.ts';
import { printShim, printWarnings, printWritten, withProgress } from '../print.ts';
import type { RealtimeFlags } from '../realtime-flags.ts';
import { coilPaths, fileSettings, fitSettings, type ShimFlags } from '../shim-flags.ts';
import { deliverB1 } from './b1shim.ts';

export interface RunFlags extends ShimFlags, FieldMapFlags, MaskFlags, RealtimeFlags {
  readonly resp?: string;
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

function maskSettings(flags: RunFlags, attach: (path: string) => Attachment): SettingsInput['mask'] {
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
    respiratory:
      flags.maskRiro === undefined
        ? undefined
        : [{ mode: 'add', shape: { kind: 'file', file: attach(flags.maskRiro) } }],
    operations: [
      { mode: 'add', shape: shapeOf() },
      ...(byMm === undefined ? [] : [{ mode: 'grow', byMm } as const]),
      ...(widthMm === undefined ? [] : [{ mode: 'soften', profile: flags.softProfile, widthMm } as const]),
    ],
  };
}

function coilSettings(
  flags: RunFlags,
  attach: (path: string) => Attachment,
): NonNullable<SettingsInput['shim']>['coils'] {
  const [fitted, following] = [flags.coil, flags.coilRiro ?? flags.coil].map((paths) =>
    coilPaths(paths).map(({ profiles, constraints }) => ({
      profiles: attach(profiles),
      constraints: attach(constraints),
    })),
  );
  const isAmong = (coils: typeof fitted, { profiles, constraints }: (typeof fitted)[number]): boolean =>
    coils.some((coil) => coil.profiles.hash === profiles.hash && coil.constraints.hash === constraints.hash);
  return [
    ...fitted.map((coil, index) => ({
      ...coil,
      isStatic: flags.staticCoils?.includes(index),
      terms: isAmong(following, coil) ? ('both' as const) : ('static' as const),
    })),
    ...following
      .filter((coil) => !isAmong(fitted, coil))
      .map((coil) => ({ ...coil, terms: 'respiratory' as const })),
  ];
}

export async function run(folder: string, flags: RunFlags): Promise<void> {
  const store = memoryStore();
  const attach = (path: string): Attachment => ({ name: basename(path), hash: store.put(readBytes(path)) });
  const attachIf = (path: string | undefined): Attachment | undefined =>
    path === undefined ? undefined : attach(path);
  const scanner = flags.scanner === undefined ? undefined : readScannerProfile(flags.scanner);
  const settings: SettingsInput = {
    fieldMap: {
      scanners: scanner && [scanner],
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
      coils: coilSettings(flags, attach),
      realtime:
        flags.resp === undefined
          ? undefined
          : {
              log: flags.resp === 'auto' ? undefined : attach(flags.resp),
              offsetMs: flags.timeOffset,
              timing: flags.timing,
              orders: flags.scannerCoilOrderRiro?.slice(),
            },
      scannerConstraints: attachIf(flags.scannerCoilConstraints),
      offChannels: flags.offChannels?.slice(),
      offChannelValues: attachIf(flags.offChannelsValues),
    },
    export: { ...fileSettings(flags), maxIntensitySeries: flags.maxIntensity },
  };
  const { fieldMap, shim, files, warnings } = await withProgress((task) =>
    runShim(folder, settings, { ...task, store, dcm2niixPath: flags.dcm2niix }),
  );
  if (scanner) checkIsScannerOf(scanner, fieldMap);
  writeFiles(flags.output, files);
  const fate = flags.keepUnreliable ? 'kept' : 'left out';
  console.log(
    `Field map: series ${fieldMap.id}, ${counted(fieldMap.measuredVoxels, 'voxel')}; ${fieldMap.unreliableVoxels} unreliable, ${fate}\n`,
  );
  printShim(shim);
  printWarnings(warnings);
  printWritten(files, flags.output);
}

export function demo(name: Demo, flags: RunFlags): Promise<void> {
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
    run(folder, name === 'breathing' ? { ...flags, ...breathing } : flags),
  );
}
