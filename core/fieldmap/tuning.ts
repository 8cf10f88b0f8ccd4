/** Where the scanner set its frequency. The field is near 0 there, which settles the wraps of the map as a whole. */
import { distance, type Vec3, vec3 } from '../image/affine.ts';
import { groupBy, unique } from '../lists.ts';
import { fitTrend, meanOf, type Sample } from './trend.ts';

/** Enough samples to leave some dozens near the isocentre of a whole torso. */
export const TUNING_VOXELS = 4000;
/** How far about the isocentre the tissue counts. It grows where there is none at the isocentre itself. */
const REACH_MM = 50;
/** With this share of the tissue, a region has a peak of its own that the scanner may have tuned to. */
const PEAK_SHARE = 0.2;
/** In wraps: a field this near to 0 is what tuning leaves. */
const TUNED = 1 / 8;

/** A plane through the tissue near the isocentre, read there if that tissue surrounds it, and else in its own middle. */
function valueNear(isocentreMm: Vec3, samples: readonly Sample[]): number {
  const distancesMm = samples.map(({ atMm }) => distance(atMm, isocentreMm));
  const reachMm = REACH_MM + 2 * Math.min(...distancesMm);
  const near = samples.filter((_, n) => distancesMm[n] <= reachMm).map((one) => ({ ...one, group: 0 }));
  const readMm = vec3((axis) => {
    const middle = meanOf(near, ({ atMm }) => atMm[axis]);
    const variance = meanOf(near, ({ atMm }) => (atMm[axis] - middle) ** 2);
    return (isocentreMm[axis] - middle) ** 2 <= variance ? isocentreMm[axis] : middle;
  });
  const plane = fitTrend(near, 1);
  return plane.at(readMm) + meanOf(near, ({ atMm, value }) => value - plane.at(atMm));
}

/**
 * The whole wraps by which a map may lie above the field, the likeliest first. That puts the isocentre nearest to 0,
 * unless it is then out of tune while one of several large regions, such as a leg, is in tune.
 *
 * @param samples evenly spread over the tissue and grouped by region, with the regions' wraps in step
 * @param period one wrap, in the map's unit
 */
export function wrapsFromTuning(samples: readonly Sample[], period: number, isocentreMm: Vec3): number[] {
  const candidateOf = (value: number): { wraps: number; miss: number } => {
    const wraps = Math.round(value / period);
    return { wraps, miss: Math.abs(value / period - wraps) };
  };
  const regions = groupBy(samples, ({ group }) => group);
  const peaks = [...regions.values()].filter(({ length }) => length >= PEAK_SHARE * samples.length);
  const level = valueNear(isocentreMm, samples);
  const atIsocentre = candidateOf(level);
  const inTune = (peaks.length > 1 ? peaks : [])
    .map((own) => candidateOf(meanOf(own, ({ value }) => value)))
    .filter(({ miss }) => miss < TUNED)
    .sort((a, b) => a.miss - b.miss);
  const isOverruled = atIsocentre.miss > Math.max(TUNED, 3 * (inTune.at(0)?.miss ?? 1));
  const candidates = isOverruled ? [...inTune, atIsocentre] : [atIsocentre, ...inTune];
  if (inTune.length === 0 && atIsocentre.miss > 2 * TUNED)
    candidates.push(candidateOf(level + Math.sign(level - period * atIsocentre.wraps) * (period / 2)));
  return unique(candidates.map(({ wraps }) => wraps));
}
