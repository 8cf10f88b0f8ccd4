import { cross, dot, invert, minus, transformPoints, type Vec3, vec3 } from '../../image/affine.ts';
import { type BinaryMask, type Grid, onGrid, type Volume, voxelCount } from '../../image/volume.ts';
import { range } from '../../lists.ts';

/** A closed surface of triangles. */
export interface Surface {
  /** x, y, z, x, y, z, … */
  readonly points: Float64Array;
  /** Three vertices each, anticlockwise from outside. */
  readonly triangles: Int32Array;
}

export const pointOf = (points: Float64Array, vertex: number): Vec3 =>
  vec3((axis) => points[3 * vertex + axis]);

/** An icosahedron inside the unit sphere. */
function icosahedron(): Surface {
  const golden = (1 + Math.sqrt(5)) / 2;
  const corners = range(12).map((n) =>
    vec3(
      (axis) => [0, n & 1 ? 1 : -1, n & 2 ? golden : -golden][(axis + (n >> 2)) % 3] / Math.hypot(1, golden),
    ),
  );
  const touch = (a: number, b: number): boolean => a !== b && dot(corners[a], corners[b]) > 0.4;
  const triangles = range(12 ** 3)
    .map((n) => [n % 12, Math.floor(n / 12) % 12, Math.floor(n / 144)])
    .filter(([a, b, c]) => a < b && a < c && touch(a, b) && touch(b, c) && touch(c, a))
    .filter(
      ([a, b, c]) => dot(corners[a], cross(minus(corners[b], corners[a]), minus(corners[c], corners[a]))) > 0,
    );
  return { points: Float64Array.from(corners.flat()), triangles: Int32Array.from(triangles.flat()) };
}

/** Splits each triangle in four. */
export function subdivided(surface: Surface): Surface {
  const points = [...surface.points];
  const middles = new Map<number, number>();
  const middle = (a: number, b: number): number => {
    const key = Math.min(a, b) * surface.points.length + Math.max(a, b);
    const vertex =
      middles.get(key) ??
      points.push(...vec3((axis) => (points[3 * a + axis] + points[3 * b + axis]) / 2)) / 3 - 1;
    middles.set(key, vertex);
    return vertex;
  };
  const triangles = range(surface.triangles.length / 3).flatMap((n) => {
    const [a, b, c] = surface.triangles.subarray(3 * n, 3 * n + 3);
    const [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
    return [a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca];
  });
  return { points: Float64Array.from(points), triangles: Int32Array.from(triangles) };
}

/** With 642 vertices. */
export function ellipsoid(centre: Vec3, radii: Vec3): Surface {
  const { points, triangles } = subdivided(subdivided(subdivided(icosahedron())));
  return {
    points: points.map(
      (value, at) =>
        centre[at % 3] + (radii[at % 3] * value) / Math.hypot(...pointOf(points, Math.floor(at / 3))),
    ),
    triangles,
  };
}

/** At each vertex: the outward unit normal, and the way to the mean of its neighbours. Also the mean length of an edge. */
export function shapeOf({ points, triangles }: Surface): {
  normals: Float64Array;
  pulls: Float64Array;
  edge: number;
} {
  const [normals, pulls] = [new Float64Array(points.length), new Float64Array(points.length)];
  const degrees = new Uint8Array(points.length);
  let squares = 0;
  for (let corner = 0; corner < triangles.length; corner++) {
    const first = corner - (corner % 3);
    const a = 3 * triangles[corner];
    const b = 3 * triangles[first + ((corner + 1) % 3)];
    const c = 3 * triangles[first + ((corner + 2) % 3)];
    const ux = points[b] - points[a];
    const uy = points[b + 1] - points[a + 1];
    const uz = points[b + 2] - points[a + 2];
    const vx = points[c] - points[a];
    const vy = points[c + 1] - points[a + 1];
    const vz = points[c + 2] - points[a + 2];
    normals[a] += uy * vz - uz * vy;
    normals[a + 1] += uz * vx - ux * vz;
    normals[a + 2] += ux * vy - uy * vx;
    pulls[a] += ux;
    pulls[a + 1] += uy;
    pulls[a + 2] += uz;
    degrees[a]++;
    squares += ux * ux + uy * uy + uz * uz;
  }
  for (let a = 0; a < points.length; a += 3) {
    const length = Math.sqrt(normals[a] ** 2 + normals[a + 1] ** 2 + normals[a + 2] ** 2) || 1;
    for (let at = a; at < a + 3; at++) {
      normals[at] /= length;
      pulls[at] /= degrees[a];
    }
  }
  return { normals, pulls, edge: Math.sqrt(squares / triangles.length) };
}

/** The voxels whose centres lie inside a surface in RAS: along each row, the surface is entered and left. */
export function filled({ points: pointsMm, triangles }: Surface, grid: Grid): BinaryMask {
  const [nx, ny, nz] = grid.shape;
  // Nudged, so that no row runs exactly through an edge and counts it twice.
  const points = transformPoints(invert(grid.affine), pointsMm).map(
    (index, at) => index + 1e-7 * Math.E ** (at % 3),
  );
  const crossings = new Int8Array(voxelCount(grid));
  for (let first = 0; first < triangles.length; first += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => pointOf(points, triangles[first + corner]));
    const area = cross(minus(b, a), minus(c, a))[0];
    const [lastJ, lastK] = [
      Math.min(ny - 1, Math.max(a[1], b[1], c[1])),
      Math.min(nz - 1, Math.max(a[2], b[2], c[2])),
    ];
    for (let k = Math.max(0, Math.ceil(Math.min(a[2], b[2], c[2]))); k <= lastK; k++) {
      for (let j = Math.max(0, Math.ceil(Math.min(a[1], b[1], c[1]))); j <= lastJ; j++) {
        const ofB = ((j - a[1]) * (c[2] - a[2]) - (k - a[2]) * (c[1] - a[1])) / area;
        const ofC = ((b[1] - a[1]) * (k - a[2]) - (b[2] - a[2]) * (j - a[1])) / area;
        const i = Math.max(0, Math.ceil(a[0] + ofB * (b[0] - a[0]) + ofC * (c[0] - a[0])));
        if (ofB >= 0 && ofC >= 0 && ofB + ofC <= 1 && i < nx)
          crossings[i + nx * (j + ny * k)] += Math.sign(area);
      }
    }
  }
  const data = new Uint8Array(crossings.length);
  for (let row = 0; row < data.length; row += nx) {
    for (let voxel = row, winding = 0; voxel < row + nx; voxel++)
      data[voxel] = (winding += crossings[voxel]) === 0 ? 0 : 1;
  }
  return onGrid(grid, data);
}

/** A sample of the image's values inside a surface. */
export function valuesInside(surface: Surface, image: Volume): Float32Array {
  const { data } = filled(surface, image);
  const values: number[] = [];
  for (let voxel = 0; voxel < data.length; voxel += 7) if (data[voxel]) values.push(image.data[voxel]);
  return Float32Array.from(values);
}

export function shrunk(surface: Surface, byMm: number): Surface {
  const { normals } = shapeOf(surface);
  return { ...surface, points: surface.points.map((value, at) => value - byMm * normals[at]) };
}
