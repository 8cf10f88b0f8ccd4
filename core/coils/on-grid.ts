import { allPositionsOf, type Grid, onGrid, type Volume } from '../image/volume.ts';
import type { Coil } from './coil.ts';

/** Each channel's field at a grid's voxel centres, in Hz per unit, coil after coil. */
export function profilesOn(coils: readonly Coil[], grid: Grid): Volume[] {
  const positionsMm = allPositionsOf(grid);
  return coils.flatMap((coil) => coil.fieldsAt(positionsMm)).map((hz) => onGrid(grid, Float32Array.from(hz)));
}
