import { axisDirection, dot, invert, type Vec3, vec3, voxelSizeMm } from '../image/affine.ts';
import { type Grid, indicesOf } from '../image/volume.ts';
import type { Residuals } from '../solve/costs.ts';
import { vector } from '../solve/vectors.ts';

/** How much of the difference along each array axis makes up the gradient, per mm, along a direction in RAS. */
export function differenceWeights(grid: Grid, direction: Vec3): Vec3 {
  const toIndex = invert(grid.affine);
  return vec3((axis) =>
    dot(
      vec3((c) => toIndex[axis][c]),
      direction,
    ),
  );
}

/** The neighbours on either side of a voxel along an axis, each replaced by the voxel itself where `has` refuses it. */
export function neighboursAlong(
  grid: Grid,
  voxel: number,
  axis: number,
  has: (voxel: number) => boolean,
): [number, number] {
  const stride = [1, grid.shape[0], grid.shape[0] * grid.shape[1]][axis];
  const index = indicesOf(grid, voxel)[axis];
  return [
    index > 0 && has(voxel - stride) ? voxel - stride : voxel,
    index < grid.shape[axis] - 1 && has(voxel + stride) ? voxel + stride : voxel,
  ];
}

/**
 * The gradients of a region's residuals along the target's three axes, in Hz per voxel of the field map.
 * They are central differences at the region's inner voxels. A region too thin to have any, such as that of an
 * outermost slice, takes one-sided differences; one that is a single voxel thick has no gradients.
 *
 * @param reachesEdges takes one-sided differences at the edge of any region
 */
export function gradientsOf(
  field: Residuals,
  voxels: Int32Array,
  grid: Grid,
  target: Grid,
  reachesEdges = false,
): Residuals[] | undefined {
  const rowOf = new Map(Array.from(voxels, (voxel, row) => [voxel, row]));
  const stencils = Array.from(voxels, (voxel, row) => ({
    row,
    pairs: [0, 1, 2].map((axis) =>
      neighboursAlong(grid, voxel, axis, (other) => rowOf.has(other)).map((other) => rowOf.get(other) ?? row),
    ),
  }));
  const inner = stencils.filter(({ row, pairs }) => !pairs.flat().includes(row));
  const used =
    inner.length > 0 && !reachesEdges
      ? inner
      : stencils.filter(({ pairs }) => pairs.every(([behind, ahead]) => behind !== ahead));
  if (used.length === 0) return undefined;

  return [0, 1, 2].map((targetAxis) => {
    const perMm = differenceWeights(grid, axisDirection(target.affine, targetAxis));
    const voxelMm = voxelSizeMm(grid.affine)[targetAxis];
    const differentiate = (values: Float64Array): Float64Array =>
      vector(used.length, (entry) => {
        const { row, pairs } = used[entry];
        let gradient = 0;
        for (let axis = 0; axis < 3; axis++) {
          const [behind, ahead] = pairs[axis];
          gradient +=
            (perMm[axis] * (values[ahead] - values[behind])) / (behind === row || ahead === row ? 1 : 2);
        }
        return gradient * voxelMm;
      });
    return {
      offset: differentiate(field.offset),
      columns: field.columns.map(differentiate),
      weights: vector(used.length, (entry) => field.weights[used[entry].row]),
    };
  });
}
