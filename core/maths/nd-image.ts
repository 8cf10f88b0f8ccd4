import { InputError } from '../errors.ts';
import type { NdImage } from '../formats/nifti-read.ts';
import type { TypeName } from '../formats/nifti-types.ts';
import { type Vec3, vec3 } from '../image/affine.ts';
import { product, range } from '../lists.ts';

export const spatialShape = ({ dims }: NdImage): Vec3 => vec3((axis) => dims[axis] ?? 1);

export function withData(
  image: NdImage,
  data: Float64Array,
  type: TypeName = 'float64',
  dims = image.dims,
): NdImage {
  return { ...image, dims, data, type, imaginary: undefined };
}

export function binary(image: NdImage, isInside: (value: number, index: number) => boolean): NdImage {
  return withData(
    image,
    image.data.map((value, index) => Number(isInside(value, index))),
    'uint8',
  );
}

/** The 3D volumes of an image, which share its memory. */
export function volumesOf(image: NdImage): NdImage[] {
  const size = product(spatialShape(image));
  return range(image.data.length / size).map((n) =>
    withData(image, image.data.subarray(n * size, (n + 1) * size), image.type, image.dims.slice(0, 3)),
  );
}

/** Applies a function of one volume's values to each volume. */
export function eachVolume(
  image: NdImage,
  change: (data: Float64Array, shape: Vec3) => Float64Array,
  type?: TypeName,
): NdImage {
  const shape = spatialShape(image);
  if (image.data.length === product(shape)) return withData(image, change(image.data, shape), type);
  const data = new Float64Array(image.data.length);
  volumesOf(image).forEach((volume, n) => data.set(change(volume.data, shape), n * volume.data.length));
  return withData(image, data, type);
}

/** The same axes, but for trailing ones of length 1. */
export function checkSameShape(a: NdImage, b: NdImage, axes = range(7)): void {
  if (axes.every((axis) => (a.dims[axis] ?? 1) === (b.dims[axis] ?? 1))) return;
  throw new InputError(
    `${b.name} is ${b.dims.join('×')}, but ${a.name} is ${a.dims.join('×')}. Use images of the same shape.`,
  );
}

/** Replaces each line along an axis by one number. The axis stays, with a length of 1. */
export function reduceAlong(image: NdImage, axis: number, reduce: (line: Float64Array) => number): NdImage {
  const [stride, length = 1] = [product(image.dims.slice(0, axis)), image.dims.at(axis)];
  const line = new Float64Array(length);
  const data = new Float64Array(image.data.length / length).map((_, index) => {
    const start = (index % stride) + Math.floor(index / stride) * stride * length;
    for (let at = 0; at < length; at++) line[at] = image.data[start + at * stride];
    return reduce(line);
  });
  return withData(
    image,
    data,
    'float64',
    image.dims.map((other, n) => (n === axis ? 1 : other)),
  );
}

/** Joins images along an axis, which is added if they lack it. The first gives the header. */
export function concatenate(images: readonly NdImage[], axis: number): NdImage {
  const [first] = images;
  for (const image of images)
    checkSameShape(
      first,
      image,
      range(7).filter((other) => other !== axis),
    );
  const dims = range(Math.max(axis + 1, ...images.map((image) => image.dims.length))).map((n) =>
    n === axis ? images.reduce((total, image) => total + (image.dims[n] ?? 1), 0) : (first.dims[n] ?? 1),
  );
  const joined = (partOf: (image: NdImage) => Float64Array | undefined): Float64Array => {
    const data = new Float64Array(product(dims));
    for (let block = 0, at = 0; at < data.length; block++) {
      for (const image of images) {
        const size = product(image.dims.slice(0, axis + 1));
        data.set(partOf(image)?.subarray(block * size, (block + 1) * size) ?? [], at);
        at += size;
      }
    }
    return data;
  };
  const isComplex = images.some(({ imaginary }) => imaginary);
  const type = images.every((image) => image.type === first.type)
    ? first.type
    : isComplex
      ? 'complex128'
      : 'float64';
  return {
    ...withData(
      first,
      joined(({ data }) => data),
      type,
      dims,
    ),
    imaginary: isComplex ? joined(({ imaginary }) => imaginary) : undefined,
  };
}
