import { dot, type Vec3 } from './affine.ts';

/** In RAS. */
export interface OrientedBox {
  readonly centreMm: Vec3;
  readonly sizeMm: Vec3;
  /** Unit vectors along its edges. By default, the patient's axes. */
  readonly axes?: readonly [Vec3, Vec3, Vec3];
}

/** Whether the numbers that a file gave make a box: finite, with a volume, and with edges at right angles. */
export function isBox({ centreMm, sizeMm, axes }: Required<OrientedBox>): boolean {
  return (
    axes.every(
      (axis, n) => Math.abs(dot(axis, axis) - 1) < 0.01 && Math.abs(dot(axis, axes[(n + 1) % 3])) < 0.01,
    ) &&
    sizeMm.every((mm) => mm > 0) &&
    centreMm.every(Number.isFinite)
  );
}
