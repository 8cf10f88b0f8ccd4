import { type Affine, compose, invert } from './affine.ts';
import { type Grid, mapVolume, onGrid, sameGrid, type Volume, voxelCount, type VoxelData } from './volume.ts';

/** Takes indices on one grid to fractional indices on another. */
export function indexTransform(from: Grid, to: Grid): Affine {
  return compose(invert(to.affine), from.affine);
}

/** Calls `visit` for each voxel of one grid with its fractional indices on another. */
export function forEachVoxelOn(
  from: Grid,
  to: Grid,
  visit: (voxel: number, x: number, y: number, z: number) => void,
): void {
  const [a, b, c] = indexTransform(from, to);
  const [nx, ny, nz] = from.shape;
  let voxel = 0;
  for (let k = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      const x = a[1] * j + a[2] * k + a[3];
      const y = b[1] * j + b[2] * k + b[3];
      const z = c[1] * j + c[2] * k + c[3];
      for (let i = 0; i < nx; i++) visit(voxel++, x + a[0] * i, y + b[0] * i, z + c[0] * i);
    }
  }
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
  return (
    (1 - v) * ((1 - u) * valueOrZero(volume, i, j, k) + u * valueOrZero(volume, i + 1, j, k)) +
    v * ((1 - u) * valueOrZero(volume, i, j + 1, k) + u * valueOrZero(volume, i + 1, j + 1, k))
  );
}

const INTERPOLATORS = {
  nearest: (volume: Volume<VoxelData>, x: number, y: number, z: number): number =>
    valueOrZero(volume, Math.round(x), Math.round(y), Math.round(z)),
  linear(volume: Volume<VoxelData>, x: number, y: number, z: number): number {
    const k = Math.floor(z);
    return (k + 1 - z) * bilinear(volume, x, y, k) + (z - k) * bilinear(volume, x, y, k + 1);
  },
};

/** Samples a volume at another grid's voxel centres. The volume is surrounded by zeros, which take part. */
export function resample(volume: Volume<VoxelData>, grid: Grid, interpolation: 'nearest' | 'linear'): Volume {
  if (sameGrid(volume, grid)) return onGrid(grid, Float32Array.from(volume.data));
  const interpolate = INTERPOLATORS[interpolation];
  const data = new Float32Array(voxelCount(grid));
  forEachVoxelOn(grid, volume, (voxel, x, y, z) => (data[voxel] = interpolate(volume, x, y, z)));
  return onGrid(grid, data);
}

export function isBinary({ data }: Volume<VoxelData>): boolean {
  for (let voxel = 0; voxel < data.length; voxel++) if (data[voxel] !== 0 && data[voxel] !== 1) return false;
  return true;
}

/** Moves a mask to another grid. A binary mask stays binary, cut at one half; a soft one stays soft. */
export function resampleMask(mask: Volume<VoxelData>, grid: Grid): Volume {
  const moved = resample(mask, grid, 'linear');
  return isBinary(mask) ? mapVolume(moved, (value) => (value >= 0.5 ? 1 : 0)) : moved;
}
