/** Boxes and spheres as the operator sees and drags them. */
import type { Grid, MaskShape, Vec3 } from '../../electron/contract/index.ts';
import { axisDirection, dot, inPlane, minus, type Plane, positionMm, vec3, voxelSizeMm } from './geometry.ts';

export type Solid = Extract<MaskShape, { kind: 'box' | 'sphere' | 'voxel' }>;
type Box = Exclude<Solid, { kind: 'sphere' }>;
type Corner = readonly [u: number, v: number];

const PATIENT_AXES = [0, 1, 2].map((axis) => vec3((row) => Number(row === axis)));

function facesOf(box: Box): { axis: number; outwards: Vec3; beyondMm: (pointMm: Vec3) => number }[] {
  return (box.axes ?? PATIENT_AXES).flatMap((direction, axis) =>
    [-1, 1].map((sign) => {
      const outwards = vec3((row) => sign * direction[row]);
      return {
        axis,
        outwards,
        beyondMm: (pointMm) => dot(minus(pointMm, box.centreMm), outwards) - box.sizeMm[axis] / 2,
      };
    }),
  );
}

/** The turns about right, then anterior, then superior, that give a box its axes. */
export function anglesDegOf({ axes = turnedBy([0, 0, 0]) }: Box): Vec3 {
  const [first, second, third] = axes;
  const rad = [Math.atan2(second[2], third[2]), -Math.asin(first[2]), Math.atan2(first[1], first[0])];
  return vec3((n) => +((180 * rad[n]) / Math.PI).toFixed(6) || 0);
}

export function turnedBy(anglesDeg: Vec3): readonly [Vec3, Vec3, Vec3] {
  const [[cx, cy, cz], [sx, sy, sz]] = [Math.cos, Math.sin].map((wave) =>
    anglesDeg.map((degrees) => wave((degrees * Math.PI) / 180)),
  );
  return [
    [cy * cz, cy * sz, -sy],
    [sx * sy * cz - cx * sz, sx * sy * sz + cx * cz, sx * cy],
    [cx * sy * cz + sx * sz, cx * sy * sz - sx * cz, cx * cy],
  ];
}

/** The part of a convex polygon in which a linear function is not positive. */
function clipped(polygon: readonly Corner[], excess: (corner: Corner) => number): Corner[] {
  return polygon.flatMap((from, index) => {
    const to = polygon[(index + 1) % polygon.length];
    const share = excess(from) / (excess(from) - excess(to));
    const crossing: Corner = [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
    return [...(excess(from) <= 0 ? [from] : []), ...(share > 0 && share < 1 ? [crossing] : [])];
  });
}

/** Where a slice cuts a solid, as a polygon in the slice's indices. */
export function sectionOf(solid: Solid, grid: Grid, plane: Plane, slice: number): Corner[] {
  const at = ([u, v]: Corner): Vec3 => positionMm(grid, inPlane(plane, u, v, slice));
  const toCentre = minus(solid.centreMm, at([0, 0]));
  const along = (axis: number): number => dot(toCentre, axisDirection(grid, axis));
  const circle = (radiusMm: number, corners: number): Corner[] =>
    Array.from({ length: corners }, (_, n) => {
      const [{ axis: u }, { axis: v }, angle] = [plane.right, plane.up, (2 * Math.PI * n) / corners];
      return [
        (along(u) + radiusMm * Math.cos(angle)) / voxelSizeMm(grid, u),
        (along(v) + radiusMm * Math.sin(angle)) / voxelSizeMm(grid, v),
      ];
    });
  if (solid.kind !== 'sphere')
    return facesOf(solid).reduce(
      (polygon, { beyondMm }) => clipped(polygon, (corner) => beyondMm(at(corner))),
      circle(Math.hypot(...solid.sizeMm), 4),
    );
  const squared = solid.radiusMm ** 2 - along(plane.across.axis) ** 2;
  return squared > 0 ? circle(Math.sqrt(squared), 72) : [];
}

export interface Grip {
  readonly part: 'inside' | 'edge';
  /** The solid, once the pointer has gone to a place. */
  draggedTo(pointMm: Vec3): Solid;
}

/** What the pointer takes hold of at a point of a slice, if anything. */
export function gripAt(solid: Solid, startMm: Vec3, sliceNormal: Vec3, reachMm: number): Grip | undefined {
  const rounded = (mm: number): number => +mm.toFixed(1);
  const shifted = (byMm: Vec3, share: number): Vec3 =>
    vec3((row) => rounded(solid.centreMm[row] + share * byMm[row]));
  const inside: Grip = {
    part: 'inside',
    draggedTo: (pointMm) => ({ ...solid, centreMm: shifted(minus(pointMm, startMm), 1) }),
  };
  if (solid.kind === 'sphere') {
    const fromCentre = (pointMm: Vec3): number => Math.hypot(...minus(pointMm, solid.centreMm));
    const beyondMm = fromCentre(startMm) - solid.radiusMm;
    if (Math.abs(beyondMm) > reachMm) return beyondMm < 0 ? inside : undefined;
    return {
      part: 'edge',
      draggedTo: (pointMm) => ({ ...solid, radiusMm: Math.max(1, rounded(fromCentre(pointMm) - beyondMm)) }),
    };
  }
  const faces = facesOf(solid);
  if (faces.some(({ beyondMm }) => beyondMm(startMm) > reachMm)) return undefined;
  // A face that lies along the slice has no edge in it. At a corner, two faces move.
  const held = faces.filter(
    ({ outwards, beyondMm }) =>
      Math.abs(dot(outwards, sliceNormal)) < 0.9 &&
      beyondMm(startMm) > -reachMm &&
      dot(minus(startMm, solid.centreMm), outwards) > 0,
  );
  if (held.length === 0) return inside;
  return {
    part: 'edge',
    draggedTo(pointMm) {
      const pulls = held.map(({ axis, outwards }) => ({
        axis,
        outwards,
        mm: Math.max(1 - solid.sizeMm[axis], dot(minus(pointMm, startMm), outwards)),
      }));
      return {
        ...solid,
        centreMm: shifted(
          vec3((row) => pulls.reduce((total, { mm, outwards }) => total + mm * outwards[row], 0)),
          0.5,
        ),
        sizeMm: vec3((n) => rounded(solid.sizeMm[n] + (pulls.find(({ axis }) => axis === n)?.mm ?? 0))),
      };
    },
  };
}
