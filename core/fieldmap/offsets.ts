import type { Vec3 } from '../image/affine.ts';
import { largestRegion } from '../image/regions.ts';
import { quantile } from '../image/statistics.ts';
import { indicesOf, onGrid, type Volume } from '../image/volume.ts';
import { TURN, wrap } from './phase.ts';
import { fitRegions, type RegionFit, thinnedOver, voxelsByRegion } from './region-fit.ts';
import { type SeparateRegions, separateRegions } from './separate-regions.ts';
import { meanOf, samplesOf } from './trend.ts';
import { TUNING_VOXELS, wrapsFromTuning } from './tuning.ts';

/** The widest gap, in voxels, across which a region is matched to the main one: a skull, say. */
const BRIDGE = 4;
/** A step this near to whole turns is taken for them. */
const CLEAR_RAD = TURN / 6;

interface Settling {
  readonly likeRad?: Volume;
  readonly bySlice?: boolean;
  /** In the map's own coordinates. */
  readonly isocentreMm?: Vec3;
}

/**
 * Unwrapping leaves each region off by whole turns. A region that overlaps `likeRad` stays within half a turn of it.
 * The others are brought in step with the main region, and then all together to where the scanner tuned its frequency:
 * the isocentre or, if that is not given, the mean of the tissue.
 */
export function removeWholeTurns(
  phaseRad: Volume,
  magnitude: Volume,
  { likeRad, bySlice, isocentreMm }: Settling,
): Volume {
  const regions = separateRegions(phaseRad, magnitude, bySlice);
  const { labels, sizes } = regions;
  if (sizes.length < 2) return phaseRad;
  let turns = likeRad ? turnsFrom(likeRad.data, phaseRad, regions) : sizes.map(() => NaN);
  if (turns.some((count, region) => sizes[region] > 0 && Number.isNaN(count))) {
    const main = largestRegion(regions);
    const voxels = voxelsByRegion(regions, regions.sound);
    const fromMain = turnsFromMain(phaseRad, regions, voxels, main);
    const mainTurns = Number.isNaN(turns[main])
      ? turnsOfWhole(phaseRad, regions, voxels, fromMain, isocentreMm)
      : turns[main];
    const fromZero = fromMain.slice(1).some(Number.isNaN) ? turnsFrom(undefined, phaseRad, regions) : [];
    turns = turns.map(
      (like, region) => [like, mainTurns + fromMain[region], fromZero[region]].find(Number.isFinite) ?? 0,
    );
  }
  if (!turns.some(Boolean)) return phaseRad;
  const settled = new Float32Array(labels.length);
  for (let voxel = 0; voxel < settled.length; voxel++)
    settled[voxel] = phaseRad.data[voxel] - TURN * turns[labels[voxel]];
  return onGrid(phaseRad, settled);
}

/** For each region, the turns by which its mean departs from a reference, or from 0. NaN where they do not overlap. */
function turnsFrom(
  reference: Float32Array | undefined,
  { data }: Volume,
  { labels, sizes, bright }: SeparateRegions,
): number[] {
  const [total, weight] = [new Float64Array(sizes.length), new Float64Array(sizes.length)];
  for (let voxel = 0; voxel < labels.length; voxel++) {
    const departure = data[voxel] - (reference ? reference[voxel] : 0);
    if (Number.isNaN(departure)) continue;
    // Dim voxels have a say only in a region that has no others.
    const say = bright.data[voxel] ? 1 : 1e-9;
    total[labels[voxel]] += say * departure;
    weight[labels[voxel]] += say;
  }
  return Array.from(total, (value, region) => Math.round(value / weight[region] / TURN));
}

/**
 * The turns by which each region lies above the main one: across a narrow gap if there is one, or else by one smooth
 * fit. NaN where that leaves more doubt than the field varies by, as for a bottle of oil beside one of water. Such a
 * region is better put near 0 by itself.
 */
function turnsFromMain(
  phaseRad: Volume,
  regions: SeparateRegions,
  voxels: readonly Int32Array[],
  main: number,
): number[] {
  if (voxels.length <= 2) return [NaN, 0];
  const labels = new Int32Array(regions.labels.length);
  voxels.forEach((own, region) => {
    for (const voxel of own) labels[voxel] = region;
  });
  const bridges = stepsFromMain(phaseRad, labels, main);
  let fit: RegionFit | undefined;
  return voxels.map(({ length }, region) => {
    if (length === 0) return NaN;
    if (region === main) return 0;
    const across = Float64Array.from(bridges.get(region) ?? []);
    const acrossRad = quantile(across, 0.5);
    // A few stray voxels must not decide for a whole limb.
    if (across.length >= Math.cbrt(length) && Math.abs(wrap(acrossRad)) < CLEAR_RAD)
      return Math.round(acrossRad / TURN);
    fit ??= fitRegions(phaseRad, regions, voxels, main);
    const { step, error } = fit.stepOf(region);
    const doubt = Math.max(Math.abs(wrap(step)), error);
    return doubt < Math.max(CLEAR_RAD, fit.spread) ? Math.round(step / TURN) : NaN;
  });
}

/** The turns by which the main region, with all that are in step with it, lies above the field. */
function turnsOfWhole(
  phaseRad: Volume,
  { labels, bright }: SeparateRegions,
  voxels: readonly Int32Array[],
  fromMain: readonly number[],
  isocentreMm?: Vec3,
): number {
  const some = thinnedOver(
    voxels.filter((_, region) => !Number.isNaN(fromMain[region])),
    TUNING_VOXELS,
  );
  const inStep = (voxel: number): number => phaseRad.data[voxel] - TURN * fromMain[labels[voxel]];
  if (!isocentreMm) {
    const brightest = some.filter((voxel) => bright.data[voxel]);
    return Math.round(meanOf(brightest.length > 0 ? brightest : some, inStep) / TURN);
  }
  const samples = samplesOf(phaseRad, some, labels).map((one, n) => ({ ...one, value: inStep(some[n]) }));
  return wrapsFromTuning(samples, TURN, isocentreMm)[0];
}

/** For each other region, by how much its voxels differ from the main region's phase, continued across a narrow gap. */
function stepsFromMain(phaseRad: Volume, labels: Int32Array, main: number): Map<number, number[]> {
  const { shape, data } = phaseRad;
  const strides = [1, shape[0], shape[0] * shape[1]];
  const steps = new Map<number, number[]>();
  for (let voxel = 0; voxel < labels.length; voxel++) {
    const region = labels[voxel];
    if (region === 0 || region === main) continue;
    const found = steps.get(region) ?? [];
    steps.set(region, found);
    indicesOf(phaseRad, voxel).forEach((index, axis) => {
      for (const sign of [-1, 1]) {
        const room = sign < 0 ? index : shape[axis] - 1 - index;
        for (let far = 1; far <= Math.min(BRIDGE + 1, room); far++) {
          const other = voxel + sign * far * strides[axis];
          const beyond = other + sign * strides[axis];
          const trend = far < room && labels[beyond] === main ? data[other] - data[beyond] : 0;
          if (labels[other] === main) found.push(data[voxel] - data[other] - far * trend);
          if (labels[other] !== 0) break;
        }
      }
    });
  }
  return steps;
}
