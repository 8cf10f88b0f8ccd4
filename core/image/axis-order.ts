/** Grids that hold the same voxels, with their axes swapped or reversed. */
import { affineFrom, column, scaled, transform, vec3 } from './affine.ts';
import { indexTransform } from './resample.ts';
import { type Grid, sameGrid } from './volume.ts';

export function sameVoxels(a: Grid, b: Grid): boolean {
  if (sameGrid(a, b)) return true;
  const toB = indexTransform(a, b);
  // For each axis of the first, the axis of the second that runs along it, and in which direction.
  const along = vec3((axis) => column(toB, axis).findIndex((step) => Math.abs(step) > 0.5));
  if (new Set(along).size < 3 || along.includes(-1)) return false;
  const signs = vec3((axis) => Math.sign(toB[along[axis]][axis]));
  const cornerMm = transform(
    b.affine,
    vec3((axis) => (signs[along.indexOf(axis)] < 0 ? b.shape[axis] - 1 : 0)),
  );
  return sameGrid(a, {
    shape: vec3((axis) => b.shape[along[axis]]),
    affine: affineFrom((r, c) => (c === 3 ? cornerMm : scaled(column(b.affine, along[c]), signs[c]))[r]),
  });
}
