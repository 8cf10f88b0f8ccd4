import { dirname, isAbsolute, join } from 'node:path';
import { basisOf } from '../../coils/bases.ts';
import type { Mounting } from '../../coils/coil.ts';
import type { MeasuredProfiles } from '../../coils/measured.ts';
import { poseOf } from '../../coils/pose.ts';
import { blankProfile, findProfile } from '../../coils/profile.ts';
import { type B0Direction, placeWires, wireProfiles } from '../../coils/wires.ts';
import { InputError } from '../../errors.ts';
import { computeFieldMaps, signalMasks } from '../../fieldmap/fieldmap.ts';
import { parseCadWires } from '../../formats/cad-wires.ts';
import { type CoilConfig, parseCoilConfig, parseCoilLimits } from '../../formats/coil-config.ts';
import { imageFiles } from '../../formats/image-files.ts';
import { checkImageSize, checkLimit } from '../../formats/input-limits.ts';
import { encodeNiftiAs, encodeNiftiGz } from '../../formats/nifti-write.ts';
import type { Described } from '../../formats/sidecar.ts';
import type { Vec3 } from '../../image/affine.ts';
import { resampleMask } from '../../image/resample.ts';
import { meanVolume } from '../../image/statistics.ts';
import { maskWhere } from '../../image/volume.ts';
import { exists, readTextBytes, writeFiles } from '../../io/files.ts';
import { readMask, readNifti, readScan, readSidecar } from '../../io/scans.ts';
import { counted, range } from '../../lists.ts';
import { notice } from '../../notice.ts';
import { fieldSources } from '../../pipeline/field-map/phase-and-echo-times.ts';
import { unwrapperNamed } from '../../pipeline/field-map/step.ts';
import {
  calibrateScanner,
  checkShimStayed,
  type CurrentMap,
  measureProfiles,
} from '../../pipeline/hardware/measure-coil.ts';
import {
  coilProfileFrom,
  formatCoilConstraints,
  formatScannerProfile,
  readScannerProfile,
} from '../../pipeline/hardware/profile-files.ts';
import type { UnwrapperName } from '../../pipeline/settings/choices.ts';
import { checkCoilProfile, type CoilProfile } from '../../pipeline/settings/hardware.ts';
import { fixed } from '../../report/coefficient-files.ts';
import { deliverUnlessStopped, printNotices, type StrictFlag } from '../notices.ts';
import { niftiPath } from '../output.ts';
import { printWritten, table } from '../print.ts';
import { withProgress, withStatus } from '../progress.ts';

export interface MapFlags extends StrictFlag {
  readonly input: string;
  readonly output: string;
  readonly threshold?: number;
  readonly mask?: string;
  readonly relativePath?: string;
  readonly unwrapper: UnwrapperName;
  readonly autoscalePhase: boolean;
  readonly gaussianFilter: boolean;
  readonly sigma: number;
  readonly drift: boolean;
  readonly invertSign?: boolean;
  readonly fixedTo?: Mounting['fixedTo'];
}

export type CalibrateFlags = MapFlags & { readonly scanner?: string };

interface LimitFlags {
  readonly min: number;
  readonly max: number;
  readonly output: string;
}

export interface CadFlags extends LimitFlags, Pick<MapFlags, 'input' | 'fixedTo'> {
  readonly fmap: string;
  readonly offset?: Vec3;
  readonly flip?: Vec3;
  readonly b0: B0Direction;
  readonly coil_name: string;
  readonly max_sum?: number;
}

export interface ConstraintFlags extends LimitFlags {
  readonly channels: number;
  readonly maxSum: number;
  readonly name: string;
  readonly units: string;
}

function evenCoil(count: number, { min, max }: LimitFlags, rest: Partial<CoilProfile>): CoilProfile {
  if (min >= max)
    throw new InputError(`The minimum, ${min}, is not below the maximum, ${max}. Correct --min or --max.`);
  checkLimit('channels', count, 'The coil');
  return checkCoilProfile({ limits: range(count).map(() => [min, max]), ...rest });
}

const mountingIn = (scan: Described, fixedTo?: Mounting['fixedTo']): Mounting | undefined =>
  fixedTo && { fixedTo, ...poseOf(scan, (told) => printNotices([told])) };

export function constraintFile(flags: ConstraintFlags): void {
  const coil = evenCoil(flags.channels, flags, {
    name: flags.name,
    unit: flags.units,
    totalLimit: flags.maxSum,
  });
  writeFiles('', new Map([[flags.output, formatCoilConstraints(coil)]]));
  console.log(`Wrote ${flags.output}`);
}

export function fromCad(flags: CadFlags): void {
  const { flip = [1, 1, 1], offset = [0, 0, 0], coil_name: name } = flags;
  if (flip.includes(0))
    throw new InputError('A flip of 0 would flatten the coil. Give 1 or -1 for each axis.');
  const wires = placeWires(parseCadWires(readTextBytes(flags.input), flags.input), flip, offset);
  const mounting = mountingIn({ name: flags.fmap, sidecar: readSidecar(flags.fmap) ?? {} }, flags.fixedTo);
  const coil = evenCoil(wires.length, flags, { name, totalLimit: flags.max_sum ?? wires.length, mounting });
  const grid = readNifti(flags.fmap);
  checkImageSize([...grid.shape, wires.length], `The coil of ${flags.input}`);
  const profiles = withStatus('Computing the fields', () => wireProfiles(wires, grid, flags.b0));
  const files = new Map<string, string | Uint8Array>([
    [`${name}_coil_profiles.nii.gz`, encodeNiftiGz(profiles)],
    [`${name}_coil_constraints.json`, formatCoilConstraints(coil)],
  ]);
  writeFiles(flags.output, files);
  console.log(`${counted(wires.length, 'channel')}, for B0 towards the ${flags.b0}.`);
  printNotices([
    notice(
      'unverified-on-hardware',
      'The sign follows from the winding and from where B0 points (--b0). Confirm it with one measured map.',
    ),
  ]);
  printWritten(files, flags.output);
}

/** A path that is not found from here is looked for beside the list. */
function pathOf(listed: string, { relativePath, input }: MapFlags): string {
  const path = process.platform === 'win32' ? listed : listed.replaceAll('\\', '/');
  if (isAbsolute(path)) return path;
  if (relativePath !== undefined) return join(relativePath, path);
  return exists(path) ? path : join(dirname(input), path);
}

async function mapsOf(config: CoilConfig, flags: MapFlags): Promise<CurrentMap[]> {
  const maps: CurrentMap[] = [];

  const given = flags.mask === undefined ? undefined : readMask(flags.mask);
  for (const { phases, magnitudes: paths, ...setting } of config.maps) {
    const scans = phases.map((path) => readScan(pathOf(path, flags)));
    const magnitudes = paths
      .map((listed) => pathOf(listed, flags))
      .map((name) => ({ name, image: readNifti(name), sidecar: {} }));
    const facts = {
      phaseRange: flags.autoscalePhase ? undefined : ('radians' as const),
      invertSign: flags.invertSign,
    };
    const { timePoints, echoTimesS, notices } = fieldSources({ kind: 'phase', scans, magnitudes }, facts);
    const brightness = meanVolume(magnitudes.flatMap(({ image }) => image.volumes));
    const masks = given
      ? [maskWhere(resampleMask(given, brightness), Boolean)]
      : signalMasks([brightness], flags.threshold);
    const frames = await withProgress(
      ({ signal }) =>
        computeFieldMaps(timePoints, {
          masks,
          unwrapper: unwrapperNamed(flags.unwrapper, { signal }),
          sigmaVoxels: flags.gaussianFilter ? flags.sigma : 0,
        }),
      `Map ${maps.length + 1} of ${config.maps.length}`,
    );
    if (maps.length === 0) printNotices(notices);
    maps.push({
      ...setting,
      name: scans[0].name,
      sidecar: scans[0].sidecar,
      echoTimesS,
      fieldHz: meanVolume(frames.map(({ fieldHz }) => fieldHz)),
    });
  }

  return maps;
}

function printFits(names: readonly string[], { channels, drift }: MeasuredProfiles): void {
  const rows = channels.map(({ isDead, rmsHzPerUnit, rSquared, residualHz }, c) =>
    isDead
      ? [names[c], 'dead', '', '']
      : [names[c], rmsHzPerUnit.toPrecision(4), rSquared?.toFixed(4) ?? '', residualHz?.toFixed(2) ?? ''],
  );
  console.log(table([['channel', 'RMS, Hz per unit', 'R²', 'residual, Hz'], ...rows]));
  if (drift.hz.length > 1)
    console.log(`The frequency drifted over ${fixed(Math.max(...drift.hz) - Math.min(...drift.hz), 1)} Hz.`);
}

export async function fromFieldMaps(flags: MapFlags): Promise<void> {
  const path = niftiPath(flags.output, 'coil_profiles.nii.gz');
  const bytes = readTextBytes(flags.input);
  const config = parseCoilConfig(bytes, flags.input);
  const coil = coilProfileFrom(parseCoilLimits(bytes, flags.input, config));
  const maps = await mapsOf(config, flags);
  const names = range(config.channelCount).map(String);
  const measured = measureProfiles(names, maps, flags.drift);
  const profiles = measured.channels.map(({ profile }) => profile);
  const mounting = mountingIn(maps[0], flags.fixedTo) ?? coil.mounting;
  const files = new Map([
    ...imageFiles(path, encodeNiftiAs(path, profiles), maps[0].sidecar),
    [join(dirname(path), `${coil.name}_constraints.json`), formatCoilConstraints({ ...coil, mounting })],
  ]);
  if (flags.mask === undefined)
    files.set(join(dirname(path), 'mask.nii.gz'), encodeNiftiGz(maskWhere(profiles[0], Number.isFinite)));
  deliverUnlessStopped(flags, [...checkShimStayed(maps), ...measured.notices], () => {
    writeFiles('', files);
    printFits(names, measured);
    printWritten(files, dirname(path));
  });
}

export async function calibrate(flags: CalibrateFlags): Promise<void> {
  const config = parseCoilConfig(readTextBytes(flags.input), flags.input);
  const scan = readScan(pathOf(config.maps[0].phases[0], flags));
  const start =
    flags.scanner === undefined
      ? (findProfile(scan) ?? blankProfile(scan))
      : readScannerProfile(flags.scanner);
  const usual = basisOf(start.vendor, start).channels.slice(1);
  const names = config.channelNames ?? range(config.channelCount).map((c) => usual.at(c)?.name ?? String(c));
  const measured = measureProfiles(
    names,
    await mapsOf(config, { ...flags, invertSign: start.invertsPhase ?? start.vendor === 'GE' }),
    flags.drift,
  );
  const { profile, responses, notices } = calibrateScanner(start, names, measured, scan);
  writeFiles('', new Map([[flags.output, formatScannerProfile(profile)]]));
  const rows = responses.map(({ name, gain, shares, unexplained }) => {
    const [term, share] = Object.entries(shares)
      .filter(([other]) => other !== name)
      .sort(([, a], [, b]) => Math.abs(b) - Math.abs(a))[0];
    return [name, fixed(gain, 3), `${fixed(100 * share, 1)} % ${term}`, `${fixed(100 * unexplained, 1)} %`];
  });
  console.log(table([['channel', 'gain', 'largest cross term', 'unexplained'], ...rows]));
  printNotices(measured.notices, notices);
  console.log(`\nWrote ${flags.output}`);
}
