import { channelsOf, type CoilInfo, infoOf, isFrequency } from '../coils/coil.ts';
import { inWords, sum } from '../lists.ts';
import { residualAt, type Residuals, weightedSum } from '../solve/costs.ts';
import { clamp, type Limits } from '../solve/limits.ts';
import { minimise } from '../solve/minimise.ts';
import { dot } from '../solve/vectors.ts';
import { limitsOnChanges, withoutLimits } from './channel-limits.ts';
import { gradientsOf } from './gradients.ts';
import { brokenLimits, type Changes, FILE_DECIMALS, rounded, roundWithinLimits } from './guard.ts';
import { checkObjective, groupCost, type Objective } from './objective.ts';
import { predict, type Prediction } from './prediction.ts';
import { fixedChanges, layOut, type ShimProblem } from './problem.ts';
import { type SliceGradients, sliceGradients } from './signal-loss.ts';
import type { SliceGroups } from './slices.ts';

/** The values of a shim: all that is needed to write them out. */
export interface ShimValues {
  readonly coils: readonly CoilInfo[];
  readonly groups: SliceGroups;
  /** To be added to the values in use. Already rounded as for the files. */
  readonly changes: Changes;
}

export interface StaticShim extends ShimValues, Prediction {
  /** Present where signal loss is weighted. */
  readonly sliceGradients?: SliceGradients;
  /** Empty, unless the limits were ignored. */
  readonly brokenLimits: readonly string[];
  /** The part of the cost's scaled gradient that no limit accounts for; 0 at the exact optimum. */
  readonly optimalityResidual: number;
  readonly warnings: readonly string[];
}

export function objectiveOf(problem: Pick<ShimProblem, 'objective'>): Objective {
  const objective: Objective = { criterion: 'mse', regularisation: 0, ...problem.objective };
  checkObjective(objective);
  return objective;
}

/** The changes that flatten a field best, for a volume or slice group by slice group, within the coils' limits. */
export function solveStaticShim(problem: ShimProblem): StaticShim {
  const { fieldHz, coils, ignoreLimits } = problem;
  const objective = objectiveOf(problem);
  const layout = layOut(problem);
  const { groups } = layout;
  const fixed = fixedChanges(problem, groups);
  const shared =
    groups.length > 1 ? (problem.staticChannels ?? []).filter((index) => !fixed[0].has(index)) : [];

  const tooThin: number[] = [];
  const fits = layout.regions.groups.map(({ fitted }, group) => {
    const hardware = limitsOnChanges(coils, fixed[group]);
    const limits = ignoreLimits ? withoutLimits(hardware, fixed[group]) : hardware;
    const field = layout.samples.of(fitted, fixed[group]);
    const gradients =
      objective.signalLoss && gradientsOf(field, fitted.voxels, layout.padded.volume, layout.target);
    if (objective.signalLoss && !gradients && fitted.voxels.length > 0) tooThin.push(...groups[group]);
    return {
      ...groupCost({ field, gradients }, objective, limits),
      limits,
      field: objective.criterion === 'std' ? field : undefined,
    };
  });
  // Weighted by their shares, the groups' costs add up to the criterion over all their voxels.
  const wholeShare = sum(fits.map(({ share }) => share)) || 1;
  const blocks = fits.map(({ cost, share, limits }) => ({
    cost: shared.length > 0 ? weightedSum([[share / wholeShare, cost]]) : cost,
    limits,
  }));
  const { points, residual } = minimise(blocks, shared);

  centreFrequency(coils, fits, points, shared);
  const exact = points.map((point) => [...point]);
  const changes = ignoreLimits
    ? exact.map((row) => row.map((change) => rounded(change, FILE_DECIMALS)))
    : roundWithinLimits(coils, exact, FILE_DECIMALS, [...fixed[0].keys()]);

  const prediction = predict(fieldHz, coils, layout, changes);
  const worse = groups.filter((_, group) => {
    const outcome = prediction.perGroup[group];
    return outcome && outcome.after.rmseHz > 1.001 * outcome.before.rmseHz + 0.01;
  });
  const slicesIn = (slices: readonly number[]): string =>
    `${slices.length > 1 ? 'slices' : 'slice'} ${inWords(slices.toSorted((a, b) => a - b))}`;
  const warnings = [
    ...layout.warnings,
    ...(tooThin.length > 0
      ? [
          `The region of ${slicesIn(tooThin)} is too thin to show a gradient, so signal loss is not weighted there.`,
        ]
      : []),
    ...(worse.length > 0
      ? [`The RMS gets worse in ${groups.length > 1 ? slicesIn(worse.flat()) : 'the mask'}.`]
      : []),
  ];
  return {
    ...prediction,
    coils: coils.map(infoOf),
    groups,
    changes,
    sliceGradients: objective.signalLoss && sliceGradients(fieldHz, layout, changes),
    brokenLimits: brokenLimits(coils, changes),
    optimalityResidual: residual,
    warnings,
  };
}

/** The standard deviation is blind to the frequency, which is then free to take out the mean that is left. */
export function centreFrequency(
  coils: readonly CoilInfo[],
  fits: readonly { readonly field?: Residuals; readonly limits: Limits }[],
  points: readonly Float64Array[],
  shared: readonly number[] = [],
): void {
  const frequency = channelsOf(coils).findIndex(isFrequency);
  if (frequency < 0) return;
  const isShared = shared.includes(frequency);
  const sums = fits.map(({ field }, group) =>
    field ? dot(residualAt(field, points[group]), field.weights) : 0,
  );
  const weights = fits.map(({ field }) => sum(field?.weights ?? []));
  points.forEach((point, group) => {
    const meanHz = isShared ? sum(sums) / sum(weights) : sums[group] / weights[group];
    if (!Number.isNaN(meanHz))
      point[frequency] = clamp(point[frequency] + meanHz, fits[group].limits.variables[frequency]);
  });
}
