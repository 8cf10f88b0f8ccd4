import type { Coil } from '../../coils/coil.ts';
import { customCoil } from '../../coils/custom.ts';
import { hasGePhaseSign } from '../../coils/ge.ts';
import type { ScannerProfile } from '../../coils/profile.ts';
import { encodeResultGz } from '../../formats/nifti-result.ts';
import type { Scan } from '../../formats/scan.ts';
import { vendorOf } from '../../formats/sidecar.ts';
import { meanVolume } from '../../image/statistics.ts';
import { mapVolume, maskWhere, type Volume } from '../../image/volume.ts';
import { readBytes, writeFiles } from '../../io/files.ts';
import {
  readConstraints,
  readMask,
  readNifti,
  readNumberTable,
  readRespiratoryLog,
  readScan,
} from '../../io/scans.ts';
import { type Notice, noticeIf } from '../../notice.ts';
import { debugFiles, shimFiles } from '../../pipeline/export/shim-files.ts';
import { readyMapHz } from '../../pipeline/field-map/ready-map.ts';
import { checkSign } from '../../pipeline/field-map/sign-check.ts';
import { checkRegionsInStep } from '../../pipeline/field-map/wrap-checks.ts';
import { checkIsAveraged } from '../../pipeline/shim/checks.ts';
import { gradientShim } from '../../pipeline/shim/gradient-method.ts';
import type { ShimOutcome } from '../../pipeline/shim/outcome.ts';
import { realtimeShimScans, withAllHardware } from '../../pipeline/shim/realtime.ts';
import { hardwareOf, type ShimRequest, shimScans, targetFrom } from '../../pipeline/shim/static.ts';
import { deliverUnlessStopped, type StrictFlag } from '../notices.ts';
import { printShim, printWritten } from '../print.ts';
import { withStatus } from '../progress.ts';
import type { ClockFlags, RealtimeFlags } from '../realtime-flags.ts';
import { coilPaths, fileSettings, fitSettings, type ShimFlags } from '../shim-flags.ts';

export interface ScanFlags extends StrictFlag {
  readonly fmap: string;
  readonly target: string;
  readonly output: string;
}

export interface DynamicFlags extends ScanFlags, ShimFlags {
  readonly mask?: string;
  readonly scannerCoilOrder?: readonly number[];
  readonly verbose: 'info' | 'debug';
}

interface LogFlags {
  readonly resp: string;
  readonly maskStatic?: string;
}

export type RealtimeDynamicFlags = DynamicFlags & RealtimeFlags & LogFlags;
export type GradientFlags = ScanFlags & ClockFlags & LogFlags;

const maskIn = (path?: string): Volume | undefined => (path === undefined ? undefined : readMask(path));

const coilsIn = (paths?: readonly string[]): Coil[] =>
  coilPaths(paths).map(({ profiles, constraints }) =>
    customCoil(readNifti(profiles), readConstraints(constraints), profiles),
  );

/** The checks of a profile are only loaded for one. */
async function profileFor(map: Scan, path?: string): Promise<ScannerProfile | undefined> {
  if (path === undefined) return undefined;
  const { checkIsScannerOf, readScannerProfile } = await import('../../pipeline/hardware/profile-files.ts');
  const profile = readScannerProfile(path);
  checkIsScannerOf(profile, map);
  return profile;
}

async function readRequest(
  flags: DynamicFlags,
): Promise<{ request: ShimRequest; frames: Volume[]; target: Scan }> {
  const [given, target] = [readScan(flags.fmap), readScan(flags.target)];
  const profile = await profileFor(given, flags.scanner);
  // A profile brings the console's axes, which need the field's own sign.
  const isGePhaseInverted =
    profile?.vendor === 'GE' && hasGePhaseSign(given, true) && profile.invertsPhase !== false;
  const map = isGePhaseInverted ? { ...given, sidecar: { ...given.sidecar, PhaseInverted: true } } : given;
  const frames = readyMapHz(map).map((frame) => (isGePhaseInverted ? mapVolume(frame, (hz) => -hz) : frame));
  const request = {
    ...fitSettings(flags, flags.scannerCoilOrder ?? []),
    fieldMap: { ...map, fieldHz: meanVolume(frames), isGePhaseInverted },
    inUse: flags.inUse,
    tablePositionMm: flags.tablePosition,
    target: targetFrom(target),
    mask: maskIn(flags.mask),
    basis: flags.basis ?? profile?.vendor ?? vendorOf(map) ?? 'generic',
    profiles: profile && [profile],
    customCoils: coilsIn(flags.coil),
    staticCoils: flags.staticCoils,
    scannerConstraints:
      flags.scannerCoilConstraints === undefined ? undefined : readConstraints(flags.scannerCoilConstraints),
    offChannels: flags.offChannels && {
      indices: flags.offChannels,
      changes: flags.offChannelsValues === undefined ? undefined : readNumberTable(flags.offChannelsValues),
    },
  };
  return { request, frames, target };
}

function deliver(
  flags: DynamicFlags,
  request: ShimRequest,
  target: Scan,
  shim: ShimOutcome,
  more: readonly Notice[] = [],
): void {
  const written = withStatus('Making the files', () => shimFiles(request, shim, fileSettings(flags)));
  const files = new Map([
    ...written.files,
    ...(flags.verbose === 'debug'
      ? debugFiles(request.fieldMap.fieldHz, hardwareOf(request).coils, shim)
      : []),
  ]);
  if (!request.mask)
    files.set('mask_target.nii.gz', encodeResultGz(maskWhere(target.image.volumes[0], () => true)));
  const { fieldMap } = request;
  const ofMap = [
    ...checkRegionsInStep(fieldMap, shim.mask),
    // A map with the sign of GE's phase is meant for Shimming Toolbox's axes, and has a notice of its own.
    ...(hasGePhaseSign(fieldMap, true)
      ? []
      : checkSign(fieldMap, target.image.volumes[0], request.mask && shim.mask)),
  ];
  deliverUnlessStopped(
    flags,
    [...more, ...ofMap, ...checkOrdersAreWhole(request.orders), ...written.notices],
    () => {
      writeFiles(flags.output, files);
      printShim(shim);
      printWritten(files, flags.output);
    },
  );
}

function checkOrdersAreWhole(orders: readonly number[]): Notice[] {
  return noticeIf(
    orders.some((order, index) => order !== index),
    'orders-skipped',
    `Of the scanner's orders, only ${orders.join(', ')} ${orders.length > 1 ? 'are' : 'is'} fitted. An order does not include those below it.`,
  );
}

export async function dynamic(flags: DynamicFlags): Promise<void> {
  const { request, frames, target } = await readRequest(flags);
  const shim = withStatus('Shimming', () => shimScans(request));
  deliver(flags, request, target, shim, checkIsAveraged(frames.length));
}

export async function realtimeDynamic(flags: RealtimeDynamicFlags): Promise<void> {
  const { request, frames, target } = await readRequest({ ...flags, mask: flags.maskStatic });
  // The same files under both flags are one coil, on one amplifier.
  const sameAs = (other: { profiles: string; constraints: string }): Coil | undefined =>
    request.customCoils?.find((_, c) =>
      (['profiles', 'constraints'] as const).every((key) =>
        Buffer.from(readBytes(coilPaths(flags.coil)[c][key])).equals(readBytes(other[key])),
      ),
    );
  const realtime = {
    ...request,
    fieldMap: { ...request.fieldMap, frames },
    log: readRespiratoryLog(flags.resp),
    offsetMs: flags.timeOffset,
    timing: flags.timing,
    respiratoryMask: maskIn(flags.maskRiro),
    respiratoryOrders: flags.scannerCoilOrderRiro,
    respiratoryCoils:
      flags.coilRiro &&
      coilPaths(flags.coilRiro).map(
        (paths) => sameAs(paths) ?? coilsIn([paths.profiles, paths.constraints])[0],
      ),
  };
  const shim = withStatus('Shimming', () => realtimeShimScans(realtime));
  deliver(flags, withAllHardware(realtime), target, shim);
}

export function gradientRealtime(flags: GradientFlags): void {
  const map = readScan(flags.fmap);
  const { files, notices } = gradientShim({
    fieldMap: { ...map, frames: readyMapHz(map) },
    target: targetFrom(readScan(flags.target)),
    log: readRespiratoryLog(flags.resp),
    offsetMs: flags.timeOffset,
    timing: flags.timing,
    mask: maskIn(flags.maskStatic),
    respiratoryMask: maskIn(flags.maskRiro),
  });
  deliverUnlessStopped(flags, notices, () => {
    writeFiles(flags.output, files);
    printWritten(files, flags.output);
  });
}
