/** Scans whose whole wraps or sign are hard to settle, as NIfTI files. */
import { phaseDifference } from '../../core/fieldmap/phase-difference.ts';
import { SIMULATED_HEAD } from '../../core/simulate/head.ts';
import { SIMULATED_LEGS } from '../../core/simulate/legs.ts';
import { acquireEchoes, axialGrid } from '../../core/simulate/scan.ts';
import { niftiFiles } from './nifti-scans.ts';

/** `x_phasediff.nii` and `x_magnitude1.nii`. */
export function phaseDifferenceScan(subject, grid, deltaTeS = 0.00246, sidecar = {}) {
  const [EchoTime1, EchoTime2] = [0.00246, 0.00246 + deltaTeS];
  const [first, second] = acquireEchoes(subject, {
    grid,
    echoTimesS: [EchoTime1, EchoTime2],
    snr: 100,
    seed: 1,
  });
  return [
    ...niftiFiles('x_magnitude1', first.magnitude, { ...sidecar, EchoTime: EchoTime1 }),
    ...niftiFiles('x_phasediff', phaseDifference(first.phaseRad, second.phaseRad), {
      ...sidecar,
      EchoTime1,
      EchoTime2,
    }),
  ];
}

export const HEAD_GRID = axialGrid([44, 52, 36], [4, 4, 4]);

export const headScan = (sign, grid = HEAD_GRID) =>
  phaseDifferenceScan({ ...SIMULATED_HEAD, fieldHzAt: (mm) => sign * SIMULATED_HEAD.fieldHzAt(mm) }, grid);

export const LEGS_GRID = axialGrid([48, 20, 6], [6.5, 6.5, 20]);

/** At 4.92 ms, where a wrap is 203 Hz. */
export const legsScan = (addedHzAt) =>
  phaseDifferenceScan(
    { ...SIMULATED_LEGS, fieldHzAt: (mm) => SIMULATED_LEGS.fieldHzAt(mm) + addedHzAt(mm) },
    LEGS_GRID,
    0.00492,
  );
