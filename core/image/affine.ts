export type Vec3 = readonly [number, number, number];

type Row = readonly [number, number, number, number];

/** The top three rows of a 4×4 transform; the fourth is always (0, 0, 0, 1). */
export type Affine = readonly [Row, Row, Row];

export function vec3(component: (axis: number) => number): Vec3 {
  return [component(0), component(1), component(2)];
}

export function dot(a: Vec3, b: Vec3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function minus(a: Vec3, b: Vec3): Vec3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function scaled(a: Vec3, factor: number): Vec3 {
  return [a[0] * factor, a[1] * factor, a[2] * factor];
}

export function distance(a: Vec3, b: Vec3): number {
  return Math.hypot(...minus(a, b));
}

export function affineFrom(entry: (row: number, column: number) => number): Affine {
  const row = (r: number): Row => [entry(r, 0), entry(r, 1), entry(r, 2), entry(r, 3)];
  return [row(0), row(1), row(2)];
}

/** Columns 0 to 2 are the steps along the array axes; column 3 is the origin. */
export function column(affine: Affine, index: number): Vec3 {
  return [affine[0][index], affine[1][index], affine[2][index]];
}

export function transform(affine: Affine, point: Vec3): Vec3 {
  const [x, y, z] = affine;
  return [
    x[0] * point[0] + x[1] * point[1] + x[2] * point[2] + x[3],
    y[0] * point[0] + y[1] * point[1] + y[2] * point[2] + y[3],
    z[0] * point[0] + z[1] * point[1] + z[2] * point[2] + z[3],
  ];
}

/** The same for many points, given as x, y, z, x, y, z, … */
export function transformPoints(affine: Affine, points: Float64Array): Float64Array {
  const moved = new Float64Array(points.length);
  affine.forEach(([a, b, c, d], axis) => {
    for (let at = 0; at < points.length; at += 3)
      moved[at + axis] = a * points[at] + b * points[at + 1] + c * points[at + 2] + d;
  });
  return moved;
}

/** The transform that applies `inner`, then `outer`. */
export function compose(outer: Affine, inner: Affine): Affine {
  return affineFrom(
    (r, c) =>
      outer[r][0] * inner[0][c] +
      outer[r][1] * inner[1][c] +
      outer[r][2] * inner[2][c] +
      (c === 3 ? outer[r][3] : 0),
  );
}

export function determinant(affine: Affine): number {
  return dot(column(affine, 0), cross(column(affine, 1), column(affine, 2)));
}

export function invert(affine: Affine): Affine {
  const rows = [0, 1, 2].map((r) =>
    scaled(cross(column(affine, (r + 1) % 3), column(affine, (r + 2) % 3)), 1 / determinant(affine)),
  );
  return affineFrom((r, c) => (c < 3 ? rows[r][c] : -dot(rows[r], column(affine, 3))));
}

export function voxelSizeMm(affine: Affine): Vec3 {
  return vec3((axis) => Math.hypot(...column(affine, axis)));
}

/** The unit vector along which an array index grows. */
export function axisDirection(affine: Affine, axis: number): Vec3 {
  return scaled(column(affine, axis), 1 / voxelSizeMm(affine)[axis]);
}
