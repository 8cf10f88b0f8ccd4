/** How the separate regions of a map lie against one smooth field through them all. */
import type { Vec3 } from '../image/affine.ts';
import { quantile } from '../image/statistics.ts';
import type { BinaryMask, Volume } from '../image/volume.ts';
import type { ConnectedRegions } from '../image/regions.ts';
import { sum } from '../lists.ts';
import { fitRobustTrend, meanOf, samplesOf, scatterOf, thinned } from './trend.ts';

/** In the map's unit. */
export interface RegionStep {
  /** By how much the region lies above the field that continues the main one. */
  readonly step: number;
  /** The standard deviation to expect of that. */
  readonly error: number;
}

export interface RegionFit {
  /** The standard deviation of the smooth field over the tissue. */
  readonly spread: number;
  stepOf(region: number): RegionStep;
}

const FITTED_VOXELS = 3000;
const VOXELS_OF_A_REGION = 500;
/** What a polynomial misses of anatomy is smooth too, so however many voxels there are, it errs like about so many. */
const INDEPENDENT_PATCHES = 30;

/** The voxels of each region: those that are preferred, or all if it has none of them. */
export function voxelsByRegion(
  { labels, sizes }: ConnectedRegions,
  { data: isPreferred }: BinaryMask,
): Int32Array[] {
  // The preferred ones fill a region's list from the front, and the others from the back.
  const lists = sizes.map((size) => new Int32Array(size));
  const [front, back] = [new Int32Array(sizes.length), Int32Array.from(sizes)];
  for (let voxel = 0; voxel < labels.length; voxel++) {
    const region = labels[voxel];
    if (region > 0) lists[region][isPreferred[voxel] ? front[region]++ : --back[region]] = voxel;
  }
  return lists.map((voxels, region) => (front[region] > 0 ? voxels.subarray(0, front[region]) : voxels));
}

/** About `count` voxels, spread evenly over some regions. */
export function thinnedOver(regions: readonly Int32Array[], count: number): number[] {
  const share = count / sum(regions.map(({ length }) => length));
  let due = 0;
  return regions.flatMap((voxels) => {
    const taken = Math.round(due);
    due += share * voxels.length;
    return thinned(voxels, Math.round(due) - taken);
  });
}

/**
 * Fits one second-order field with a free constant for each region, so that only the shape within the regions counts,
 * and not their wraps. The residual of a fit without those constants is least where the steps are nearest to 0.
 *
 * @param voxels of each region
 */
export function fitRegions(
  map: Volume,
  { labels }: ConnectedRegions,
  voxels: readonly Int32Array[],
  main: number,
): RegionFit {
  const samples = samplesOf(map, thinnedOver(voxels, FITTED_VOXELS), labels);
  const trend = fitRobustTrend(samples);
  const scatter = scatterOf(trend);
  const smooth = samples.map(({ atMm }) => trend.at(atMm));
  const centre = meanOf(smooth, Number);
  const levelOf = (region: number): { level: number; atMm: Vec3[] } => {
    const own = samplesOf(map, thinned(voxels[region], VOXELS_OF_A_REGION));
    const departures = Float64Array.from(own, ({ atMm, value }) => value - trend.at(atMm));
    return { level: quantile(departures, 0.5), atMm: own.map(({ atMm }) => atMm) };
  };
  const base = levelOf(main);
  const varianceTo = trend.varianceFrom(base.atMm);
  return {
    spread: Math.sqrt(meanOf(smooth, (value) => (value - centre) ** 2)),
    stepOf(region) {
      const { level, atMm } = levelOf(region);
      return { step: level - base.level, error: scatter * Math.sqrt(varianceTo(atMm) / INDEPENDENT_PATCHES) };
    },
  };
}
