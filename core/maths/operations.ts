import { InputError } from '../errors.ts';
import type { NdImage } from '../formats/nifti-read.ts';
import type { Vec3 } from '../image/affine.ts';
import { sum } from '../lists.ts';
import {
  collapse,
  combine,
  deviation,
  mean,
  type Operand,
  rms,
  slicewiseMean,
  symmetrize,
} from './arithmetic.ts';
import { denoise } from './denoise.ts';
import { type Footprint, laplacian, morphology, smooth } from './filters.ts';
import { binary, concatenate, reduceAlong, spatialShape, volumesOf, withData } from './nd-image.ts';
import { abovePercentile, adaptive, medianOtsu, otsu } from './thresholds.ts';

/** The operations of `sct_maths`, by its names. See docs/image-maths.md. */
export type MathsOperation =
  | { readonly name: 'add' | 'sub' | 'mul' | 'div'; readonly operands: readonly Operand[] }
  | { readonly name: 'mean' | 'rms' | 'std' | 'slicewise-mean' | 'symmetrize'; readonly axis: number }
  | { readonly name: 'bin' | 'thr' | 'uthr' | 'percent' | 'otsu'; readonly value: number }
  | { readonly name: 'adap'; readonly block: number; readonly offset: number }
  | { readonly name: 'otsu-median'; readonly radius: number; readonly passes: number }
  | { readonly name: 'dilate' | 'erode'; readonly footprint: Footprint }
  | { readonly name: 'smooth' | 'laplacian'; readonly sigmasMm: Vec3 }
  | { readonly name: 'denoise'; readonly patchRadius: number; readonly blockRadius: number };

const TIME = 3;
const ARITHMETIC = {
  add: (a: number, b: number): number => a + b,
  sub: (a: number, b: number): number => a - b,
  mul: (a: number, b: number): number => a * b,
  div: (a: number, b: number): number => a / b,
};

function reduced(image: NdImage, axis: number, reduce: (line: Float64Array) => number): NdImage {
  return axis === TIME && image.dims.length > TIME
    ? collapse(image, axis, reduce)
    : reduceAlong(image, axis, reduce);
}

function apply(image: NdImage, operation: MathsOperation): NdImage {
  switch (operation.name) {
    case 'add':
    case 'sub':
    case 'mul':
    case 'div':
      if (operation.operands.length > 0)
        return combine(image, operation.operands, ARITHMETIC[operation.name]);
      if (image.dims.length <= TIME)
        throw new InputError(
          `-${operation.name} alone works along time, and ${image.name} is not 4D. Give it a number or an image.`,
        );
      return collapse(
        image,
        TIME,
        operation.name === 'add' ? sum : (line) => line.reduce(ARITHMETIC[operation.name]),
      );
    case 'mean':
    case 'rms':
      return reduced(image, operation.axis, { mean, rms }[operation.name]);
    case 'std':
      if (image.dims[operation.axis] > 1) return reduced(image, operation.axis, (line) => deviation(line, 1));
      throw new InputError(
        `${image.name} has a single value along ${'xyzt'[operation.axis]}, and so no standard deviation. Choose another axis.`,
      );
    case 'slicewise-mean':
      return slicewiseMean(image, operation.axis);
    case 'symmetrize':
      return symmetrize(image, operation.axis);
    case 'bin':
      return binary(image, (value) => value > operation.value);
    case 'thr':
    case 'uthr': {
      const sign = operation.name === 'thr' ? -1 : 1;
      return withData(
        image,
        image.data.map((value) => (sign * value > sign * operation.value ? 0 : value)),
        image.type,
      );
    }
    case 'percent':
      return abovePercentile(image, operation.value);
    case 'otsu':
      return otsu(image, operation.value);
    case 'adap':
      if (operation.block % 2 === 1) return adaptive(image, operation.block, operation.offset);
      throw new InputError(`A block of ${operation.block} voxels has no centre. Give -adap an odd size.`);
    case 'otsu-median':
      return medianOtsu(image, operation.radius, operation.passes);
    case 'dilate':
    case 'erode':
      return morphology(image, operation.name === 'dilate' ? 'max' : 'min', operation.footprint);
    case 'smooth':
    case 'laplacian':
      return { smooth, laplacian }[operation.name](image, operation.sigmasMm);
    case 'denoise': {
      const blockRadius = Math.min(operation.blockRadius, Math.min(...spatialShape(image)) - 1);
      if (!image.data.every(Number.isFinite))
        throw new InputError(
          `${image.name} holds NaN or infinity, which denoising would spread. Replace them first.`,
        );
      if (blockRadius >= operation.patchRadius) return denoise(image, operation.patchRadius, blockRadius);
      throw new InputError(
        `A patch of radius ${operation.patchRadius} does not fit a block of radius ${blockRadius}, the most for ${image.name}. Use a smaller patch or a thicker image.`,
      );
    }
  }
}

/**
 * Applies operations one after another, in double precision.
 *
 * @param volumewise to each 3D volume on its own
 */
export function applyMaths(
  image: NdImage,
  operations: readonly MathsOperation[],
  volumewise = false,
): NdImage {
  const inputs = [
    image,
    ...operations.flatMap((operation) => ('operands' in operation ? operation.operands : [])),
  ];
  const complex = inputs.find((input) => typeof input !== 'number' && input.imaginary);
  if (typeof complex === 'object')
    throw new InputError(`${complex.name} is complex. Take its magnitude or its phase first, with st_maths.`);
  if (!volumewise || image.dims.length <= TIME) return operations.reduce(apply, image);
  return concatenate(
    volumesOf(image).map((volume) => operations.reduce(apply, volume)),
    TIME,
  );
}
