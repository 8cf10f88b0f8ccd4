/** A table's first order, turned between the shim axes and a target's read, phase and slice. */
import { basisOf } from '../coils/bases.ts';
import type { GradientAxes } from '../coils/gradient-system.ts';
import { InputError } from '../errors.ts';
import { dot, transform, vec3 } from '../image/affine.ts';
import { counted } from '../lists.ts';
import type { CoordinateSystem } from '../shim/coordinate-systems.ts';

/** By the width of a Siemens table of orders 0 or 1 up to 1, 2 or 3, the column of X. */
const FIRST_COLUMN = new Map([
  [3, 0],
  [8, 0],
  [12, 0],
  [4, 1],
  [9, 1],
  [13, 1],
]);

/** @param to the system that the rows are not in yet */
export function turnedTo(
  to: CoordinateSystem,
  { name, rows }: { readonly name: string; readonly rows: readonly (readonly number[])[] },
  { frequency, phase, slice }: GradientAxes,
): number[][] {
  const first = FIRST_COLUMN.get(rows[0].length);
  if (first === undefined)
    throw new InputError(
      `${name} has ${counted(rows[0].length, 'channel')}, so its first order cannot be found. Give a scanner's table of whole orders: 4, 9 or 13 channels with f0, or 3, 8 or 12 without.`,
    );
  const axes = [frequency, phase, slice].map((axis) => transform(basisOf('Siemens').shimFromMagnet, axis));
  const matrix = to === 'gradient-cs' ? axes : axes.map((_, j) => vec3((axis) => axes[axis][j]));
  return rows.map((row) => {
    const gradient = vec3((j) => row[first + j]);
    return row.toSpliced(first, 3, ...matrix.map((weights) => dot(weights, gradient)));
  });
}
