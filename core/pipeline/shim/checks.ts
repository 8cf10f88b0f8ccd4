/** Whether a target, its slices and the hardware fit the field map and each other. */
import { changeBounds, channelsOf, type Coil, type CoilInfo } from '../../coils/coil.ts';
import { isocentreMm, poseOf } from '../../coils/pose.ts';
import type { ScannerInfo } from '../../coils/scanner.ts';
import { InputError } from '../../errors.ts';
import { type Described, numberOf, numbersOf, textOf } from '../../formats/sidecar.ts';
import { multibandFactorOf, repetitionConflict, TIMING_SOURCE } from '../../formats/slice-timing.ts';
import { distance } from '../../image/affine.ts';
import { inWords, unique } from '../../lists.ts';
import { type Notice, notice, noticeIf } from '../../notice.ts';
import type { SliceGroups, SliceMode } from '../../shim/slices.ts';
import type { Target } from './outcome.ts';

/** A field map says nothing about a target for which the patient or the table has moved. */
export function checkTarget(fieldMap: Described, target: Target): Notice[] {
  if (target.axes.slice !== undefined && target.axes.slice !== 2) {
    throw new InputError(
      `The slices of ${target.name} lie along its array axis ${target.axes.slice}, not the third. Use the image as dcm2niix wrote it, without reorienting.`,
    );
  }
  const [mapShim, targetShim] = [fieldMap, target].map((scan) => numbersOf(scan, 'ShimSetting')?.join());
  return [
    ...checkSamePose(fieldMap, target),
    ...noticeIf(
      Boolean(mapShim && targetShim) && mapShim !== targetShim,
      'target-other-shim',
      `The target, ${target.name}, was acquired with another shim than the field map. Changes and new values start from the field map's: ` +
        "add the changes to the field map's shim, not to the target's.",
    ),
  ];
}

/** Refuses two scans that are not of one scanner, one patient position and one table position. */
export function checkSamePose(fieldMap: Described, target: Described): Notice[] {
  const [first, second] = [fieldMap, target].map((scan) => textOf(scan, 'DeviceSerialNumber'));
  if (first && second && first !== second)
    throw new InputError(
      `${target.name} is from another scanner (${second}) than ${fieldMap.name} (${first}). Use scans of one session.`,
    );
  if (![fieldMap, target].every((scan) => textOf(scan, 'PatientPosition'))) return [];
  const [mapped, planned] = [fieldMap, target].map((scan) => poseOf(scan, () => undefined));
  if (mapped.position !== planned.position) {
    throw new InputError(
      `The patient position is ${mapped.position} in ${fieldMap.name} but ${planned.position} in ${target.name}. Use scans of one session.`,
    );
  }
  const [isMapKnown, isTargetKnown] = [fieldMap, target].map(
    (scan) => numbersOf(scan, 'TablePosition') !== undefined,
  );
  if (!isMapKnown || !isTargetKnown)
    return noticeIf(
      isMapKnown,
      'table-position-missing',
      `${target.name} does not record the table position, which is taken to be the field map's.`,
    );
  if (distance(isocentreMm(mapped), isocentreMm(planned)) > 0.05) {
    throw new InputError(
      `The table position is (${mapped.tableMm.join(', ')}) mm in ${fieldMap.name} but (${planned.tableMm.join(', ')}) mm in ${target.name}. ` +
        'Moving the table changes the field: acquire both at one table position.',
    );
  }
  return [];
}

function checkSliceTimes(target: Target): Notice[] {
  const conflict = repetitionConflict(target, numbersOf(target, 'SliceTiming') ?? [0]);
  const source = numberOf(target, TIMING_SOURCE);
  return [
    ...noticeIf(
      conflict !== undefined,
      'slice-times-past-tr',
      `The slice times of ${target.name} may be wrong: ${conflict}. A multiband run's first volume can carry those of a single-band scan. ` +
        'Export its later volumes too, or name the slice order.',
    ),
    ...noticeIf(
      source !== undefined,
      'slice-times-from-run',
      `The slice times of ${target.name} contradict its TR or multiband factor, so those of series ${source}, later in the same run, are used.`,
    ),
  ];
}

export function checkSliceGroups(target: Target, groups: SliceGroups, mode?: SliceMode): Notice[] {
  const bands = multibandFactorOf(target);
  return [
    ...noticeIf(
      unique(groups.map((slices) => slices.length)).length > 1,
      'slice-times-coarse',
      `The slice times of ${target.name} give groups of unequal size, so they may be too coarse. Check them, or name the slice order.`,
    ),
    ...(mode === 'auto' ? checkSliceTimes(target) : []),
    ...noticeIf(
      mode !== 'auto' && groups.length > 1 && bands > 1 && groups[0].length !== bands,
      'multiband-timing',
      `${target.name} excites ${bands} slices at once, but each group has ${groups[0].length}. Set the multiband factor to ${bands}, or go by the slice times.`,
    ),
    ...noticeIf(
      groups.length > 1 && target.axes.slice === undefined,
      'slice-axis-assumed',
      `The header of ${target.name} does not name its slice axis. The third is taken.`,
    ),
  ];
}

export function checkHeldChannels(coils: readonly Coil[], staticOrders: readonly number[]): Notice[] {
  const held = channelsOf(coils).filter(
    ({ canSwitch, order = 0 }) => canSwitch === false && !staticOrders.includes(order),
  );
  return noticeIf(
    held.length > 0,
    'channels-held-static',
    `By the scanner's profile, ${inWords(held.map(({ name }) => name))} cannot switch between slices, and so take one value.`,
  );
}

/** Whether a channel above the first order is left to change, without a profile that says that it can. */
export function checkSwitching(
  coils: readonly Coil[],
  still: readonly number[],
  how: 'vary from slice to slice' | 'follow the breath',
): Notice[] {
  return noticeIf(
    channelsOf(coils).some(
      ({ order = 0, canSwitch }, index) => order >= 2 && !canSwitch && !still.includes(index),
    ),
    'higher-orders-switch',
    `Orders above the first ${how} here, which few scanners can play. Unless yours can, make them static.`,
  );
}

export function checkLimits(faults: readonly string[]): Notice[] {
  return faults.map((fault) => notice('outside-limits', `OUTSIDE THE LIMITS, DO NOT APPLY: ${fault}.`));
}

export function checkValuesInUse(scanner?: ScannerInfo): Notice[] {
  return scanner?.unknownBecause
    ? [
        notice(
          'in-use-unknown',
          `${scanner.unknownBecause} Add the changes to the values on the console and check its limits there, or type the values in use.`,
        ),
      ]
    : [];
}

/** For a static shim. */
export function checkIsAveraged(timePoints: number): Notice[] {
  return noticeIf(
    timePoints > 1,
    'time-points-averaged',
    `The field map has ${timePoints} time points. Their mean is shimmed.`,
  );
}

/** The penalty weighs each value against its channel's limits, so it spares a channel that has none. */
export function checkRegularisation(coils: readonly CoilInfo[], regularisation: number): Notice[] {
  const bounds = channelsOf(coils).map(changeBounds);
  return noticeIf(
    regularisation > 0 && !bounds.some(({ lower, upper }) => Number.isFinite(upper - lower)),
    'regularisation-unused',
    "Regularisation weighs each value against its channel's limits, and none are known, so the factor has no effect.",
  );
}
