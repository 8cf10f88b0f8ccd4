import { checkLimit } from '../formats/input-limits.ts';
import type { NdImage } from '../formats/nifti-read.ts';
import { type Vec3, vec3, voxelSizeMm } from '../image/affine.ts';
import { filterAxes, gaussianKernel, MIRROR } from '../image/filter.ts';
import { extremeOver } from '../image/morphology.ts';
import { offsetsWhere } from '../image/neighbours.ts';
import { product } from '../lists.ts';
import { eachVolume } from './nd-image.ts';

/** A Gaussian filter with mirrored edges, as its second derivative along one axis if that is named. */
export function gaussian(
  data: Float64Array,
  shape: Vec3,
  sigmas: readonly number[],
  curvedAxis?: number,
): Float64Array {
  checkLimit('sigmaVoxels', Math.max(...sigmas), 'The Gaussian');
  const filtered = data.slice();
  filterAxes(
    filtered,
    shape,
    sigmas.map((sigma, axis) => gaussianKernel(sigma, axis === curvedAxis ? 2 : 0)),
    MIRROR,
  );
  return filtered;
}

const inVoxels = ({ affine }: NdImage, sigmasMm: Vec3): number[] =>
  sigmasMm.map((mm, axis) => mm / voxelSizeMm(affine)[axis]);

export function smooth(image: NdImage, sigmasMm: Vec3): NdImage {
  return eachVolume(image, (data, shape) => gaussian(data, shape, inVoxels(image, sigmasMm)));
}

/** Of a Gaussian, with the derivatives per voxel. */
export function laplacian(image: NdImage, sigmasMm: Vec3): NdImage {
  return eachVolume(image, (data, shape) => {
    const [x, y, z] = [0, 1, 2].map((axis) => gaussian(data, shape, inVoxels(image, sigmasMm), axis));
    return x.map((value, voxel) => value + y[voxel] + z[voxel]);
  });
}

export interface Footprint {
  /** For each axis, a ball's radius or a box's edge, in voxels. */
  readonly sizes: Vec3;
  readonly isBall: boolean;
}

/** Grey-level dilation or erosion. The image's border does not erode. An even edge is mirrored for erosion, so that a closing stays in place. */
export function morphology(image: NdImage, pick: 'max' | 'min', { sizes, isBall }: Footprint): NdImage {
  const sign = pick === 'max' ? 1 : -1;
  const reach = vec3((axis) => Math.floor(isBall ? sizes[axis] : sizes[axis] / 2));
  checkLimit(
    'kernelVoxels',
    product(reach.map((steps) => 2 * steps + 1)),
    `A shape of size ${sizes.join('×')}`,
  );
  const offsets = offsetsWhere(reach, (offset) =>
    isBall
      ? offset.reduce((total, step, axis) => total + (step === 0 ? 0 : (step / sizes[axis]) ** 2), 0) <=
        1 + 1e-12
      : offset.every(
          (step, axis) => step === 0 || (sign * step > -sizes[axis] / 2 && sign * step <= sizes[axis] / 2),
        ),
  );
  return eachVolume(image, (data, shape) => extremeOver(data, shape, offsets, pick), image.type);
}
