/** The library's functions that hand their notices to a callback, as sentences. */
import * as gradientSystem from './coils/gradient-system.ts';
import * as pose from './coils/pose.ts';
import * as phase from './fieldmap/phase.ts';
import type { EncodingAxes } from './formats/nifti-read.ts';
import type { Scan } from './formats/scan.ts';
import type { Described } from './formats/sidecar.ts';
import type { Grid } from './image/volume.ts';
import { commandWording, type Notify } from './notice.ts';
import * as timing from './shim/realtime/timing.ts';
import type { Timing } from './shim/realtime/words.ts';

type Warn = (message: string) => void;

const worded =
  (warn: Warn): Notify =>
  (told) =>
    warn(commandWording(told));

export function poseOf(scan: Described, warn: Warn): pose.PatientPose {
  return pose.poseOf(scan, worded(warn));
}

export function gradientAxesOf(
  target: Described & { grid: Grid; axes: EncodingAxes },
  warn: Warn,
): gradientSystem.GradientAxes {
  return gradientSystem.gradientAxesOf(target, worded(warn));
}

export function detectPhaseRange(scan: Scan, warn: Warn, trustRadians = false): phase.PhaseRange {
  return phase.detectPhaseRange(scan, worded(warn), trustRadians);
}

export function acquisitionTimesMs(
  scan: Described,
  counts: { readonly sliceCount: number; readonly volumeCount: number },
  when?: Timing,
  warn?: Warn,
): timing.AcquisitionTimes {
  return timing.acquisitionTimesMs(scan, counts, when, warn && worded(warn));
}
