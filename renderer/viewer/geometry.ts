/** Where a grid's slices lie on the screen. Positions are RAS, in mm. */
import type { Grid, IndexBox, Vec3 } from '../../electron/contract/index.ts';

export function vec3(component: (axis: number) => number): Vec3 {
  return [component(0), component(1), component(2)];
}

export function minus(a: Vec3, b: Vec3): Vec3 {
  return vec3((row) => a[row] - b[row]);
}

export function dot(a: Vec3, b: Vec3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function positionMm({ affine }: Grid, [i, j, k]: Vec3): Vec3 {
  return vec3((row) => affine[row][0] * i + affine[row][1] * j + affine[row][2] * k + affine[row][3]);
}

export function voxelSizeMm({ affine }: Grid, axis: number): number {
  return Math.hypot(...affine.map((row) => row[axis]));
}

export function axisDirection(grid: Grid, axis: number): Vec3 {
  return vec3((row) => grid.affine[row][axis] / voxelSizeMm(grid, axis));
}

export function clampToGrid({ shape }: Grid, indices: Vec3): Vec3 {
  return vec3((axis) => Math.min(shape[axis] - 1, Math.max(0, Math.round(indices[axis]))));
}

/** Fractional, and not held to the grid. */
export function indicesOf(grid: Grid, pointMm: Vec3): Vec3 {
  const fromOrigin = minus(pointMm, positionMm(grid, [0, 0, 0]));
  return vec3((axis) => dot(fromOrigin, axisDirection(grid, axis)) / voxelSizeMm(grid, axis));
}

export function offsetOf({ shape }: Grid, [i, j, k]: Vec3): number {
  return i + shape[0] * (j + shape[1] * k);
}

/** A box shrunk towards a voxel, which keeps its place on the screen. */
export function zoomed({ low, high }: IndexBox, about: Vec3, zoom: number): IndexBox {
  const towards = (corner: Vec3): Vec3 => vec3((axis) => about[axis] + (corner[axis] - about[axis]) / zoom);
  return { low: towards(low), high: towards(high) };
}

/** An array axis, and whether its index grows (1) or falls (−1) in some direction. */
export interface SignedAxis {
  readonly axis: number;
  readonly sign: number;
}

/** A view of the grid's own slices, so that voxels stay sharp even on an oblique scan. */
export interface Plane {
  readonly title: string;
  readonly right: SignedAxis;
  readonly up: SignedAxis;
  readonly across: SignedAxis;
}

const PERMUTATIONS = [
  [0, 1, 2],
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
];

/** Axial, coronal and sagittal as radiologists show them, with the patient's left on the right. That of the scan's slices comes first. */
export function planesOf(grid: Grid): Plane[] {
  const agreement = (axes: number[]): number =>
    axes.reduce((total, axis, row) => total + Math.abs(axisDirection(grid, axis)[row]), 0);
  const [best] = PERMUTATIONS.toSorted((a, b) => agreement(b) - agreement(a));
  const [right, anterior, superior] = best.map((axis, row) => ({
    axis,
    sign: Math.sign(grid.affine[row][axis]),
  }));
  const opposite = ({ axis, sign }: SignedAxis): SignedAxis => ({ axis, sign: -sign });
  return [
    { title: 'Axial', right: opposite(right), up: anterior, across: superior },
    { title: 'Coronal', right: opposite(right), up: superior, across: anterior },
    { title: 'Sagittal', right: opposite(anterior), up: superior, across: right },
  ].sort((a, b) => Number(b.across.axis === 2) - Number(a.across.axis === 2));
}

/** The patient's side towards which a direction mostly points. */
export function letterOf(direction: Vec3): string {
  const sizes = direction.map(Math.abs);
  const row = sizes.indexOf(Math.max(...sizes));
  return (direction[row] > 0 ? 'RAS' : 'LPI')[row];
}

/** The voxel at a place in one of a plane's slices; u and v are indices along its horizontal and vertical axes. */
export function inPlane({ right, up }: Plane, u: number, v: number, slice: number): Vec3 {
  return vec3((axis) => (axis === right.axis ? u : axis === up.axis ? v : slice));
}

/** The edges between a slice's voxels inside a mask and those outside, as an SVG path in (u, v). */
export function outline(grid: Grid, mask: Float32Array, plane: Plane, slice: number): string {
  const [width, height] = [grid.shape[plane.right.axis], grid.shape[plane.up.axis]];
  const inside = (u: number, v: number): boolean =>
    u >= 0 && v >= 0 && u < width && v < height && mask[offsetOf(grid, inPlane(plane, u, v, slice))] > 0;
  let path = '';
  for (let v = 0; v <= height; v++) {
    for (let u = 0; u <= width; u++) {
      if (inside(u, v) !== inside(u - 1, v)) path += `M${u - 0.5} ${v - 0.5}v1`;
      if (inside(u, v) !== inside(u, v - 1)) path += `M${u - 0.5} ${v - 0.5}h1`;
    }
  }
  return path;
}
