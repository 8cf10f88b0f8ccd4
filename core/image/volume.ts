import { type Affine, determinant, distance, transform, type Vec3, vec3 } from './affine.ts';

/** Where voxels lie. The affine takes indices to patient RAS, in mm; the first index runs fastest. */
export interface Grid {
  readonly shape: Vec3;
  readonly affine: Affine;
}

export type VoxelData = Float32Array | Uint8Array;

export interface Volume<Data extends VoxelData = Float32Array> extends Grid {
  readonly data: Data;
}

/** 1 inside, 0 outside. */
export type BinaryMask = Volume<Uint8Array>;

export function voxelCount({ shape }: Grid): number {
  return shape[0] * shape[1] * shape[2];
}

export function voxelVolumeMl({ affine }: Grid): number {
  return Math.abs(determinant(affine)) / 1000;
}

/** The grid alone, without whatever else the object holds. */
export function gridOf({ shape, affine }: Grid): Grid {
  return { shape, affine };
}

export function onGrid<Data extends VoxelData>({ shape, affine }: Grid, data: Data): Volume<Data> {
  return { shape, affine, data };
}

export function indicesOf({ shape: [nx, ny] }: Grid, voxel: number): Vec3 {
  return [voxel % nx, Math.floor(voxel / nx) % ny, Math.floor(voxel / (nx * ny))];
}

export function positionMm(grid: Grid, voxel: number): Vec3 {
  return transform(grid.affine, indicesOf(grid, voxel));
}

/** As x, y, z, x, y, z, … */
export function positionsOf(grid: Grid, voxels: Int32Array): Float64Array {
  const [nx, ny] = grid.shape;
  const [a, b, c] = grid.affine.map((row) => Float64Array.from(row));
  const positionsMm = new Float64Array(3 * voxels.length);
  for (let entry = 0, at = 0; entry < voxels.length; entry++) {
    const row = (voxels[entry] / nx) | 0;
    const i = voxels[entry] - nx * row;
    const k = (row / ny) | 0;
    const j = row - ny * k;
    positionsMm[at++] = a[0] * i + a[1] * j + a[2] * k + a[3];
    positionsMm[at++] = b[0] * i + b[1] * j + b[2] * k + b[3];
    positionsMm[at++] = c[0] * i + c[1] * j + c[2] * k + c[3];
  }
  return positionsMm;
}

export function allPositionsOf(grid: Grid): Float64Array {
  const voxels = new Int32Array(voxelCount(grid));
  for (let voxel = 0; voxel < voxels.length; voxel++) voxels[voxel] = voxel;
  return positionsOf(grid, voxels);
}

/** A volume from a function of RAS position. */
export function sampleOn(grid: Grid, valueAt: (positionMm: Vec3) => number): Volume {
  const data = new Float32Array(voxelCount(grid));
  for (let voxel = 0; voxel < data.length; voxel++) data[voxel] = valueAt(positionMm(grid, voxel));
  return onGrid(grid, data);
}

/** A volume from a function of its indices. */
export function sampleOnIndices(grid: Grid, valueAt: (i: number, j: number, k: number) => number): Volume {
  const [nx, ny, nz] = grid.shape;
  const data = new Float32Array(voxelCount(grid));
  for (let k = 0, voxel = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) for (let i = 0; i < nx; i++) data[voxel++] = valueAt(i, j, k);
  }
  return onGrid(grid, data);
}

export function mapVolume(volume: Volume<VoxelData>, map: (value: number, voxel: number) => number): Volume {
  const data = new Float32Array(volume.data.length);
  for (let voxel = 0; voxel < data.length; voxel++) data[voxel] = map(volume.data[voxel], voxel);
  return onGrid(volume, data);
}

export function maskWhere(
  volume: Volume<VoxelData>,
  inside: (value: number, voxel: number) => boolean,
): BinaryMask {
  const data = new Uint8Array(volume.data.length);
  for (let voxel = 0; voxel < data.length; voxel++) data[voxel] = inside(volume.data[voxel], voxel) ? 1 : 0;
  return onGrid(volume, data);
}

/** The voxels that have a value, within a mask if one is given. */
export function finiteMask(volume: Volume, within?: Volume<VoxelData>): BinaryMask {
  const data = new Uint8Array(volume.data.length);
  for (let voxel = 0; voxel < data.length; voxel++)
    if (Number.isFinite(volume.data[voxel]) && (!within || within.data[voxel] > 0)) data[voxel] = 1;
  return onGrid(volume, data);
}

/** Whether no value is above zero. */
export function isEmpty({ data }: Volume<VoxelData>): boolean {
  for (let voxel = 0; voxel < data.length; voxel++) if (data[voxel] > 0) return false;
  return true;
}

/** The voxels whose value is above zero, in storage order. */
export function voxelsOf({ data }: Volume<VoxelData>): Int32Array {
  let count = 0;
  for (let voxel = 0; voxel < data.length; voxel++) if (data[voxel] > 0) count++;
  const voxels = new Int32Array(count);
  for (let voxel = 0, entry = 0; entry < count; voxel++) if (data[voxel] > 0) voxels[entry++] = voxel;
  return voxels;
}

/** The first and the last index along each axis. */
export interface IndexBox {
  readonly low: Vec3;
  readonly high: Vec3;
}

/** The box that holds a mask, widened by a margin within the grid. `share` of its voxels may lie beyond each side. */
export function boxAround(mask: Volume<VoxelData>, margin: Vec3, share = 0): IndexBox {
  const voxels = voxelsOf(mask);
  const counts = mask.shape.map((length) => new Int32Array(length));
  const [nx, ny] = mask.shape;
  for (let entry = 0; entry < voxels.length; entry++) {
    const row = Math.floor(voxels[entry] / nx);
    counts[0][voxels[entry] % nx]++;
    counts[1][row % ny]++;
    counts[2][Math.floor(row / ny)]++;
  }
  const inset = (profile: Int32Array, axis: number): number => {
    let passed = 0;
    return Math.max(
      0,
      profile.findIndex((count) => (passed += count) > share * voxels.length) - margin[axis],
    );
  };
  return {
    low: vec3((axis) => inset(counts[axis], axis)),
    high: vec3((axis) => mask.shape[axis] - 1 - inset(counts[axis].toReversed(), axis)),
  };
}

/** Headers hold single precision and DICOM a few decimals, so equal grids differ by this much at a corner. */
const SAME_PLACE_MM = 0.01;

export function sameGrid(a: Grid, b: Grid): boolean {
  if (a.shape.some((length, axis) => length !== b.shape[axis])) return false;
  return [0, 1, 2, 3, 4, 5, 6, 7].every((bits) => {
    const corner = vec3((axis) => ((bits >> axis) & 1) * (a.shape[axis] - 1));
    return distance(transform(a.affine, corner), transform(b.affine, corner)) < SAME_PLACE_MM;
  });
}

export function describeShape({ shape }: Grid): string {
  return shape.join('×');
}
