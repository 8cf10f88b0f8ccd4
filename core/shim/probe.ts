/** The field and every channel at some points that need not be the mask's voxels, to see what a shim does there. */
import { invert, transformPoints } from '../image/affine.ts';
import { range } from '../lists.ts';
import type { Changes } from './guard.ts';
import type { ShimLayout, ShimProblem } from './problem.ts';
import { bySlice } from './slices.ts';

export interface Probe {
  readonly beforeHz: Float64Array;
  readonly columns: readonly Float64Array[];
  /** The slice group whose shim acts on each point. */
  readonly groups: Int32Array;
  /** Which of the given points these are. */
  readonly points: Int32Array;
}

/** Leaves out the points without a field and, of a slice-wise shim, those beyond the slices. */
export function probeAt(
  { coils }: Pick<ShimProblem, 'coils'>,
  { target, groups }: Pick<ShimLayout, 'target' | 'groups'>,
  positionsMm: Float64Array,
  fieldHz: Float64Array,
): Probe {
  const [indices, groupOf] = [
    transformPoints(invert(target.affine), positionsMm),
    bySlice(groups, range(groups.length)),
  ];
  const all = Int32Array.from(fieldHz, (hz, n) =>
    Number.isFinite(hz) ? (groups.length > 1 ? (groupOf[Math.round(indices[3 * n + 2])] ?? -1) : 0) : -1,
  );
  const keptMm = positionsMm.filter((_, at) => all[Math.floor(at / 3)] >= 0);
  return {
    beforeHz: fieldHz.filter((_, n) => all[n] >= 0),
    columns: coils.flatMap((coil) => coil.fieldsAt(keptMm)),
    groups: all.filter((group) => group >= 0),
    points: all.map((_, n) => n).filter((n) => all[n] >= 0),
  };
}

export function shimmedAt({ beforeHz, columns, groups }: Probe, changes: Changes): Float64Array {
  const afterHz = beforeHz.slice();
  columns.forEach((column, j) => {
    for (let n = 0; n < afterHz.length; n++) afterHz[n] += changes[groups[n]][j] * column[n];
  });
  return afterHz;
}
