/** How the separate regions of a map lie against one smooth field through them all. */
import type { Vec3 } from '../image/affine.ts';
import { quantile } from '../image/statistics.ts';
import type { Volume, VoxelData } from '../image/volume.ts';
import type { ConnectedRegions } from '../image/regions.ts';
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
  preferred?: Volume<VoxelData>,
): number[][] {
  const [first, second] = [0, 1].map(() => sizes.map((): number[] => []));
  for (let voxel = 0; voxel < labels.length; voxel++)
    if (labels[voxel] > 0) (preferred?.data[voxel] === 0 ? second : first)[labels[voxel]].push(voxel);
  return first.map((voxels, region) => (voxels.length > 0 ? voxels : second[region]));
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
  voxels: readonly (readonly number[])[],
  main: number,
): RegionFit {
  const samples = samplesOf(map, thinned(voxels.flat(), FITTED_VOXELS), labels);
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
