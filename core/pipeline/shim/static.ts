import type { BasisName, BasisOptions } from '../../coils/bases.ts';
import { channelIndices, type Coil } from '../../coils/coil.ts';
import { HZ_PER_MICROTESLA } from '../../coils/harmonics.ts';
import { mounted } from '../../coils/mounting.ts';
import { nucleusOf, seenBy } from '../../coils/nucleus.ts';
import { poseOf, withTablePosition } from '../../coils/pose.ts';
import type { ScannerProfile } from '../../coils/profile.ts';
import { type Scanner, scannerOf, type ScannerOptions } from '../../coils/scanner.ts';
import { InputError } from '../../errors.ts';
import type { Constraints } from '../../formats/constraints.ts';
import { safeFileName } from '../../formats/file-names.ts';
import type { Scan } from '../../formats/scan.ts';
import { type Described, echoTimeS, numberOf } from '../../formats/sidecar.ts';
import { type Vec3, voxelSizeMm } from '../../image/affine.ts';
import type { OrientedBox } from '../../image/oriented-box.ts';
import { gridOf, type Volume } from '../../image/volume.ts';
import { product } from '../../lists.ts';
import { type Notice, notice, type Notify, withNotices } from '../../notice.ts';
import type { CoordinateSystem } from '../../shim/coordinate-systems.ts';
import { checkIsWithinReach } from '../../shim/limit-checks.ts';
import type { Objective } from '../../shim/objective.ts';
import type { ShimProblem } from '../../shim/problem.ts';
import { signalLossOf } from '../../shim/signal-loss.ts';
import { sliceGroups, type SliceMode } from '../../shim/slices.ts';
import { naturalWidthHz } from '../../shim/spectral-line.ts';
import { solveStaticShim, type StaticShim } from '../../shim/static.ts';
import { type CheckedMap, checkJumps } from '../field-map/wrap-checks.ts';
import type { Method } from '../settings/choices.ts';
import {
  checkHeldChannels,
  checkLimits,
  checkRegularisation,
  checkSliceGroups,
  checkSwitching,
  checkTarget,
  checkValuesInUse,
} from './checks.ts';
import { gradientFrameOf } from './gradient-frame.ts';
import { distortionOf, isEpi, losesSignal, mmPerHzOf } from './epi.ts';
import { withHeldChanges } from './held-changes.ts';
import type { ShimOutcome, Target } from './outcome.ts';

export interface ShimRequest
  extends
    Partial<Objective>,
    BasisOptions,
    Pick<ScannerOptions, 'inUse' | 'limits' | 'geUnits'>,
    Pick<ShimProblem, 'mask' | 'dilationKernel' | 'dilationShape' | 'offChannels' | 'surroundings'> {
  /** By default, that of the scan's field strength. */
  readonly naturalWidthHz?: number;
  /** The mask's exact shape, if that is a box. */
  readonly box?: OrientedBox;
  readonly fieldMap: CheckedMap & { readonly isGePhaseInverted?: boolean; readonly magnitude?: Volume };
  /** With an EPI as target, gives its signal loss and distortion. */
  readonly givesEpiFigures?: boolean;
  /** Changes that are set by hand, by channel name. The rest is solved around them. */
  readonly heldChanges?: Readonly<Record<string, number>>;
  /** In place of the scans' own. */
  readonly tablePositionMm?: Vec3;
  /** By default, the field map. */
  readonly target?: Target;
  readonly customCoils?: readonly Coil[];
  /** Indices into `customCoils` of those that cannot switch between slices. */
  readonly staticCoils?: readonly number[];
  /** The scanner's orders to fit; none leaves the scanner alone. */
  readonly orders: readonly number[];
  readonly staticOrders?: readonly number[];
  readonly basis?: BasisName;
  readonly profiles?: readonly ScannerProfile[];
  readonly scannerConstraints?: Constraints;
  readonly slices?: SliceMode;
  readonly sliceFactor?: number;
  readonly method?: Method;
  /** With `gradient-cs`, the first order's places in `offChannels` mean read, phase and slice. Results stay in shim axes. */
  readonly coordinateSystem?: CoordinateSystem;
}

/** A request, checked and put in the solver's terms. */
export interface ShimPlan {
  readonly problem: ShimProblem;
  readonly scanner?: Scanner;
  readonly target: Target;
  readonly fieldMap: ShimRequest['fieldMap'];
  readonly notices: readonly Notice[];
  /** How an EPI's signal is displaced, if that is asked for and known. */
  readonly mmPerHz?: Vec3;
}

export function targetFrom({ name, sidecar, image }: Scan): Target {
  return { name, sidecar, grid: gridOf(image), axes: image.axes };
}

/** The coils of a request, custom ones first. */
export function hardwareOf(
  request: ShimRequest,
  notify: Notify = () => undefined,
): { coils: readonly Coil[]; scanner?: Scanner } {
  const { orders, scannerConstraints: constraints } = request;
  const fieldMap = withTablePosition(request.fieldMap, request.tablePositionMm);
  const nucleus = nucleusOf(fieldMap);
  nucleus.notices.forEach(notify);
  const customCoils = (request.customCoils ?? []).map((coil) =>
    seenBy(nucleus, coil.mounting ? mounted(coil, coil.mounting, poseOf(fieldMap, notify)) : coil),
  );
  const names = customCoils.map(({ name }) => safeFileName(name).toLowerCase());
  const repeated = customCoils.find((_, c) => names.indexOf(names[c]) < c);
  if (repeated)
    throw new InputError(
      `Two coils are called "${repeated.name}". Give each its own name in its constraints file.`,
    );
  if (orders.length === 0) return { coils: customCoils };
  const scanner = scannerOf(fieldMap, { ...request, constraints });
  return { coils: [...customCoils, scanner.coil], scanner };
}

/** A static shim of a scanned field map: the one path behind the wizard, `shimdesk run` and `st_b0shim dynamic`. */
export function shimScans(request: ShimRequest): ShimOutcome {
  const plan = planShim(request);
  return outcomeOf(plan, solveStaticShim(plan.problem));
}

export function planShim(request: ShimRequest): ShimPlan {
  const { fieldMap, staticOrders = [], staticCoils = [] } = request;
  const target = request.target ?? {
    name: fieldMap.name,
    sidecar: fieldMap.sidecar,
    grid: gridOf(fieldMap.fieldHz),
    axes: { slice: 2 },
  };
  const notices = request.target ? checkTarget(fieldMap, target) : [];
  const { coils, scanner } = hardwareOf(request, (told) => notices.push(told));
  const staticChannels = channelIndices(coils).flatMap((indices, c) =>
    indices.filter((_, j) =>
      coils[c].kind === 'custom'
        ? staticCoils.includes(c)
        : coils[c].channels[j].canSwitch === false || staticOrders.includes(coils[c].channels[j].order ?? -1),
    ),
  );

  const ignoreLimits = request.method === 'pseudo_inverse';
  const { criterion = 'mse', regularisation = 0, stepPenalty, signalLoss } = request;

  const groups = sliceGroups(request.slices ?? 'volume', target.grid.shape[2], target, request.sliceFactor);

  const dephasingS =
    criterion === 'signal_loss'
      ? product(dephasingOf(target)) / voxelSizeMm(fieldMap.fieldHz.affine)[2]
      : undefined;

  const problem = {
    ...request,
    fieldHz: fieldMap.fieldHz,
    target: target.grid,
    coils,
    groups,
    staticChannels,
    gradientFrame:
      request.coordinateSystem === 'gradient-cs'
        ? gradientFrameOf({ ...request, coils, staticChannels }, scanner, target, (told) =>
            notices.push(told),
          )
        : undefined,

    objective: { criterion, regularisation, stepPenalty, signalLoss, bandHz: request.bandHz, dephasingS },
    offChannels: withHeldChanges(request, coils, target.grid.shape[2]),
    givesGradients: dephasingS !== undefined || (request.givesEpiFigures && losesSignal(target)),
    ignoreLimits,
    line: { naturalWidthHz: request.naturalWidthHz ?? naturalWidthHz(teslaOf(fieldMap)), box: request.box },
  };
  notices.push(
    ...coils.flatMap(({ note }) => (note ? notice('hardware-note', note) : [])),
    ...checkRegularisation(coils, regularisation),
    ...checkSliceGroups(target, groups, request.slices),
    ...(groups.length > 1
      ? [
          ...checkHeldChannels(coils, staticOrders),
          ...checkSwitching(coils, staticChannels, 'vary from slice to slice'),
        ]
      : []),
  );
  const mmPerHz = request.givesEpiFigures && isEpi(target) ? mmPerHzOf(target) : undefined;
  return { problem, scanner, target, notices, fieldMap, mmPerHz };
}

export function outcomeOf(
  { problem, scanner, target, notices, fieldMap, mmPerHz }: ShimPlan,
  shim: StaticShim,
): ShimOutcome {
  const ofScanner =
    scanner && shim.changes.map((row) => row.slice(row.length - scanner.coil.channels.length));
  return {
    ...shim,
    isGePhaseInverted: fieldMap.isGePhaseInverted,
    scanner: scanner && {
      basis: scanner.basis,
      pose: scanner.pose,
      profile: scanner.profile,
      hasConstraintsFile: scanner.hasConstraintsFile,
      unknownBecause: scanner.unknownBecause,
      unfittedInUse: scanner.unfittedInUse,
    },
    target,
    signalLoss: shim.sliceGradients && signalLossOf(shim.sliceGradients, ...dephasingOf(target)),
    distortion: mmPerHz && distortionOf(problem, shim, mmPerHz, fieldMap.magnitude),
    staticChannels: problem.staticChannels ?? [],
    ...withNotices(
      checkLimits(shim.brokenLimits),
      checkJumps(fieldMap, shim.mask),
      checkValuesInUse(scanner),
      scanner && ofScanner ? checkIsWithinReach(scanner.basis, scanner.coil.channels, ofScanner) : [],
      scanner?.notices ?? [],
      notices,
      shim.notices,
    ),
  };
}

function teslaOf(scan: Described): number | undefined {
  const megahertz = numberOf(scan, 'ImagingFrequency');
  return (
    numberOf(scan, 'MagneticFieldStrength') ||
    (megahertz ? megahertz / HZ_PER_MICROTESLA / nucleusOf(scan).ratio : undefined)
  );
}

function dephasingOf(target: Target): [echoTimeS: number, thicknessMm: number] {
  return [echoTimeS(target), numberOf(target, 'SliceThickness') ?? voxelSizeMm(target.grid.affine)[2]];
}
