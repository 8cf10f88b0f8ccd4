import { type Affine, column, compose, invert } from './affine.ts';
import {
  type Grid,
  type IndexBox,
  onGrid,
  sameGrid,
  type Volume,
  voxelCount,
  type VoxelData,
} from './volume.ts';

/** Takes indices on one grid to fractional indices on another. */
export function indexTransform(from: Grid, to: Grid): Affine {
  return compose(invert(to.affine), from.affine);
}

/** A run of voxels along the first axis. Its voxel i is `start` + i, and lies at (x, y, z) + i·step on the other grid. */
export type RowVisit = (start: number, first: number, end: number, x: number, y: number, z: number) => void;

/**
 * Visits the rows of a grid with their fractional indices on another, each from `first` to before `end`.
 *
 * @param near leave out what is more than a voxel from this box of the other grid
 */
export function forEachRowOn(from: Grid, [a, b, c]: Affine, visit: RowVisit, near?: IndexBox): void {
  const [nx, ny, nz] = from.shape;
  let [first, end] = [0, 0];
  const clip = (origin: number, step: number, low: number, high: number): void => {
    if (step === 0 && (origin < low - 1 || origin > high + 1)) end = 0;
    if (step === 0) return;
    const [enters, leaves] = [(low - 1 - origin) / step, (high + 1 - origin) / step];
    first = Math.max(first, Math.floor(Math.min(enters, leaves)));
    end = Math.min(end, Math.ceil(Math.max(enters, leaves)) + 1);
  };
  for (let k = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      const x = a[1] * j + a[2] * k + a[3];
      const y = b[1] * j + b[2] * k + b[3];
      const z = c[1] * j + c[2] * k + c[3];
      first = 0;
      end = nx;
      if (near) {
        clip(x, a[0], near.low[0], near.high[0]);
        clip(y, b[0], near.low[1], near.high[1]);
        clip(z, c[0], near.low[2], near.high[2]);
      }
      if (first < end) visit(nx * (j + ny * k), first | 0, end | 0, x, y, z);
    }
  }
}

/** Calls `visit` for each voxel of one grid with its fractional indices on another. */
export function forEachVoxelOn(
  from: Grid,
  to: Grid,
  visit: (voxel: number, x: number, y: number, z: number) => void,
): void {
  const toOther = indexTransform(from, to);
  const [dx, dy, dz] = column(toOther, 0);
  forEachRowOn(from, toOther, (start, first, end, x, y, z) => {
    for (let i = first; i < end; i++) visit(start + i, x + dx * i, y + dy * i, z + dz * i);
  });
}

function valueOrZero({ shape, data }: Volume<VoxelData>, i: number, j: number, k: number): number {
  const inside = i >= 0 && j >= 0 && k >= 0 && i < shape[0] && j < shape[1] && k < shape[2];
  return inside ? data[i + shape[0] * (j + shape[1] * k)] : 0;
}

/** Linear interpolation within slice `k`, which is surrounded by zeros. */
export function bilinear(volume: Volume<VoxelData>, x: number, y: number, k: number): number {
  const i = Math.floor(x);
  const j = Math.floor(y);
  const u = x - i;
  const v = y - j;
  const { shape, data } = volume;
  if (i >= 0 && j >= 0 && k >= 0 && i + 1 < shape[0] && j + 1 < shape[1] && k < shape[2]) {
    const at = i + shape[0] * (j + shape[1] * k);
    const next = at + shape[0];
    return (
      (1 - v) * ((1 - u) * data[at] + u * data[at + 1]) + v * ((1 - u) * data[next] + u * data[next + 1])
    );
  }
  return (
    (1 - v) * ((1 - u) * valueOrZero(volume, i, j, k) + u * valueOrZero(volume, i + 1, j, k)) +
    v * ((1 - u) * valueOrZero(volume, i, j + 1, k) + u * valueOrZero(volume, i + 1, j + 1, k))
  );
}

/** Samples a volume at another grid's voxel centres. The volume is surrounded by zeros, which take part. */
export function resample(volume: Volume<VoxelData>, grid: Grid, interpolation: 'nearest' | 'linear'): Volume {
  if (sameGrid(volume, grid)) return onGrid(grid, new Float32Array(volume.data));
  const data = new Float32Array(voxelCount(grid));
  const toSource = indexTransform(grid, volume);
  const [dx, dy, dz] = column(toSource, 0);
  const nearest: RowVisit = (start, first, end, x, y, z) => {
    for (let i = first; i < end; i++)
      data[start + i] = valueOrZero(volume, rounded(x + dx * i), rounded(y + dy * i), rounded(z + dz * i));
  };
  const linear: RowVisit = (start, first, end, x, y, z) => {
    for (let i = first; i < end; i++) {
      const k = Math.floor(z + dz * i);
      const above = z + dz * i - k;
      data[start + i] =
        (1 - above) * bilinear(volume, x + dx * i, y + dy * i, k) +
        above * bilinear(volume, x + dx * i, y + dy * i, k + 1);
    }
  };
  forEachRowOn(grid, toSource, { nearest, linear }[interpolation], supportOf(volume));
  return onGrid(grid, data);
}

/** `Math.round` without its care for ties and signs, which is slow. */
function rounded(value: number): number {
  return Math.floor(value + 0.5);
}

/** The box outside which a volume is zero; an empty one if all of it is. */
export function supportOf({ shape: [nx, ny], data }: Volume<VoxelData>): IndexBox {
  const [low, high] = [Infinity, -Infinity].map((start): [number, number, number] => [start, start, start]);
  for (let start = 0, row = 0; start < data.length; start += nx, row++) {
    let first = 0;
    let last = nx - 1;
    while (first < nx && data[start + first] === 0) first++;
    if (first === nx) continue;
    while (data[start + last] === 0) last--;
    low[0] = Math.min(low[0], first);
    high[0] = Math.max(high[0], last);
    low[1] = Math.min(low[1], row % ny);
    high[1] = Math.max(high[1], row % ny);
    high[2] = Math.floor(row / ny);
    low[2] = Math.min(low[2], high[2]);
  }
  return low[0] === Infinity ? { low: [0, 0, 0], high: [-1, -1, -1] } : { low, high };
}

export function isBinary({ data }: Volume<VoxelData>): boolean {
  for (let voxel = 0; voxel < data.length; voxel++) if (data[voxel] !== 0 && data[voxel] !== 1) return false;
  return true;
}

/** Moves a mask to another grid. A binary mask stays binary, cut at one half; a soft one stays soft. */
export function resampleMask(mask: Volume<VoxelData>, grid: Grid): Volume {
  const moved = resample(mask, grid, 'linear');
  if (sameGrid(mask, grid) || !isBinary(mask)) return moved;
  for (let voxel = 0; voxel < moved.data.length; voxel++)
    moved.data[voxel] = moved.data[voxel] >= 0.5 ? 1 : 0;
  return moved;
}
