/** The scales by which pictures are drawn, in the app and in the figure files alike. */
import { type Vec3, vec3 } from '../image/affine.ts';
import { quantile } from '../image/statistics.ts';
import { boxAround, type IndexBox, maskWhere, positionMm, type Volume, voxelsOf } from '../image/volume.ts';

/** The smallest round number that is at least `value`. */
export function roundUp(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 1.5, 2, 3, 4, 5, 6, 8].find((step) => step * decade >= value) ?? 10);
}

/** The end of a colour scale, centred on 0 Hz, that holds all but the extremes of a field within a mask. */
export function colourLimitHz(fieldHz: Volume, mask?: Volume): number {
  const sizesHz = fieldHz.data.filter((_, voxel) => !mask || mask.data[voxel] > 0).map(Math.abs);
  return roundUp(Math.max(10, quantile(sizesHz, 0.98) || 0));
}

/** The value to draw as white. */
export function whiteLevel(magnitude: Volume): number {
  return quantile(magnitude.data, 0.995) || 1;
}

/** The centre of mass of a volume's positive values. */
export function centreOfMassMm(volume: Volume): Vec3 {
  const moments = [0, 0, 0];
  let mass = 0;
  for (const voxel of voxelsOf(volume)) {
    positionMm(volume, voxel).forEach((mm, axis) => (moments[axis] += volume.data[voxel] * mm));
    mass += volume.data[voxel];
  }
  return vec3((axis) => moments[axis] / mass || 0);
}

/** What a view must show of a field map: where it was measured, but for stray voxels in the air. */
export function frameOf(fieldHz: Volume): IndexBox {
  return boxAround(maskWhere(fieldHz, Number.isFinite), [5, 5, 5], 0.001);
}
