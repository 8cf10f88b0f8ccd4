/** Where a grid's slices lie on the screen. Positions are RAS, in mm. */
import type { Grid, Vec3 } from '../../electron/contract/index.ts';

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

/** An array axis, and whether its index grows (1) or falls (−1) in some direction. */
export interface SignedAxis {
  readonly axis: number;
  readonly sign: number;
  /** The patient's axis along which it most nearly runs. */
  readonly row: number;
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
    row,
  }));
  const opposite = (along: SignedAxis): SignedAxis => ({ ...along, sign: -along.sign });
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

/** The planes that are worth a view. Across a map of very few slices there is only a line to see. */
export function planesToShow(grid: Grid): Plane[] {
  const planes = planesOf(grid);
  const shown = planes.filter(({ right, up }) => Math.min(grid.shape[right.axis], grid.shape[up.axis]) > 3);
  return shown.length > 0 ? shown : planes.slice(0, 1);
}

/**
 * The border of a mask in a slice, as an SVG path in (u, v).
 *
 * @param isSmooth cuts the voxels' corners, by marching squares
 */
export function outline(
  grid: Grid,
  mask: Float32Array,
  plane: Plane,
  slice: number,
  isSmooth: boolean,
): string {
  const [width, height] = [grid.shape[plane.right.axis], grid.shape[plane.up.axis]];
  const [first, alongU, alongV] = [
    inPlane(plane, 0, 0, slice),
    inPlane(plane, 1, 0, 0),
    inPlane(plane, 0, 1, 0),
  ].map((at) => offsetOf(grid, at));
  const inside = (u: number, v: number): boolean =>
    u >= 0 && v >= 0 && u < width && v < height && mask[first + u * alongU + v * alongV] > 0;
  let path = '';
  for (let v = -1; v < height; v++) {
    for (let u = -1; u < width; u++) {
      const corners = [inside(u, v), inside(u + 1, v), inside(u + 1, v + 1), inside(u, v + 1)];
      if (corners.every((corner) => corner === corners[0])) continue;
      const crossings = [
        `${u + 0.5} ${v}`,
        `${u + 1} ${v + 0.5}`,
        `${u + 0.5} ${v + 1}`,
        `${u} ${v + 0.5}`,
      ].filter((_, side) => corners[side] !== corners[(side + 1) % 4]);
      const bend = isSmooth ? ' ' : ` ${u + 0.5} ${v + 0.5} `;
      for (let n = 0; n < crossings.length; n += 2) path += `M${crossings[n]}${bend}${crossings[n + 1]}`;
    }
  }
  return path;
}
