import { InputError } from '../../errors.ts';
import { invert, transform, type Vec3, vec3, voxelSizeMm } from '../../image/affine.ts';
import { anatomicalAxes } from '../../image/regrid.ts';
import {
  type Grid,
  indicesOf,
  onGrid,
  positionMm,
  type Volume,
  voxelCount,
  voxelsOf,
} from '../../image/volume.ts';
import { groupBy, sum } from '../../lists.ts';
import type { CORD_SHAPES } from '../words.ts';

/** Points on the cord's axis, in RAS, in any order. */
export type Centreline = readonly Vec3[];

export interface CordMaskOptions {
  readonly shape: (typeof CORD_SHAPES)[number];
  readonly diameter: number;
  readonly unit: 'voxels' | 'mm';
}

/** The centre of mass, in each axial plane, of a segmentation, a drawn line or a few labels. */
export function centrelineOf(labels: Volume): Centreline {
  const axial = anatomicalAxes(labels)[2];
  return [...groupBy(voxelsOf(labels), (voxel) => indicesOf(labels, voxel)[axial]).values()].map((voxels) => {
    const weighted = (of: (voxel: number) => number): number =>
      sum(voxels.map((voxel) => labels.data[voxel] * of(voxel)));
    return vec3((axis) => weighted((voxel) => positionMm(labels, voxel)[axis]) / weighted(() => 1));
  });
}

/**
 * Where a centreline crosses each axial plane of a grid, in its indices, by the plane's index. Between points it is a
 * cubic with their own slopes; it does not go on past its ends.
 */
function crossings(centreline: Centreline, grid: Grid): Map<number, Vec3> {
  const axial = anatomicalAxes(grid)[2];
  const toIndex = invert(grid.affine);
  const knots = [
    ...groupBy(
      centreline.map((point) => transform(toIndex, point)),
      (point) => Math.round(4 * point[axial]),
    ).values(),
  ]
    .map((same) => vec3((axis) => sum(same.map((point) => point[axis])) / same.length))
    .sort((a, b) => a[axial] - b[axial]);
  const slopeAt = (n: number, axis: number): number => {
    const [before, after] = [knots[Math.max(0, n - 1)], knots[Math.min(knots.length - 1, n + 1)]];
    return (after[axis] - before[axis]) / (after[axial] - before[axial]) || 0;
  };
  const found = new Map<number, Vec3>();
  if (knots.length === 0) return found;
  const last = Math.min(grid.shape[axial] - 1, Math.round(knots[knots.length - 1][axial]));
  for (let plane = Math.max(0, Math.round(knots[0][axial])); plane <= last; plane++) {
    const from = Math.max(
      0,
      knots.findLastIndex((knot) => knot[axial] <= plane),
    );
    const to = Math.min(knots.length - 1, from + 1);
    const span = knots[to][axial] - knots[from][axial];
    const t = span > 0 ? Math.max(0, (plane - knots[from][axial]) / span) : 0;
    const along = (axis: number): number =>
      knots[from][axis] +
      t * t * (3 - 2 * t) * (knots[to][axis] - knots[from][axis]) +
      span * t * (1 - t) * ((1 - t) * slopeAt(from, axis) - t * slopeAt(to, axis));
    found.set(
      plane,
      vec3((axis) => (axis === axial ? plane : along(axis))),
    );
  }
  return found;
}

/** A disc, a square or a Gaussian about the centreline in each axial plane, by Spinal Cord Toolbox's rule for its radius. */
export function cordMask(
  grid: Grid,
  centreline: Centreline,
  { shape, diameter, unit }: CordMaskOptions,
): Volume {
  const [across, along, axial] = anatomicalAxes(grid);
  const centres = crossings(centreline, grid);
  if (centres.size === 0)
    throw new InputError('The centreline does not pass through the image. Use one from the same session.');
  const sizesMm = voxelSizeMm(grid.affine);
  const [radiusX, radiusY] = [across, along].map((axis) =>
    Math.max(0.5, Math.ceil((Math.round(unit === 'mm' ? diameter / sizesMm[axis] : diameter) - 1) / 2)),
  );
  const strides = [1, grid.shape[0], grid.shape[0] * grid.shape[1]];
  const data = new Float32Array(voxelCount(grid));
  const EDGE = 1 + 1e-6;
  for (const [plane, centre] of centres) {
    for (let j = 0; j < grid.shape[along]; j++) {
      for (let i = 0; i < grid.shape[across]; i++) {
        const x = (i - centre[across]) / radiusX;
        const y = (j - centre[along]) / radiusY;
        const weight =
          shape === 'gaussian'
            ? Math.exp(-(x * x + y * y) / 2)
            : Number((shape === 'box' ? Math.max(x * x, y * y) : x * x + y * y) <= EDGE);
        data[i * strides[across] + j * strides[along] + plane * strides[axial]] = weight < 1e-6 ? 0 : weight;
      }
    }
  }
  return onGrid(grid, data);
}
