/** Shapes in array indices, as `st_mask` takes them. */
import { invert, transform, type Vec3, vec3, voxelSizeMm } from '../image/affine.ts';
import type { OrientedBox } from '../image/oriented-box.ts';
import { type BinaryMask, type Grid, maskWhere, sampleOnIndices } from '../image/volume.ts';

export function middleVoxel({ shape }: Grid): Vec3 {
  return vec3((axis) => Math.floor(shape[axis] / 2));
}

/** A side of even length reaches one voxel further down than up. */
export function voxelBoxMask(grid: Grid, size: Vec3, centre: Vec3 = middleVoxel(grid)): BinaryMask {
  const holds = (index: number, axis: number): boolean =>
    index >= centre[axis] - Math.floor(size[axis] / 2) && index < centre[axis] + Math.ceil(size[axis] / 2);
  return maskWhere(
    sampleOnIndices(grid, (i, j, k) => Number(holds(i, 0) && holds(j, 1) && holds(k, 2))),
    Boolean,
  );
}

/** An ellipsoid, unless the voxels are cubes. */
export function voxelSphereMask(grid: Grid, radius: number, [x, y, z]: Vec3 = middleVoxel(grid)): BinaryMask {
  return maskWhere(
    sampleOnIndices(grid, (i, j, k) => Number((i - x) ** 2 + (j - y) ** 2 + (k - z) ** 2 <= radius ** 2)),
    Boolean,
  );
}

/** Shimming Toolbox's box for a centre and size: along the array axes, each half-side rounded up to whole voxels. */
export function roundedBoxMask(grid: Grid, { centreMm, sizeMm }: OrientedBox): BinaryMask {
  const centre = transform(invert(grid.affine), centreMm);
  const size = vec3((axis) => 2 * Math.ceil(sizeMm[axis] / (2 * voxelSizeMm(grid.affine)[axis])));
  return voxelBoxMask(
    grid,
    size,
    vec3((axis) => Math.round(centre[axis])),
  );
}
