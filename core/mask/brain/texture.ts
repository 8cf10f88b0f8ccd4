/** The pattern inside a surface. A brain has one everywhere and in every direction; a phantom or a neck does not. */
import { vec3, voxelSizeMm } from '../../image/affine.ts';
import { quantile } from '../../image/statistics.ts';
import { indicesOf, type Volume, voxelsOf } from '../../image/volume.ts';
import { filled, shrunk, type Surface } from './surface.ts';

export interface Texture {
  /** The contrast over the width of a gyrus, less noise, along the axis that has least. Brain is 1. */
  readonly contrast: number;
  /** The same with its noise, over the contrast between neighbouring voxels: 1 for noise alone. */
  readonly overNoise: number;
  /** The contrast from head to foot over that across. Muscles and vessels run lengthwise, which makes it small. */
  readonly lengthwise: number;
}

const GYRUS_MM = 9;
const SAMPLES = 8000;

/** @param relative upright, and 1 in typical brain */
export function textureOf(surface: Surface, relative: Volume): Texture {
  const { shape, data } = relative;
  const inside = filled(shrunk(surface, 5), relative);
  const voxels = voxelsOf(inside).filter((_, entry, all) => entry % Math.ceil(all.length / SAMPLES) === 0);
  // A second difference is blind to shading, and a median to the few edges of a phantom's inserts.
  const contrastAlong = (axis: number, lag: number): number => {
    const step = lag * [1, shape[0], shape[0] * shape[1]][axis];
    const bends = Array.from(voxels)
      .filter((voxel) => {
        const index = indicesOf(relative, voxel)[axis];
        return (
          index >= lag && index < shape[axis] - lag && inside.data[voxel - step] && inside.data[voxel + step]
        );
      })
      .map((voxel) => Math.abs(data[voxel] - (data[voxel - step] + data[voxel + step]) / 2));
    return quantile(Float64Array.from(bends), 0.5);
  };
  const sizesMm = voxelSizeMm(relative.affine);
  const lagOf = (mm: number, axis: number): number => Math.max(1, Math.round(mm / sizesMm[axis]));
  // The same distance along each axis, as nearly as thick slices allow.
  const lagMm = lagOf(GYRUS_MM, 2) * sizesMm[2];
  const wide = vec3((axis) => contrastAlong(axis, lagOf(lagMm, axis)));
  const [least, noise] = [wide, vec3((axis) => contrastAlong(axis, 1))].map((contrasts) =>
    Math.min(...contrasts.filter(Number.isFinite)),
  );
  return {
    contrast: Math.sqrt(Math.max(0, least ** 2 - noise ** 2)),
    overNoise: least / noise,
    lengthwise: wide[2] / Math.min(wide[0], wide[1]),
  };
}
