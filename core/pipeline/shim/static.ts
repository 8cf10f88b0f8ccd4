import type { BasisName, BasisOptions } from '../../coils/bases.ts';
import { channelIndices, channelsOf, type Coil } from '../../coils/coil.ts';
import { mounted } from '../../coils/mounting.ts';
import { isocentreMm, poseOf } from '../../coils/pose.ts';
import type { ScannerProfile } from '../../coils/profile.ts';
import { type Scanner, scannerOf } from '../../coils/scanner.ts';
import { InputError } from '../../errors.ts';
import type { Constraints } from '../../formats/constraints.ts';
import { safeFileName } from '../../formats/file-names.ts';
import type { Scan } from '../../formats/scan.ts';
import { type Described, echoTimeS, numberOf, numbersOf, textOf } from '../../formats/sidecar.ts';
import { distance, voxelSizeMm } from '../../image/affine.ts';
import { gridOf, type Volume } from '../../image/volume.ts';
import { inWords, unique } from '../../lists.ts';
import type { Objective } from '../../shim/objective.ts';
import type { ShimProblem } from '../../shim/problem.ts';
import { signalLossOf } from '../../shim/signal-loss.ts';
import { sliceGroups, type SliceMode } from '../../shim/slices.ts';
import { solveStaticShim, type StaticShim } from '../../shim/static.ts';
import type { Method } from '../settings/choices.ts';
import type { ShimOutcome, Target } from './outcome.ts';

export interface ShimRequest
  extends
    Partial<Objective>,
    BasisOptions,
    Pick<ShimProblem, 'mask' | 'dilationKernel' | 'dilationShape' | 'offChannels'> {
  readonly fieldMap: Described & { readonly fieldHz: Volume };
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
}

/** A request, checked and put in the solver's terms. */
export interface ShimPlan {
  readonly problem: ShimProblem;
  readonly scanner?: Scanner;
  readonly target: Target;
  readonly warnings: readonly string[];
}

export function targetFrom({ name, sidecar, image }: Scan): Target {
  return { name, sidecar, grid: gridOf(image), axes: image.axes };
}

/** The coils of a request, custom ones first. */
export function hardwareOf(
  request: ShimRequest,
  warn: (message: string) => void = () => undefined,
): { coils: readonly Coil[]; scanner?: Scanner } {
  const { fieldMap, orders, scannerConstraints: constraints } = request;
  const customCoils = (request.customCoils ?? []).map((coil) =>
    coil.mounting ? mounted(coil, coil.mounting, poseOf(fieldMap, warn)) : coil,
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
  const warnings: string[] = [];
  if (request.target) checkTarget(fieldMap, target, (message) => warnings.push(message));

  const { coils, scanner } = hardwareOf(request, (message) => warnings.push(message));
  warnings.push(...coils.flatMap(({ note }) => note ?? []));
  const staticChannels = channelIndices(coils).flatMap((indices, c) =>
    indices.filter((_, j) =>
      coils[c].kind === 'custom'
        ? staticCoils.includes(c)
        : coils[c].channels[j].canSwitch === false || staticOrders.includes(coils[c].channels[j].order ?? -1),
    ),
  );

  const ignoreLimits = request.method === 'pseudo_inverse';
  const { criterion = 'mse', regularisation = 0, signalLoss } = request;
  if (ignoreLimits && regularisation > 0)
    warnings.push('pseudo_inverse has no regularisation, so the factor is not used.');
  const groups = sliceGroups(request.slices ?? 'volume', target.grid.shape[2], target, request.sliceFactor);
  if (unique(groups.map((slices) => slices.length)).length > 1) {
    warnings.push(
      `The slice times of ${target.name} give groups of unequal size, so they may be too coarse. Check them, or name the slice order.`,
    );
  }
  const bands = numberOf(target, 'MultibandAccelerationFactor');
  if (request.slices === 'auto' && bands !== undefined && bands > groups[0].length) {
    warnings.push(
      `${target.name} excites ${bands} slices at once, but its slice times show ${groups[0].length}: the first volume can carry those of a single-band scan. Export more volumes, or name the slice order.`,
    );
  }
  if (groups.length > 1 && target.axes.slice === undefined)
    warnings.push(`The header of ${target.name} does not name its slice axis. The third is taken.`);
  const problem = {
    ...request,
    fieldHz: fieldMap.fieldHz,
    target: target.grid,
    coils,
    groups,
    staticChannels,
    objective: { criterion, regularisation, signalLoss },
    ignoreLimits,
  };
  const held = channelsOf(coils).filter(
    ({ canSwitch, order = 0 }) => canSwitch === false && !staticOrders.includes(order),
  );
  if (groups.length > 1 && held.length > 0)
    warnings.push(
      `By the scanner's profile, ${inWords(held.map(({ name }) => name))} cannot switch between slices, and so take one value.`,
    );
  if (groups.length > 1 && switchesHigherOrders(coils, staticChannels)) {
    warnings.push(
      'Orders above the first vary from slice to slice here, which few scanners can play. Make them static (--static-orders) unless yours can.',
    );
  }
  return { problem, scanner, target, warnings };
}

/** Whether a channel above the first order is left to change, without a profile that says that it can. */
export function switchesHigherOrders(coils: readonly Coil[], still: readonly number[]): boolean {
  return channelsOf(coils).some(
    ({ order = 0, canSwitch }, index) => order >= 2 && !canSwitch && !still.includes(index),
  );
}

export function outcomeOf({ problem, scanner, target, warnings }: ShimPlan, shim: StaticShim): ShimOutcome {
  return {
    ...shim,
    scanner: scanner && {
      basis: scanner.basis,
      pose: scanner.pose,
      profile: scanner.profile,
      hasConstraintsFile: scanner.hasConstraintsFile,
      unknownBecause: scanner.unknownBecause,
    },
    target,
    signalLoss: shim.sliceGradients && signalLossOf(shim.sliceGradients, ...dephasingOf(target)),
    staticChannels: problem.staticChannels ?? [],
    warnings: unique([...(scanner?.warnings ?? []), ...warnings, ...shim.warnings]),
  };
}

function dephasingOf(target: Target): [echoTimeS: number, thicknessMm: number] {
  return [echoTimeS(target), numberOf(target, 'SliceThickness') ?? voxelSizeMm(target.grid.affine)[2]];
}

/** A field map says nothing about a target for which the patient or the table has moved. */
export function checkTarget(fieldMap: Described, target: Target, warn: (message: string) => void): void {
  if (target.axes.slice !== undefined && target.axes.slice !== 2) {
    throw new InputError(
      `The slices of ${target.name} lie along its array axis ${target.axes.slice}, not the third. Use the image as dcm2niix wrote it, without reorienting.`,
    );
  }
  checkSamePose(fieldMap, target, warn);
  const [mapShim, targetShim] = [fieldMap, target].map((scan) => numbersOf(scan, 'ShimSetting')?.join());
  if (mapShim && targetShim && mapShim !== targetShim) {
    warn(
      `The target, ${target.name}, was acquired with another shim than the field map. Changes and new values start from the field map's: ` +
        "add the changes to the field map's shim, not to the target's.",
    );
  }
}

export function checkSamePose(fieldMap: Described, target: Described, warn: (message: string) => void): void {
  if ([fieldMap, target].every((scan) => textOf(scan, 'PatientPosition'))) {
    const [mapped, planned] = [fieldMap, target].map((scan) => poseOf(scan, warn));
    if (mapped.position !== planned.position) {
      throw new InputError(
        `The patient position is ${mapped.position} in ${fieldMap.name} but ${planned.position} in ${target.name}. Use scans of one session.`,
      );
    }
    if (distance(isocentreMm(mapped), isocentreMm(planned)) > 0.05) {
      throw new InputError(
        `The table position is (${mapped.tableMm.join(', ')}) mm in ${fieldMap.name} but (${planned.tableMm.join(', ')}) mm in ${target.name}. ` +
          'Moving the table changes the field: acquire both at one table position.',
      );
    }
  }
}
