/** Other grids for the same voxels. */
import {
  type Affine,
  affineFrom,
  axisDirection,
  compose,
  transform,
  type Vec3,
  vec3,
  voxelSizeMm,
} from './affine.ts';
import { type Grid, type IndexBox, type Volume, voxelCount } from './volume.ts';

const PERMUTATIONS: readonly Vec3[] = [
  [0, 1, 2],
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
];

/** The array axes that run most nearly right-left, front-back and head-foot. */
export function anatomicalAxes({ affine }: Grid): Vec3 {
  const agreement = (axes: Vec3): number =>
    axes.reduce((total, axis, row) => total + Math.abs(axisDirection(affine, axis)[row]), 0);
  return PERMUTATIONS.reduce((best, axes) => (agreement(axes) > agreement(best) ? axes : best));
}

/**
 * The image with its axes running to the right, the front and the head, whatever its storage order, and its voxels
 * averaged in whole blocks up to about a size. Values that are not finite count as 0.
 */
export function upright(volume: Volume, voxelMm: Vec3): Volume {
  const axes = anatomicalAxes(volume);
  const sizesMm = voxelSizeMm(volume.affine);
  const factors = vec3((row) =>
    Math.max(1, Math.min(volume.shape[axes[row]], Math.floor(voxelMm[row] / sizesMm[axes[row]] + 0.3))),
  );
  const shape = vec3((row) => Math.ceil(volume.shape[axes[row]] / factors[row]));
  const isReversed = (row: number): boolean => volume.affine[row][axes[row]] < 0;
  const toStored: Affine = affineFrom((axis, column) => {
    const row = axes.indexOf(axis);
    if (column < 3) return column === row ? (isReversed(row) ? -1 : 1) * factors[row] : 0;
    return isReversed(row) ? volume.shape[axis] - (factors[row] + 1) / 2 : (factors[row] - 1) / 2;
  });
  const grid = { shape, affine: compose(volume.affine, toStored) };

  const [alongI, alongJ, alongK] = volume.shape.map((length, axis) => {
    const row = axes.indexOf(axis);
    const stride = [1, shape[0], shape[0] * shape[1]][row];
    return Int32Array.from(
      { length },
      (_, index) => stride * Math.floor((isReversed(row) ? length - 1 - index : index) / factors[row]),
    );
  });
  const [totals, counts] = [new Float32Array(voxelCount(grid)), new Float32Array(voxelCount(grid))];
  let voxel = 0;
  for (const k of alongK) {
    for (const j of alongJ) {
      for (let i = 0; i < alongI.length; i++, voxel++) {
        if (Number.isFinite(volume.data[voxel])) totals[k + j + alongI[i]] += volume.data[voxel];
        counts[k + j + alongI[i]]++;
      }
    }
  }
  return { ...grid, data: totals.map((total, at) => total / counts[at]) };
}

export function cropped(volume: Volume, { low, high }: IndexBox): Volume {
  const [nx, ny] = volume.shape;
  const shape = vec3((axis) => high[axis] - low[axis] + 1);
  const data = new Float32Array(shape[0] * shape[1] * shape[2]);
  for (let k = low[2], at = 0; k <= high[2]; k++) {
    for (let j = low[1]; j <= high[1]; j++, at += shape[0]) {
      const start = low[0] + nx * (j + ny * k);
      data.set(volume.data.subarray(start, start + shape[0]), at);
    }
  }
  const originMm = transform(volume.affine, low);
  return { shape, affine: affineFrom((r, c) => (c < 3 ? volume.affine[r][c] : originMm[r])), data };
}

/** Linear interpolation at fractional indices. Beyond the grid the edge values repeat. */
export function valueNear({ shape, data }: Volume, x: number, y: number, z: number): number {
  const nx = shape[0];
  const ny = shape[1];
  const u = x < 0 ? 0 : x > nx - 1 ? nx - 1 : x;
  const v = y < 0 ? 0 : y > ny - 1 ? ny - 1 : y;
  const w = z < 0 ? 0 : z > shape[2] - 1 ? shape[2] - 1 : z;
  const a = u - (u | 0);
  const b = v - (v | 0);
  const c = w - (w | 0);
  const at = (u | 0) + nx * ((v | 0) + ny * (w | 0));
  const di = a > 0 ? 1 : 0;
  const dj = b > 0 ? nx : 0;
  const lower =
    (1 - b) * ((1 - a) * data[at] + a * data[at + di]) +
    b * ((1 - a) * data[at + dj] + a * data[at + dj + di]);
  if (c === 0) return lower;
  const up = at + nx * ny;
  const upper =
    (1 - b) * ((1 - a) * data[up] + a * data[up + di]) +
    b * ((1 - a) * data[up + dj] + a * data[up + dj + di]);
  return lower + c * (upper - lower);
}
