import { checkLimit } from '../formats/input-limits.ts';
import type { NdImage } from '../formats/nifti-read.ts';
import { DATA_TYPES } from '../formats/nifti-types.ts';
import { extent, quantile } from '../image/statistics.ts';
import { gaussian } from './filters.ts';
import { medianFilter } from './median.ts';
import { binary, eachVolume } from './nd-image.ts';

/** Above the centre of the bin that splits the histogram best (Otsu, 1979). An integer image has a bin for each value. */
export function otsu(image: NdImage, bins: number): NdImage {
  checkLimit('bins', bins, "Otsu's histogram");
  const { min, max } = extent(image.data);
  const isCounts = DATA_TYPES[image.type].kind === 'integer' && max - min < 2 ** 24;
  const counts = new Float64Array(isCounts ? max - min + 1 : bins);
  const centreOf = (bin: number): number => min + (isCounts ? bin : ((bin + 0.5) * (max - min)) / bins);
  for (const value of image.data.filter(Number.isFinite))
    counts[
      isCounts ? value - min : Math.min(bins - 1, Math.floor(((value - min) / (max - min)) * bins) || 0)
    ]++;
  const all = counts.reduce((total, count) => total + count);
  const moment = counts.reduce((total, count, bin) => total + count * centreOf(bin), 0);
  let [below, momentBelow, best, threshold] = [0, 0, 0, max];
  counts.forEach((count, bin) => {
    below += count;
    momentBelow += count * centreOf(bin);
    const between =
      below < all
        ? below * (all - below) * (momentBelow / below - (moment - momentBelow) / (all - below)) ** 2
        : 0;
    if (between > best) [best, threshold] = [between, centreOf(bin)];
  });
  return binary(image, (value) => value > threshold);
}

/** In each slice, above a Gaussian mean of the block about the voxel, less an offset. */
export function adaptive(image: NdImage, block: number, offset: number): NdImage {
  const sigma = (block - 1) / 6;
  const local = eachVolume(image, (data, shape) => gaussian(data, shape, [sigma, sigma, 0])).data;
  // In an even area the mean is the value itself, but for rounding.
  return binary(image, (value, index) => value - (local[index] - offset) > 1e-13 * Math.abs(value));
}

export function medianOtsu(image: NdImage, radius: number, passes: number): NdImage {
  let filtered = image;
  for (let pass = 0; pass < passes; pass++)
    filtered = eachVolume(filtered, (data, shape) => medianFilter(data, shape, radius), image.type);
  return otsu(filtered, 256);
}

export function abovePercentile(image: NdImage, percent: number): NdImage {
  const threshold = quantile(image.data, percent / 100);
  return binary(image, (value) => value > threshold);
}
