/** The water line of a small region: the histogram of its field, convolved with the natural line. */
import { extent, quantile } from '../image/statistics.ts';
import { range } from '../lists.ts';

/** Of water in the brain: 4.5 Hz at 3 T and 9 Hz at 7 T. */
export const naturalWidthHz = (tesla = 3): number => 1.125 * (1 + tesla);

const [BINS_PER_WIDTH, MOST_BINS] = [16, 4000];

/** The height of the line at any frequency, as a share of that in a perfect field. */
export function lineOf(fieldHz: Float64Array, naturalHz: number): (hz: number) => number {
  const { min, max } = extent(fieldHz);
  const binHz = Math.max(naturalHz / BINS_PER_WIDTH, (max - min) / MOST_BINS);
  const shares = new Float64Array(Math.floor((max - min) / binHz) + 2);
  for (const hz of fieldHz) {
    const place = (hz - min) / binHz;
    shares[Math.floor(place)] += (1 - (place % 1)) / fieldHz.length;
    shares[Math.floor(place) + 1] += (place % 1) / fieldHz.length;
  }
  return (hz) => {
    let height = 0;
    for (let bin = 0; bin < shares.length; bin++)
      height += shares[bin] / (1 + ((2 * (min + bin * binHz - hz)) / naturalHz) ** 2);
    return height;
  };
}

/** The full width at half the height, between the outermost crossings. */
export function lineWidthHz(fieldHz: Float64Array, naturalHz: number): number {
  const lineAt = lineOf(fieldHz, naturalHz);
  const [lowHz, highHz] = [quantile(fieldHz, 0.002) - naturalHz, quantile(fieldHz, 0.998) + naturalHz];
  const stepHz = Math.max(naturalHz / BINS_PER_WIDTH, (highHz - lowHz) / 600);
  const heights = range(Math.ceil((highHz - lowHz) / stepHz) + 1).map((step) =>
    lineAt(lowHz + step * stepHz),
  );
  const half = Math.max(...heights) / 2;
  const beyond = (step: number, way: number): number =>
    (heights[step] - half) / (heights[step] - (heights[step + way] ?? 0));
  const [first, last] = [
    heights.findIndex((height) => height >= half),
    heights.findLastIndex((height) => height >= half),
  ];
  return stepHz * (last + beyond(last, 1) - first + beyond(first, -1));
}
