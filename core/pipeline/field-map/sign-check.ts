/**
 * The air of the sinuses raises the field in the brain above them, more sharply than any shim can follow. What a
 * second-order fit leaves of a whole brain therefore leans positive, unless the map is inverted.
 */
import { fitTrend, type Sample, samplesOf, thinned } from '../../fieldmap/trend.ts';
import { upright } from '../../image/regrid.ts';
import { resample } from '../../image/resample.ts';
import { quantile } from '../../image/statistics.ts';
import { finiteMask, isEmpty, mapVolume, type Volume, type VoxelData, voxelsOf } from '../../image/volume.ts';
import { extractBrain } from '../../mask/brain/extract.ts';
import { findHead, outline } from '../../mask/brain/head.ts';
import { type Notice, noticeIf } from '../../notice.ts';
import { totalOf } from '../../solve/vectors.ts';

interface Lean {
  readonly skewness: number;
  /** How many times farther the residual reaches below 0 than above, whatever its few wildest voxels do. */
  readonly tailRatio: number;
}

const [SCREENED_VOXELS, FITTED_VOXELS] = [4000, 12_000];
/** A whole brain is about 0.85 times as high as it is wide. A slab has too little of the field above the sinuses. */
const WHOLE = { heightPerWidth: 0.65, leastHeightMm: 50 };
/** Real heads have a skewness of 1.6 to 2.7, and a longer tail by 1.7 times or more. */
const CLEARLY = { skewness: -0.5, tailRatio: 1.2 };
/** Finding the brain takes a second, so it is done only where a rough region leans this way. */
const SUSPECT_SKEWNESS = -0.25;
/** From the top of the brain to just above the sinuses. */
const UPPER_MM = 90;

function samplesIn(fieldHz: Volume, region: Volume<VoxelData>, count: number): Sample[] {
  const known = finiteMask(fieldHz, resample(region, fieldHz, 'nearest'));
  return samplesOf(fieldHz, thinned(voxelsOf(known), count));
}

/** Undefined for a slab. */
function leanOf(samples: readonly Sample[], depthMm = Infinity): Lean | undefined {
  const [across, up] = [0, 2].map((axis) => Float64Array.from(samples, ({ atMm }) => atMm[axis]));
  const [widthMm, heightMm] = [across, up].map((mm) => quantile(mm, 0.998) - quantile(mm, 0.002));
  if (!(heightMm >= Math.max(WHOLE.leastHeightMm, WHOLE.heightPerWidth * widthMm))) return undefined;
  const lowestMm = quantile(up, 0.998) - depthMm;
  const { residuals } = fitTrend(
    samples.filter(({ atMm }) => atMm[2] > lowestMm),
    2,
  );
  const moment = (power: number): number => totalOf(residuals.map((hz) => hz ** power)) / residuals.length;
  return {
    skewness: moment(3) / moment(2) ** 1.5,
    tailRatio: -quantile(residuals, 0.005) / quantile(residuals, 0.995),
  };
}

function deepTissue(image: Volume): Volume<VoxelData> {
  const head = outline(upright(image, [6, 6, 6]));
  return isEmpty(head) ? head : findHead(mapVolume(head, Number)).deep;
}

/**
 * @param image of the same subject, on any grid, in which to look for a brain
 * @param rough a region that is mostly brain if there is one; by default, what lies deep under the top of the subject
 */
export function checkSign(
  { name, fieldHz }: { readonly name: string; readonly fieldHz: Volume },
  image: Volume,
  rough?: Volume<VoxelData>,
): Notice[] {
  if (Math.min(...fieldHz.shape) < 8) return [];
  const screened = samplesIn(fieldHz, rough ?? deepTissue(image), SCREENED_VOXELS);
  const isSuspect = (depthMm: number): boolean =>
    (leanOf(screened, depthMm)?.skewness ?? 0) < SUSPECT_SKEWNESS;
  if (![Infinity, UPPER_MM].some(isSuspect) || (rough && isEmpty(deepTissue(image)))) return [];
  const { mask, isPlausible } = extractBrain(image);
  const lean = isPlausible ? leanOf(samplesIn(fieldHz, mask, FITTED_VOXELS)) : undefined;
  if (!lean) return [];
  return noticeIf(
    lean.skewness < CLEARLY.skewness && lean.tailRatio > CLEARLY.tailRatio,
    'map-inverted',
    `The map of ${name} looks inverted, and its shim would double the error. In a brain, the field that a second-order fit leaves leans positive, above the sinuses; here it leans negative (skewness −${(-lean.skewness).toFixed(1)}). ` +
      'Unless metal explains that, invert the sign, or undo an inversion that you set.',
  );
}
