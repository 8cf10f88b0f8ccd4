import { dot, type Vec3, vec3 } from './affine.ts';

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

/** The patient's axes, turned about right, then anterior, then superior. */
export function turnedAxes(anglesDeg: Vec3): [Vec3, Vec3, Vec3] {
  const turned = (vector: Vec3, axis: number): Vec3 => {
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    const [cos, sin] = [Math.cos, Math.sin].map((wave) => wave((anglesDeg[axis] * Math.PI) / 180));
    return vec3((n) =>
      n === u ? cos * vector[u] - sin * vector[v] : n === v ? sin * vector[u] + cos * vector[v] : vector[n],
    );
  };
  const edge = (along: number): Vec3 =>
    [0, 1, 2].reduce(
      turned,
      vec3((n) => Number(n === along)),
    );
  return [edge(0), edge(1), edge(2)];
}
