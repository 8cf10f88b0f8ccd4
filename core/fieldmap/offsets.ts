import { type ConnectedRegions, connectedRegions, largestRegion } from '../image/regions.ts';
import { extent, quantile } from '../image/statistics.ts';
import { finiteMask, indicesOf, onGrid, type Volume } from '../image/volume.ts';
import { TURN, wrap } from './phase.ts';

/** Voxels above this fraction of the magnitude's range decide a region's offset. */
const RELIABLE_FRACTION = 0.2;
/** The widest gap, in voxels, across which a region is matched to the main one: a skull, say. */
const BRIDGE = 4;

/**
 * Unwrapping leaves each region off by whole turns. The first of these that applies settles them: the region stays
 * within half a turn of `likeRad`; it continues the main region across a narrow gap; or its mean lies within half a
 * turn of zero, as the scanner tunes its frequency to the tissue.
 */
export function removeWholeTurns(
  phaseRad: Volume,
  magnitude: Volume,
  { likeRad, bySlice }: { readonly likeRad?: Volume; readonly bySlice?: boolean },
): Volume {
  const regions = connectedRegions(finiteMask(phaseRad), bySlice);
  const { labels, sizes } = regions;
  const { min, max } = extent(magnitude.data);
  const reliable = min + RELIABLE_FRACTION * (max - min);
  const turnsFrom = (reference?: Float32Array): Float64Array => {
    const [total, weight] = [new Float64Array(sizes.length), new Float64Array(sizes.length)];
    for (let voxel = 0; voxel < labels.length; voxel++) {
      const departure = phaseRad.data[voxel] - (reference ? reference[voxel] : 0);
      if (Number.isNaN(departure)) continue;
      // Dim voxels have a say only in a region that has no others.
      const say = magnitude.data[voxel] > reliable ? 1 : 1e-9;
      total[labels[voxel]] += say * departure;
      weight[labels[voxel]] += say;
    }
    return total.map((value, region) => Math.round(value / weight[region] / TURN));
  };
  const fromZero = turnsFrom();
  const fromLike = likeRad ? turnsFrom(likeRad.data) : fromZero.map(() => NaN);
  const main = largestRegion(regions);
  const mainTurns = Number.isNaN(fromLike[main]) ? fromZero[main] : fromLike[main];
  const steps = stepsFromMain(phaseRad, regions, main);
  const turns = fromLike.map((like, region) => {
    if (!Number.isNaN(like)) return like;
    const stepRad = quantile(Float64Array.from(steps.get(region) ?? []), 0.5);
    return Math.abs(wrap(stepRad)) < TURN / 6 ? mainTurns + Math.round(stepRad / TURN) : fromZero[region];
  });
  if (turns.every((count, region) => region === 0 || count === 0)) return phaseRad;
  const settled = new Float32Array(labels.length);
  for (let voxel = 0; voxel < settled.length; voxel++)
    settled[voxel] = phaseRad.data[voxel] - TURN * turns[labels[voxel]];
  return onGrid(phaseRad, settled);
}

/** For each other region, by how much its voxels differ from the main region's phase, continued across a narrow gap. */
function stepsFromMain(
  phaseRad: Volume,
  { labels, sizes }: ConnectedRegions,
  main: number,
): Map<number, number[]> {
  const { shape, data } = phaseRad;
  const strides = [1, shape[0], shape[0] * shape[1]];
  const steps = new Map<number, number[]>();
  if (sizes.length <= 2) return steps;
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
