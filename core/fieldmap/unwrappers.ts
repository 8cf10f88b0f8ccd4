import type { Vec3 } from '../image/affine.ts';
import { type BinaryMask, finiteMask, mapVolume, onGrid, type Volume } from '../image/volume.ts';
import { removeWholeTurns } from './offsets.ts';
import { coherenceCosts, reliabilityCosts } from './step-costs.ts';
import { type StepCosts, unwrapAlongBestPaths } from './unwrap.ts';

export interface WrappedPhase {
  readonly phaseRad: Volume;
  readonly magnitude: Volume;
  readonly mask: BinaryMask;
  /** Each slice is to be unwrapped on its own. */
  readonly bySlice?: boolean;
}

/** Adds whole turns to a phase, so that it is continuous within each connected part of the mask. */
export type Unwrapper = (wrapped: WrappedPhase) => Volume | Promise<Volume>;

function withinSlices(costs: StepCosts, bySlice = false): StepCosts {
  if (bySlice) for (let step = 2; step < costs.length; step += 3) costs[step] = 0;
  return costs;
}

export const BUILT_IN_UNWRAPPERS: Readonly<Record<'builtin' | 'skimage', Unwrapper>> = {
  builtin: ({ phaseRad, magnitude, mask, bySlice }) =>
    unwrapAlongBestPaths(
      phaseRad,
      mask,
      withinSlices(coherenceCosts(phaseRad, magnitude, mask), bySlice),
      true,
    ),
  skimage: ({ phaseRad, mask, bySlice }) =>
    unwrapAlongBestPaths(phaseRad, mask, withinSlices(reliabilityCosts(phaseRad, mask), bySlice), false),
};

/** NaN outside the mask, where another program may have left anything. */
export function onlyWithin(volume: Volume, { data: inside }: BinaryMask): Volume {
  for (let at = 0; at < inside.length; at++) {
    if (inside[at] === 0 && !Number.isNaN(volume.data[at]))
      return mapVolume(volume, (value, voxel) => (inside[voxel] ? value : NaN));
  }
  return volume;
}

export interface UnwrapOptions {
  /** By default, the built-in one that goes by coherence and magnitude. */
  readonly unwrapper?: Unwrapper;
  readonly bySlice?: boolean;
  /** In the map's coordinates. The field is taken to be near 0 there; without it, on average over the tissue. */
  readonly isocentreMm?: Vec3;
}

/**
 * Unwraps a phase and settles the whole turns of each region. The result is NaN outside the mask.
 *
 * @param previousRad the frame before, in a time series
 */
export async function unwrapPhase(
  wrapped: Omit<WrappedPhase, 'bySlice'>,
  { unwrapper = BUILT_IN_UNWRAPPERS.builtin, bySlice, isocentreMm }: UnwrapOptions = {},
  previousRad?: Volume,
): Promise<Volume> {
  const { phaseRad, magnitude } = wrapped;
  const mask = finiteMask(phaseRad, wrapped.mask);
  const settled = async (inSlices: boolean, likeRad: Volume | undefined): Promise<Volume> => {
    const unwrapped = await unwrapper({ phaseRad, magnitude, mask, bySlice: inSlices });
    return removeWholeTurns(onlyWithin(onGrid(mask, unwrapped.data), mask), magnitude, {
      likeRad,
      bySlice: inSlices,
      isocentreMm,
    });
  };
  const whole = await settled(false, previousRad);
  // Slices that were unwrapped apart know nothing of each other. The volume tells how they line up.
  return bySlice && mask.shape[2] > 1 ? settled(true, whole) : whole;
}
