import type { Volume } from '../image/volume.ts';
import type { Fit } from './fit.ts';
import { checkCoilsCoverMask } from './layout-checks.ts';
import { type BeforeAndAfter, predictInMask } from './prediction.ts';
import { layOut, type ShimLayout, type ShimProblem } from './problem.ts';
import { solveChanges } from './static.ts';

/**
 * The figures that `solveStaticShim` would give for one mask after another, without its maps. The channels are sampled
 * only at voxels that are new to the mask, and only the slice groups whose regions have changed are solved again.
 */
export function shimEstimator(problem: Omit<ShimProblem, 'mask'>): (mask: Volume) => BeforeAndAfter {
  let layout: ShimLayout | undefined;
  let earlier: Fit | undefined;
  return (mask) => {
    layout = layOut({ ...problem, mask }, layout);
    checkCoilsCoverMask(problem, layout);
    const fit = solveChanges(problem, layout, earlier);
    earlier = fit;
    const { before, after } = predictInMask(layout, fit.changes);
    return { before, after };
  };
}
