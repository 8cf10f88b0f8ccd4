/** From the flags of `shimdesk run` to the five steps' settings. */
import type { PatientPosition } from '../../coils/pose.ts';
import { isNiftiName } from '../../formats/file-names.ts';
import { niftiMrs } from '../../formats/nifti-mrs.ts';
import { readBytes } from '../../io/files.ts';
import { logSidecars } from '../../io/log-sidecars.ts';
import { readScannerProfile } from '../../pipeline/hardware/profile-files.ts';
import { readPlacedVoxel } from '../../pipeline/import/spectroscopy.ts';
import type { MapUnit, PracticeRescan, Role } from '../../pipeline/settings/choices.ts';
import type { Attachment, MaskShapeInput } from '../../pipeline/settings/mask.ts';
import type { SettingsInput } from '../../pipeline/settings/schema.ts';
import type { FieldMapFlags } from '../field-map-flags.ts';
import type { MaskFlags } from '../mask-flags.ts';
import type { RealtimeFlags } from '../realtime-flags.ts';
import { coilPaths, fileSettings, fitSettings, type ShimFlags } from '../shim-flags.ts';

export interface RunFlags extends ShimFlags, FieldMapFlags, MaskFlags, RealtimeFlags {
  readonly resp?: string;
  readonly role?: Readonly<Record<string, Role>>;
  readonly mapUnit?: MapUnit;
  readonly patientPosition?: PatientPosition;
  readonly signalThreshold?: number;
  readonly sigma: number;
  readonly keepUnreliable?: boolean;
  readonly output: string;
  readonly fieldmap?: string;
  readonly target?: string;
  readonly preset?: string;
  readonly dicom?: boolean;
  /** Of the demo. */
  readonly rescan?: PracticeRescan;
  readonly orders?: readonly number[];
  readonly dcm2niix?: string;
  readonly maxIntensity?: string;
  readonly hold?: Record<string, number>;
  readonly protect?: number;
  readonly protectMask?: string;
  readonly naturalWidth?: number;
}

/** In per cent, where only the protected mask is given. */
const USUAL_PROTECTION = 6;

function maskSettings(flags: RunFlags, attach: (path: string) => Attachment): SettingsInput['mask'] {
  const { mask = { kind: 'brain' }, maskGrow: byMm, maskSoften: widthMm } = flags;
  const shapeOf = (): MaskShapeInput => {
    if (typeof mask === 'string')
      return isNiftiName(mask) && !niftiMrs(readBytes(mask))
        ? { kind: 'file', file: attach(mask) }
        : { kind: 'voxel', ...readPlacedVoxel(mask) };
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

function logSettings(
  path: string,
  attach: (path: string) => Attachment,
): Attachment & { sidecars?: Attachment[] } {
  const sidecars = logSidecars(path).map((sidecar) => attach(sidecar));
  return { ...attach(path), ...(sidecars.length > 0 && { sidecars }) };
}

export function runSettings(flags: RunFlags, attach: (path: string) => Attachment): SettingsInput {
  const attachIf = (path: string | undefined): Attachment | undefined =>
    path === undefined ? undefined : attach(path);
  return {
    fieldMap: {
      scanners: flags.scanner === undefined ? undefined : [readScannerProfile(flags.scanner)],
      series: flags.fieldmap,
      roles: flags.role,
      echoTimesS: flags.echoTimes,
      phaseRange: flags.phaseRange,
      mapUnit: flags.mapUnit,
      invertSign: flags.invertSign,
      addedWraps: flags.addWraps,
      patientPosition: flags.patientPosition,
      threshold: flags.signalThreshold,
      unwrapper: flags.unwrapper,
      bySlice: flags['2d'],
      readout: flags.readout,
      fat: flags.fat,
      sigmaVoxels: flags.sigma,
      keepUnreliable: flags.keepUnreliable,
    },
    mask: maskSettings(flags, attach),
    shim: {
      ...fitSettings(flags, flags.orders ?? []),
      target: flags.target,
      protect:
        (flags.protect ?? flags.protectMask) === undefined
          ? undefined
          : { percent: flags.protect ?? USUAL_PROTECTION, mask: attachIf(flags.protectMask) },
      naturalWidthHz: flags.naturalWidth,
      held: flags.hold && { changes: flags.hold },
      inUse: flags.inUse && { values: flags.inUse },
      table: flags.tablePosition && { positionMm: flags.tablePosition },
      coils: coilSettings(flags, attach),
      realtime:
        flags.resp === undefined
          ? undefined
          : {
              log: flags.resp === 'auto' ? undefined : logSettings(flags.resp, attach),
              offsetMs: flags.timeOffset,
              timing: flags.timing,
              orders: flags.scannerCoilOrderRiro?.slice(),
            },
      scannerConstraints: attachIf(flags.scannerCoilConstraints),
      offChannels: flags.offChannels?.slice(),
      offChannelValues: attachIf(flags.offChannelsValues),
    },
    export: { ...fileSettings(flags), maxIntensitySeries: flags.maxIntensity, dicom: flags.dicom },
  };
}
