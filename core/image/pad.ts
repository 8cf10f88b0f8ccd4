import { affineFrom, scaled, transform, type Vec3, vec3 } from './affine.ts';
import { indicesOf, onGrid, type Volume, voxelCount } from './volume.ts';

export interface Padded {
  readonly volume: Volume;
  readonly hasMargin: boolean;
  /** The voxel of the original that a padded voxel is; −1 for one in the margin. */
  originalOf(voxel: number): number;
}

/** Adds copies of the edge slices on both sides of each axis. The data stay where they are in space. */
export function padWithEdges(original: Volume, margin: Vec3): Padded {
  if (margin.every((width) => width === 0))
    return { volume: original, hasMargin: false, originalOf: (voxel) => voxel };
  const origin = transform(original.affine, scaled(margin, -1));
  const grid = {
    shape: vec3((axis) => original.shape[axis] + 2 * margin[axis]),
    affine: affineFrom((r, c) => (c < 3 ? original.affine[r][c] : origin[r])),
  };
  const data = new Float32Array(voxelCount(grid));
  const originals = new Int32Array(data.length);
  for (let voxel = 0; voxel < data.length; voxel++) {
    const indices = indicesOf(grid, voxel);
    const nearest = vec3((axis) =>
      Math.min(original.shape[axis] - 1, Math.max(0, indices[axis] - margin[axis])),
    );
    const source = nearest[0] + original.shape[0] * (nearest[1] + original.shape[1] * nearest[2]);
    data[voxel] = original.data[source];
    originals[voxel] = nearest.every((index, axis) => index + margin[axis] === indices[axis]) ? source : -1;
  }
  return { volume: onGrid(grid, data), hasMargin: true, originalOf: (voxel) => originals[voxel] };
}
