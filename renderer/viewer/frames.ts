/** The part of the patient that the views show. It is kept in mm, so that it holds from one grid to another. */
import type { Grid, IndexBox, Vec3 } from '../../electron/contract/index.ts';
import { minus, planesOf, positionMm, vec3, voxelSizeMm } from './geometry.ts';

export interface Frame {
  readonly centreMm: Vec3;
  /** Along the grid's axes that run most nearly right, forwards and up. */
  readonly sizeMm: Vec3;
}

export interface Region extends Frame {
  /** A place that is in the mask, as the centre of a bent one need not be. */
  readonly insideMm: Vec3;
}

export function frameOf(grid: Grid, { low, high }: IndexBox): Frame {
  const axes = planesOf(grid)
    .map(({ across }) => across)
    .sort((a, b) => a.row - b.row);
  return {
    centreMm: positionMm(
      grid,
      vec3((axis) => (low[axis] + high[axis]) / 2),
    ),
    sizeMm: vec3(
      (row) => (high[axes[row].axis] - low[axes[row].axis] + 1) * voxelSizeMm(grid, axes[row].axis),
    ),
  };
}

/** Undefined for an empty mask. */
export function regionOf(grid: Grid, mask: Float32Array): Region | undefined {
  const [nx, ny, nz] = grid.shape;
  const forEachInside = (visit: (indices: number[]) => void): void => {
    for (let k = 0, at = 0; k < nz; k++)
      for (let j = 0; j < ny; j++) for (let i = 0; i < nx; i++) if (mask[at++] > 0) visit([i, j, k]);
  };
  const [low, high] = [
    [nx, ny, nz],
    [-1, -1, -1],
  ];
  forEachInside((indices) => {
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], indices[axis]);
      high[axis] = Math.max(high[axis], indices[axis]);
    }
  });
  if (high[0] < 0) return undefined;
  const [x, y, z] = vec3((axis) => (low[axis] + high[axis]) / 2);
  let [nearest, least] = [low, Infinity];
  forEachInside((indices) => {
    const squared = (indices[0] - x) ** 2 + (indices[1] - y) ** 2 + (indices[2] - z) ** 2;
    if (squared < least) [nearest, least] = [indices, squared];
  });
  return {
    ...frameOf(grid, { low: vec3((axis) => low[axis]), high: vec3((axis) => high[axis]) }),
    insideMm: positionMm(
      grid,
      vec3((axis) => nearest[axis]),
    ),
  };
}

export function holds({ centreMm, sizeMm }: Frame, pointMm: Vec3): boolean {
  return minus(pointMm, centreMm).every((mm, row) => Math.abs(mm) <= sizeMm[row] / 2);
}

/** Whether one is the other but for a little editing. */
export function isAlike(a: Frame, b: Frame): boolean {
  return a.sizeMm.every(
    (mm, row) =>
      Math.abs(Math.log(mm / b.sizeMm[row])) < 0.4 && Math.abs(a.centreMm[row] - b.centreMm[row]) < mm / 4,
  );
}

/** A region with enough around it to know the place by, within the whole subject. Editing it takes more. */
export function frameAbout(region: Frame, whole: Frame, isEdited: boolean): Frame {
  const [factor, leastMm] = isEdited ? [1.8, 150] : [1.15, 80];
  const sizeMm = vec3((row) => Math.min(whole.sizeMm[row], Math.max(leastMm, factor * region.sizeMm[row])));
  return {
    sizeMm,
    centreMm: vec3((row) => {
      const roomMm = (whole.sizeMm[row] - sizeMm[row]) / 2;
      const offMm = region.centreMm[row] - whole.centreMm[row];
      return whole.centreMm[row] + Math.min(roomMm, Math.max(-roomMm, offMm));
    }),
  };
}

const [LEAST_MM, MOST_MM] = [15, 1500];

/** Nearer by a factor, with one point keeping its place on the screen. */
export function zoomed(frame: Frame, aboutMm: Vec3, wanted: number): Frame {
  const longestMm = Math.max(...frame.sizeMm);
  const factor = Math.min(longestMm / LEAST_MM, Math.max(longestMm / MOST_MM, wanted));
  return {
    centreMm: vec3((row) => aboutMm[row] + (frame.centreMm[row] - aboutMm[row]) / factor),
    sizeMm: vec3((row) => frame.sizeMm[row] / factor),
  };
}
