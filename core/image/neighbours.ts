import type { Vec3 } from './affine.ts';
import type { Grid } from './volume.ts';

/** All index offsets, none longer than `reach` on any axis, that pass a test. */
export function offsetsWhere(reach: number | Vec3, keep: (offset: Vec3) => boolean): Vec3[] {
  const [x, y, z] = typeof reach === 'number' ? [reach, reach, reach] : reach;
  const offsets: Vec3[] = [];
  for (let k = 0 - z; k <= z; k++) {
    for (let j = 0 - y; j <= y; j++) {
      for (let i = 0 - x; i <= x; i++) if (keep([i, j, k])) offsets.push([i, j, k]);
    }
  }
  return offsets;
}

export function cube(radius: number): Vec3[] {
  return offsetsWhere(radius, () => true);
}

/** Offsets along one axis at a time. */
export function cross(radius: number): Vec3[] {
  return offsetsWhere(radius, (offset) => offset.filter(Boolean).length < 2);
}

/** Offsets within a number of steps along the axes. */
export function diamond(radius: number): Vec3[] {
  return offsetsWhere(radius, ([i, j, k]) => Math.abs(i) + Math.abs(j) + Math.abs(k) <= radius);
}

/** Offsets within a Euclidean distance, in voxels. */
export function ball(radius: number): Vec3[] {
  return offsetsWhere(radius, (offset) => Math.hypot(...offset) <= radius);
}

/** Calls `visit` with each voxel that lies at one of the offsets from `voxel`, inside the grid. */
export function forEachNeighbour(
  { shape: [nx, ny, nz] }: Grid,
  voxel: number,
  offsets: readonly Vec3[],
  visit: (neighbour: number) => void,
): void {
  const i0 = voxel % nx;
  const j0 = Math.floor(voxel / nx) % ny;
  const k0 = Math.floor(voxel / (nx * ny));
  for (const offset of offsets) {
    const i = i0 + offset[0];
    const j = j0 + offset[1];
    const k = k0 + offset[2];
    if (i >= 0 && j >= 0 && k >= 0 && i < nx && j < ny && k < nz) visit(i + nx * (j + ny * k));
  }
}

/** The same for many voxels: gives what to add to one for each of its neighbours. */
export function neighbourFinder(grid: Grid, offsets: readonly Vec3[]): (voxel: number) => readonly number[] {
  const [nx, ny, nz] = grid.shape;
  const reach = offsets.flat().reduce((most, step) => Math.max(most, Math.abs(step)), 0);
  const inner = offsets.map(([i, j, k]) => i + nx * (j + ny * k));
  return (voxel) => {
    const row = (voxel / nx) | 0;
    const i = voxel - nx * row;
    const k = (row / ny) | 0;
    const j = row - ny * k;
    if (Math.min(i, j, k) >= reach && i + reach < nx && j + reach < ny && k + reach < nz) return inner;
    const steps: number[] = [];
    forEachNeighbour(grid, voxel, offsets, (neighbour) => steps.push(neighbour - voxel));
    return steps;
  };
}
