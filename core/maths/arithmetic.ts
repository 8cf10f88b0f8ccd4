import { InputError } from '../errors.ts';
import type { NdImage } from '../formats/nifti-read.ts';
import { DATA_TYPES, type TypeName } from '../formats/nifti-types.ts';
import { extent } from '../image/statistics.ts';
import { product, range, sum } from '../lists.ts';
import { notice, type Notify } from '../notice.ts';
import { checkSameShape, reduceAlong, withData } from './nd-image.ts';

export type Operand = NdImage | number;

export const mean = (line: Float64Array): number => sum(line) / line.length;
export const rms = (line: Float64Array): number => Math.sqrt(mean(line.map((value) => value * value)));

/** @param lost 0 to divide by the count, 1 to divide by one less */
export function deviation(line: Float64Array, lost: 0 | 1): number {
  const centre = mean(line);
  return Math.sqrt(line.reduce((total, value) => total + (value - centre) ** 2, 0) / (line.length - lost));
}

export function combine(
  image: NdImage,
  operands: readonly Operand[],
  operate: (value: number, operand: number) => number,
): NdImage {
  return operands.reduce((result: NdImage, operand) => {
    if (typeof operand !== 'number') checkSameShape(image, operand);
    return withData(
      result,
      result.data.map((value, index) =>
        operate(value, typeof operand === 'number' ? operand : operand.data[index]),
      ),
    );
  }, image);
}

/** A denominator with fewer axes, or with axes of length 1 beyond the third, serves every volume. */
export function divide(image: NdImage, by: NdImage): NdImage {
  checkSameShape(image, by, range(Math.max(3, by.dims.findLastIndex((length) => length > 1) + 1)));
  return withData(
    image,
    image.data.map((value, index) => value / by.data[index % by.data.length]),
  );
}

/** Reduces along an axis, and removes it. */
export function collapse(image: NdImage, axis: number, reduce: (line: Float64Array) => number): NdImage {
  if (axis >= image.dims.length)
    throw new InputError(
      `${image.name} has axes 0 to ${image.dims.length - 1}, and no axis ${axis}. Choose one of those.`,
    );
  const reduced = reduceAlong(image, axis, reduce);
  return { ...reduced, dims: image.dims.length > 1 ? image.dims.toSpliced(axis, 1) : [1] };
}

/** Fills each slice along an axis with its mean, in which zeros and NaN do not count. */
export function slicewiseMean(image: NdImage, axis: number): NdImage {
  const [stride, length] = [product(image.dims.slice(0, axis)), image.dims[axis] ?? 1];
  const sliceOf = (index: number): number => Math.floor(index / stride) % length;
  const [totals, counts] = [new Float64Array(length), new Float64Array(length)];
  image.data.forEach((value, index) => {
    if (!value) return;
    totals[sliceOf(index)] += value;
    counts[sliceOf(index)]++;
  });
  return withData(
    image,
    image.data.map((_, index) => totals[sliceOf(index)] / Math.max(1, counts[sliceOf(index)])),
  );
}

/** The mean of an image and its mirror image along an axis. */
export function symmetrize(image: NdImage, axis: number): NdImage {
  const [stride, length] = [product(image.dims.slice(0, axis)), image.dims[axis] ?? 1];
  const { data } = image;
  return withData(
    image,
    data.map(
      (value, index) =>
        (value + data[index + stride * (length - 1 - 2 * (Math.floor(index / stride) % length))]) / 2,
    ),
  );
}

/** Casting to an integer truncates. Values that do not fit are first rescaled to the type's whole range. */
export function cast(image: NdImage, type: TypeName, notify: Notify): NdImage {
  const { kind, array } = DATA_TYPES[type];
  if (kind !== 'integer') return { ...image, type };
  const span = 2 ** (8 * array.BYTES_PER_ELEMENT);
  const lowest = type.startsWith('u') ? 0 : -span / 2;
  // The top of a 64-bit range is no double, so the nearest one below stands for it.
  const highest = lowest + span - Math.max(1, span * Number.EPSILON);
  const { min, max } = extent(image.data);
  const fits = !(min <= lowest - 1 || max >= highest + 1);
  if (!fits)
    notify(
      notice(
        'values-rescaled',
        `The values, from ${+min.toPrecision(6)} to ${+max.toPrecision(6)}, do not fit ${type}, and are rescaled to its whole range.`,
      ),
    );
  if (!image.data.every(Number.isFinite))
    notify(notice('result-not-finite', `${type} cannot hold NaN or infinity, which become 0.`));
  const fitted = (value: number): number =>
    Math.min(
      highest,
      Math.max(
        lowest,
        fits || min === max ? value : lowest + ((value - min) / (max - min)) * (highest - lowest),
      ),
    );
  return withData(
    image,
    image.data.map((value) => (Number.isFinite(value) ? Math.trunc(fitted(value)) : 0)),
    type,
  );
}
