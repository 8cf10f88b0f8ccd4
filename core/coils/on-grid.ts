import { type Grid, onGrid, positionsOf, type Volume, voxelCount } from '../image/volume.ts';
import type { Coil } from './coil.ts';

/** Each channel's field at a grid's voxel centres, in Hz per unit, coil after coil. */
export function profilesOn(coils: readonly Coil[], grid: Grid): Volume[] {
  const positionsMm = positionsOf(
    grid,
    new Int32Array(voxelCount(grid)).map((_, voxel) => voxel),
  );
  return coils.flatMap((coil) => coil.fieldsAt(positionsMm)).map((hz) => onGrid(grid, Float32Array.from(hz)));
}
