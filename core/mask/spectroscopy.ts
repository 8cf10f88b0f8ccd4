import { affineFrom, type Vec3 } from '../image/affine.ts';
import type { OrientedBox } from '../image/oriented-box.ts';
import { sampleOnIndices, type Volume } from '../image/volume.ts';
import { type Notice, notice } from '../notice.ts';

/** Tells of a voxel that does not lie where its file's header says. */
export function checkMrsVoxel({
  centreMm,
  correctedByMm,
}: {
  readonly centreMm: Vec3;
  readonly correctedByMm?: number;
}): Notice[] {
  if (correctedByMm === undefined) return [];
  const centre = centreMm.map((mm) => mm.toFixed(1)).join(', ');
  return [
    notice(
      'voxel-position-corrected',
      `The VOI position in the spectroscopy file lies ${correctedByMm.toFixed(0)} mm from where the file's own protocol or image position puts the voxel. ` +
        `The latter is used: (${centre}) mm in RAS. Compare the voxel with the one on the console.`,
    ),
  ];
}

const CELLS = 64;

/** A box as a mask on a fine grid of its own, with a rim of zeros, so that it keeps its faces on any other grid. */
export function boxAsMask({ centreMm, sizeMm, axes }: Required<OrientedBox>): Volume {
  const step = (row: number, axis: number): number => (axes[axis][row] * sizeMm[axis]) / CELLS;
  const affine = affineFrom((row, axis) =>
    axis < 3
      ? step(row, axis)
      : centreMm[row] - ((CELLS + 1) / 2) * (step(row, 0) + step(row, 1) + step(row, 2)),
  );
  return sampleOnIndices({ shape: [CELLS + 2, CELLS + 2, CELLS + 2], affine }, (i, j, k) =>
    Number(Math.min(i, j, k) > 0 && Math.max(i, j, k) <= CELLS),
  );
}
