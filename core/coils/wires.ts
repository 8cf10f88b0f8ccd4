/** The field of wires along B0, by the law of Biot and Savart. Lengths are in mm, and fields in Hz/A. */
import { InputError } from '../errors.ts';
import { cross, scaled, type Vec3, vec3 } from '../image/affine.ts';
import { allPositionsOf, type Grid, onGrid, type Volume } from '../image/volume.ts';
import { shared } from '../kernels/shared.ts';
import { inParallel } from '../kernels/threads.ts';
import { workspace } from '../kernels/workspace.ts';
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

interface WireJob {
  readonly wire: Wire;
  readonly positionsMm: Float64Array;
  readonly kernel: 'alongSides' | 'atMidpoints';
  readonly hzPerMicrotesla: number;
}

const POINTS_PER_PART = 16_384;

export function fieldOfPart(
  { wire, positionsMm, kernel, hzPerMicrotesla }: WireJob,
  part: number,
): Float64Array {
  const first = part * POINTS_PER_PART;
  const count = Math.min(POINTS_PER_PART, positionsMm.length / 3 - first);
  const { kernels, arrays } = workspace(3 * wire.length + 3, count, count, count, count);
  const [corners, x, y, z, field] = arrays;
  corners.set([...wire, wire[0]].flat());
  for (let point = 0, at = 3 * first; point < count; point++) {
    x[point] = positionsMm[at++];
    y[point] = positionsMm[at++];
    z[point] = positionsMm[at++];
  }
  kernels[kernel](corners, wire.length, x, y, z, count, field);
  for (let point = 0; point < count; point++) field[point] *= MICROTESLA_MM * hzPerMicrotesla;
  return field.slice();
}

function fieldOf(job: WireJob): Float64Array {
  const field = new Float64Array(job.positionsMm.length / 3);
  const parts = inParallel(import.meta.url, fieldOfPart, job, Math.ceil(field.length / POINTS_PER_PART));
  parts.forEach((part, n) => field.set(part, n * POINTS_PER_PART));
  return field;
}

/** Exact for straight segments. A segment adds nothing at a point on its own line. */
export function wireField(wire: Wire, positionsMm: Float64Array, b0: B0Direction): Float64Array {
  const hzPerMicrotesla = (b0 === 'head' ? 1 : -1) * WATER_HZ_PER_MICROTESLA;
  return fieldOf({ wire, positionsMm, kernel: 'alongSides', hzPerMicrotesla });
}

/** Shimming Toolbox's approximation for loops: each side acts at its midpoint, and B0 points to the head. */
export function midpointField(wire: Wire, positionsMm: Float64Array): Float64Array {
  return fieldOf({ wire, positionsMm, kernel: 'atMidpoints', hzPerMicrotesla: HZ_PER_MICROTESLA });
}

/** One volume for each wire, at the voxel centres of a grid. */
export function wireProfiles(wires: readonly Wire[], grid: Grid, b0: B0Direction): Volume[] {
  const positionsMm = shared(allPositionsOf(grid));
  return wires.map((wire) => onGrid(grid, new Float32Array(wireField(wire, positionsMm, b0))));
}

/** Multiplied axis by axis, and then moved. An odd number of flips mirrors the winding too. */
export function placeWires(wires: readonly Wire[], flip: Vec3, offsetMm: Vec3): Wire[] {
  return wires.map((wire) => wire.map((point) => vec3((axis) => flip[axis] * point[axis] + offsetMm[axis])));
}
