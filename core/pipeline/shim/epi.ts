/** What a shim means for an EPI, which a lower RMS need not help. */
import { type Described, marksOf, numberOf, textOf } from '../../formats/sidecar.ts';
import { column, scaled, type Vec3 } from '../../image/affine.ts';
import { extent } from '../../image/statistics.ts';
import { finiteMask, type Grid, mapVolume, positionsOf, type Volume, voxelsOf } from '../../image/volume.ts';
import { distorted } from '../../shim/distortion.ts';
import { fieldStatistics } from '../../shim/metrics.ts';
import { probeAt, shimmedAt } from '../../shim/probe.ts';
import type { ShimProblem } from '../../shim/problem.ts';
import type { StaticShim } from '../../shim/static.ts';

export interface Displacement {
  /** Along the phase-encoding direction, on the field map's grid. */
  readonly mm: Volume;
  /** Both in the mask. */
  readonly rmsMm: number;
  readonly maxMm: number;
  /** The field map's magnitude, as the EPI would distort it. */
  readonly image?: Volume;
}

export interface Distortion {
  readonly before: Displacement;
  readonly after: Displacement;
}

export const isEpi = (scan: Described): boolean =>
  marksOf(scan, 'ScanningSequence').includes('EP') || (numberOf(scan, 'TotalReadoutTime') ?? 0) > 0.005;

/** A spin echo refocuses what a gradient across the slice dephases. */
export const losesSignal = (scan: Described): boolean =>
  isEpi(scan) &&
  !marksOf(scan, 'ScanningSequence').includes('SE') &&
  numberOf(scan, 'EchoTime') !== undefined;

/** In RAS. Undefined if the scan does not state its readout time, or the polarity of its phase encoding. */
export function mmPerHzOf(scan: Described & { readonly grid: Grid }): Vec3 | undefined {
  const [, axis, minus] = /^([ijk])(-?)$/.exec(textOf(scan, 'PhaseEncodingDirection') ?? '') ?? [];
  const readoutS = numberOf(scan, 'TotalReadoutTime');
  return axis && readoutS
    ? scaled(column(scan.grid.affine, 'ijk'.indexOf(axis)), minus ? -readoutS : readoutS)
    : undefined;
}

export function distortionOf(
  problem: ShimProblem,
  shim: StaticShim,
  mmPerHz: Vec3,
  magnitude?: Volume,
): Distortion {
  const { fieldHz, target = fieldHz } = problem;
  const voxels = voxelsOf(finiteMask(fieldHz));
  // A slice-wise prediction ends at the mask, and the picture must not tear there.
  const afterHz = mapVolume(shim.predictedHz, (hz, voxel) => (Number.isNaN(hz) ? fieldHz.data[voxel] : hz));
  const rest = voxels.filter((voxel) => Number.isNaN(shim.predictedHz.data[voxel]));
  const probe = probeAt(
    problem,
    { target, groups: shim.groups },
    positionsOf(fieldHz, rest),
    Float64Array.from(rest, (voxel) => fieldHz.data[voxel]),
  );
  shimmedAt(probe, shim.changes).forEach((hz, n) => (afterHz.data[rest[probe.points[n]]] = hz));

  const [before, after] = [fieldHz, afterHz].map((field): Displacement => {
    const mm = mapVolume(field, (hz) => hz * Math.hypot(...mmPerHz));
    const { min, max } = extent(mm.data.filter((_, voxel) => shim.mask.data[voxel] > 0));
    const rmsMm = fieldStatistics(mm.data, shim.mask.data).rmseHz;
    return {
      mm,
      rmsMm,
      maxMm: Math.max(-min, max),
      image: magnitude && distorted(magnitude, field, mmPerHz),
    };
  });
  return { before, after };
}
