import { type CoilInfo, infoOf } from '../coils/coil.ts';
import { type Notice, noticeIf, type WithNotices, withNotices } from '../notice.ts';
import { limitsOnChanges, withoutLimits } from './channel-limits.ts';
import { type Fit, fitGroups } from './fit.ts';
import { checkPrediction } from './gain-checks.ts';
import { gradientPlanes, heldInGroups } from './gradient-axes.ts';
import { brokenLimits, type Changes, FILE_DECIMALS, rounded, roundWithinLimits } from './guard.ts';
import { checkEnoughVoxels, checkLayout } from './layout-checks.ts';
import { checkLimitsBind } from './limit-checks.ts';
import { checkObjective, type Objective } from './objective.ts';
import { predict, type Prediction } from './prediction.ts';
import { layOut, type ShimLayout, type ShimProblem } from './problem.ts';
import { type SliceGradients, sliceGradients } from './signal-loss.ts';
import { type SliceGroups, slicesInWords } from './slices.ts';
import { withWholeNumbers } from './whole-numbers.ts';

/** The values of a shim: all that is needed to write them out. */
export interface ShimValues {
  readonly coils: readonly CoilInfo[];
  readonly groups: SliceGroups;
  /** To be added to the values in use. Already rounded as for the files. */
  readonly changes: Changes;
}

export interface StaticShim extends ShimValues, Prediction, WithNotices {
  /** Present where signal loss is weighted. */
  readonly sliceGradients?: SliceGradients;
  /** Empty, unless the limits were ignored. */
  readonly brokenLimits: readonly string[];
  /** The part of the cost's scaled gradient that no limit accounts for; 0 at the exact optimum. */
  readonly optimalityResidual: number;
}

export function objectiveOf(problem: Pick<ShimProblem, 'objective'>): Objective {
  const objective: Objective = { criterion: 'mse', regularisation: 0, ...problem.objective };
  checkObjective(objective);
  return objective;
}

/** The best changes within the limits, rounded as for the files. */
export function solveChanges(
  problem: ShimProblem,
  layout: ShimLayout,
  earlier?: Fit,
): Fit & { changes: number[][] } {
  const { coils, ignoreLimits } = problem;
  const held = heldInGroups(problem, layout.groups);
  const fixed = held.map((group) => group.fixed);
  const shared =
    fixed.length > 1 ? (problem.staticChannels ?? []).filter((index) => !fixed[0].has(index)) : [];
  const terms = fixed.map((own, group) => {
    const hardware = limitsOnChanges(coils, own);
    return {
      fixed: own,
      limits: held[group].within(ignoreLimits ? withoutLimits(hardware, own) : hardware),
      penalised: { ...hardware, planes: gradientPlanes(problem) },
    };
  });
  const fit = fitGroups(coils, layout, terms, objectiveOf(problem), { shared, earlier });
  const exact = withWholeNumbers(
    { coils, layout, terms, objective: objectiveOf(problem), shared },
    fit.points,
  ).map((point) => [...point]);
  const changes = ignoreLimits
    ? exact.map((row) => row.map((change) => rounded(change, FILE_DECIMALS)))
    : roundWithinLimits(coils, exact, FILE_DECIMALS, [...fixed[0].keys()]);
  return { ...fit, changes };
}

/** The changes that flatten a field best, for a volume or slice group by slice group, within the coils' limits. */
export function solveStaticShim(problem: ShimProblem): StaticShim {
  const { fieldHz, coils, ignoreLimits } = problem;
  const objective = objectiveOf(problem);
  const layout = layOut(problem);
  const { groups } = layout;
  const ofLayout = checkLayout(problem, layout);
  const { changes, residual, tooThin } = solveChanges(problem, layout);
  const prediction = predict(fieldHz, coils, layout, changes);
  const gradients = objective.signalLoss && sliceGradients(fieldHz, layout, changes);
  return {
    ...prediction,
    coils: coils.map(infoOf),
    groups,
    changes,
    sliceGradients: gradients,
    brokenLimits: brokenLimits(coils, changes),
    optimalityResidual: residual,
    ...withNotices(
      ofLayout,
      checkEnoughVoxels(problem, layout),
      checkGradientsShow(tooThin.flatMap((group) => groups[group])),
      ignoreLimits ? [] : checkLimitsBind(coils, changes),
      checkPrediction(prediction, groups, objective.criterion, gradients),
    ),
  };
}

function checkGradientsShow(tooThin: readonly number[]): Notice[] {
  return noticeIf(
    tooThin.length > 0,
    'no-gradient-in-slices',
    `The region of ${slicesInWords(tooThin)} is too thin to show a gradient, so signal loss is not weighted there.`,
  );
}
