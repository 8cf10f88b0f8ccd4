/** The field of wires along B0, by the law of Biot and Savart. Lengths are in mm, and fields in Hz/A. */
import { InputError } from '../errors.ts';
import { cross, dot, scaled, type Vec3, vec3 } from '../image/affine.ts';
import { type Grid, onGrid, positionsOf, type Volume, voxelCount } from '../image/volume.ts';
import { range } from '../lists.ts';
import { HZ_PER_MICROTESLA } from './harmonics.ts';

/** A closed path, in the direction of a positive current. The last point joins the first. */
export type Wire = readonly Vec3[];

/** Where B0 points along z, which sets the sign of every profile. */
export type B0Direction = 'head' | 'feet';

export interface Loop {
  readonly centreMm: Vec3;
  /** The current runs anticlockwise about it. */
  readonly normal: Vec3;
  readonly radiusMm: number;
  readonly segments: number;
}

/** µ₀/4π is 100 µT·mm/A. */
const MICROTESLA_MM = 100;
/** Of the protons in water, whose electrons shield them by 26 ppm. */
const WATER_HZ_PER_MICROTESLA = 42.576;

/** A regular polygon in the circle. Its first corner is where the shortest turn from +z to the normal takes +x. */
export function loopWire({ centreMm, normal, radiusMm, segments }: Loop): Wire {
  if (!(Math.hypot(...normal) > 0 && radiusMm > 0 && Number.isInteger(segments) && segments >= 3))
    throw new InputError(
      'A loop needs a normal that is not zero, a radius above 0 and three segments or more. Correct it.',
    );
  const n = scaled(normal, 1 / Math.hypot(...normal));
  const first: Vec3 =
    n[2] < -1 + 1e-12 ? [1, 0, 0] : [1 - n[0] ** 2 / (1 + n[2]), (-n[0] * n[1]) / (1 + n[2]), -n[0]];
  const second = cross(n, first);
  return range(segments).map((corner) => {
    const angle = (2 * Math.PI * corner) / segments;
    return vec3(
      (axis) => centreMm[axis] + radiusMm * (Math.cos(angle) * first[axis] + Math.sin(angle) * second[axis]),
    );
  });
}

/** Exact for straight segments. A segment adds nothing at a point on its own line. */
export function wireField(wire: Wire, positionsMm: Float64Array, b0: B0Direction): Float64Array {
  const corners = Float64Array.from([...wire, wire[0]].flat());
  const factor = (b0 === 'head' ? 1 : -1) * MICROTESLA_MM * WATER_HZ_PER_MICROTESLA;
  const field = new Float64Array(positionsMm.length / 3);
  for (let point = 0; point < field.length; point++) {
    const x = positionsMm[3 * point];
    const y = positionsMm[3 * point + 1];
    const z = positionsMm[3 * point + 2];
    let ax = corners[0] - x;
    let ay = corners[1] - y;
    let az = corners[2] - z;
    let a = Math.sqrt(ax * ax + ay * ay + az * az);
    let total = 0;
    for (let at = 3; at < corners.length; at += 3) {
      const bx = corners[at] - x;
      const by = corners[at + 1] - y;
      const bz = corners[at + 2] - z;
      const b = Math.sqrt(bx * bx + by * by + bz * bz);
      const below = a * b * (a * b + ax * bx + ay * by + az * bz);
      if (below > 1e-9) total += ((ax * by - ay * bx) * (a + b)) / below;
      ax = bx;
      ay = by;
      az = bz;
      a = b;
    }
    field[point] = factor * total;
  }
  return field;
}

/** Shimming Toolbox's approximation for loops: each side acts at its midpoint, and B0 points to the head. */
export function midpointField(wire: Wire, positionsMm: Float64Array): Float64Array {
  const field = new Float64Array(positionsMm.length / 3);
  wire.forEach((from, n) => {
    const to = wire[(n + 1) % wire.length];
    for (let point = 0; point < field.length; point++) {
      const away = vec3((axis) => positionsMm[3 * point + axis] - (from[axis] + to[axis]) / 2);
      const turning = (to[0] - from[0]) * away[1] - (to[1] - from[1]) * away[0];
      field[point] += (MICROTESLA_MM * HZ_PER_MICROTESLA * turning) / dot(away, away) ** 1.5 || 0;
    }
  });
  return field;
}

/** One volume for each wire, at the voxel centres of a grid. */
export function wireProfiles(wires: readonly Wire[], grid: Grid, b0: B0Direction): Volume[] {
  const positionsMm = positionsOf(grid, Int32Array.from(range(voxelCount(grid))));
  return wires.map((wire) => onGrid(grid, Float32Array.from(wireField(wire, positionsMm, b0))));
}

/** Multiplied axis by axis, and then moved. An odd number of flips mirrors the winding too. */
export function placeWires(wires: readonly Wire[], flip: Vec3, offsetMm: Vec3): Wire[] {
  return wires.map((wire) => wire.map((point) => vec3((axis) => flip[axis] * point[axis] + offsetMm[axis])));
}
