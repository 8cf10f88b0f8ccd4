import { InputError } from '../errors.ts';
import type { NdImage } from '../formats/nifti-read.ts';
import { extent } from '../image/statistics.ts';
import { deviation, mean } from './arithmetic.ts';

export const SIMILARITIES = {
  mi: 'Mutual information',
  minorm: 'Normalized Mutual information',
  corr: 'Pearson correlation coefficient',
} as const;

/** In nats. */
function entropy(classes: Float64Array): number {
  const sorted = classes.toSorted();
  let total = 0;
  for (let start = 0, at = 1; at <= sorted.length; at++) {
    if (sorted[at] === sorted[start]) continue;
    total -= ((at - start) / sorted.length) * Math.log((at - start) / sorted.length);
    start = at;
  }
  return total;
}

function inBins(values: Float64Array): Float64Array {
  const { min, max } = extent(values);
  return values.map((value) => Math.min(31, Math.floor((32 * (value - min)) / (max - min)) || 0));
}

function byValue(values: Float64Array): Float64Array {
  const classes = new Map([...new Set(values)].map((value, index) => [value, index]));
  return values.map((value) => classes.get(value) ?? 0);
}

/** Over the voxels where neither image is zero. `mi` has 32 bins for each; `minorm` takes each value as a class. */
export function similarity(first: NdImage, second: NdImage, measure: keyof typeof SIMILARITIES): number {
  if (first.data.length !== second.data.length)
    throw new InputError(
      `${second.name} is ${second.dims.join('×')}, but ${first.name} is ${first.dims.join('×')}. Use images with equally many voxels.`,
    );
  const counts = (_: number, index: number): boolean => {
    const size = Math.abs(first.data[index] * second.data[index]);
    return size > 1e-9 && size < Infinity;
  };
  const [a, b] = [first.data.filter(counts), second.data.filter(counts)];
  if (a.length === 0)
    throw new InputError(
      `${first.name} and ${second.name} are nowhere both other than zero, so there is nothing to compare. Use images that overlap.`,
    );
  if (measure === 'corr') {
    const [meanA, meanB] = [mean(a), mean(b)];
    const correlation =
      mean(a.map((value, index) => (value - meanA) * (b[index] - meanB))) /
      (deviation(a, 0) * deviation(b, 0));
    if (Number.isFinite(correlation)) return correlation;
    throw new InputError(
      `${first.name} or ${second.name} is constant where they overlap, and so has no correlation. Use other images.`,
    );
  }
  const [x, y] = [a, b].map(measure === 'mi' ? inBins : byValue);
  const apart = entropy(x) + entropy(y);
  const shared = Math.max(
    0,
    apart - entropy(x.map((label, index) => label * Math.max(32, a.length) + y[index])),
  );
  return measure === 'mi' ? shared : apart === 0 ? 1 : shared / (apart / 2);
}
