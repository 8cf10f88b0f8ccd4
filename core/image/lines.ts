import type { Grid } from './volume.ts';

/** Calls `visit` for each line of voxels along an array axis, with its first voxel and the step to the next. */
export function forEachLine(
  { shape }: Pick<Grid, 'shape'>,
  axis: number,
  visit: (start: number, stride: number) => void,
): void {
  const stride = [1, shape[0], shape[0] * shape[1]][axis];
  for (let block = 0; block < shape[0] * shape[1] * shape[2]; block += stride * shape[axis]) {
    for (let start = block; start < block + stride; start++) visit(start, stride);
  }
}
