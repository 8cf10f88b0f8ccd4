/** Shimming without a coil model or limits: each slice gets the opposite of the field's mean gradient in it. */
import { HZ_PER_MICROTESLA } from '../../coils/harmonics.ts';
import { invert, transform, type Vec3, vec3 } from '../../image/affine.ts';
import { valueNear } from '../../image/regrid.ts';
import { indexTransform } from '../../image/resample.ts';
import { indicesOf, mapVolume, type Volume, voxelsOf } from '../../image/volume.ts';
import { neighboursAlong } from '../gradients.ts';

/**
 * For each slice of a mask, the gradient in RAS that cancels the field's, in mT/m for a field in Hz. Undefined for a
 * slice with no measured voxel. Along an axis on which the map is one voxel thick, the field is taken to stay the same.
 */
export function cancellingGradients(fieldHz: Volume, mask: Volume): (Vec3 | undefined)[] {
  const { shape, data } = fieldHz;
  const isMeasured = (voxel: number): boolean => Number.isFinite(data[voxel]);
  const toField = indexTransform(mask, fieldHz);
  const points = Array.from(voxelsOf(mask), (voxel) => indicesOf(mask, voxel))
    .map((indices) => ({ slice: indices[2], at: transform(toField, indices) }))
    .filter(({ at }) =>
      at.every((index, axis) => shape[axis] === 1 || (index >= -0.5 && index <= shape[axis] - 0.5)),
    );

  const perVoxel = [0, 1, 2].map((axis) => {
    const stride = [1, shape[0], shape[0] * shape[1]][axis];
    const slopes = mapVolume(fieldHz, (hz, voxel) => {
      const [behind, ahead] = neighboursAlong(fieldHz, voxel, axis, isMeasured);
      return 0 * hz + (shape[axis] === 1 ? 0 : (stride * (data[ahead] - data[behind])) / (ahead - behind));
    });
    const known = mapVolume(slopes, (slope) => Number(Number.isFinite(slope)));
    const filled = mapVolume(slopes, (slope) => slope || 0);
    const [totals, weights] = [0, 1].map(() => new Float64Array(mask.shape[2]));
    for (const { slice, at } of points) {
      totals[slice] += valueNear(filled, ...at);
      weights[slice] += valueNear(known, ...at);
    }
    return totals.map((total, slice) => total / weights[slice]);
  });

  const toIndex = invert(fieldHz.affine);
  return Array.from({ length: mask.shape[2] }, (_, slice) => {
    if (perVoxel.every((slopes) => Number.isNaN(slopes[slice]))) return undefined;
    // One hertz per millimetre, over the hertz per microtesla, is in µT/mm, which is mT/m.
    return vec3(
      (row) =>
        -perVoxel.reduce((hzPerMm, slopes, axis) => hzPerMm + toIndex[axis][row] * (slopes[slice] || 0), 0) /
        HZ_PER_MICROTESLA,
    );
  });
}
