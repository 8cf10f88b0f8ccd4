import { type CoilInfo, infoOf } from '../coils/coil.ts';
import { type Notice, noticeIf, type WithNotices, withNotices } from '../notice.ts';
import type { Quadratic } from '../solve/quadratic.ts';
import { limitsOnChanges, withoutLimits } from './channel-limits.ts';
import { type Fit, fitGroups } from './fit.ts';
import { checkPrediction } from './gain-checks.ts';
import { gradientPlanes, heldInGroups } from './gradient-axes.ts';
import { brokenLimits, type Changes, FILE_DECIMALS, rounded, roundWithinLimits } from './guard.ts';
import { checkEnoughVoxels, checkLayout } from './layout-checks.ts';
import { checkLimitsBind } from './limit-checks.ts';
import { type LineProbe, lineProbe, type PredictedLine, predictLine } from './line-width.ts';
import { checkObjective, isLocal, type Objective } from './objective.ts';
import { type OwnMeasure, ownMeasure } from './own-measure.ts';
import { predict, predictInMask, type Prediction } from './prediction.ts';
import { type Probe, shimmedAt } from './probe.ts';
import { layOut, type ShimLayout, type ShimProblem } from './problem.ts';
import { type SliceGradients, sliceGradients } from './signal-loss.ts';
import { type SliceGroups, slicesInWords } from './slices.ts';
import { lineWidthHz } from './spectral-line.ts';
import { checkWildValues } from './steps.ts';
import {
  calmest,
  calmingTerms,
  type SurroundingField,
  surroundingField,
  surroundingsProbe,
} from './surroundings.ts';
import { withWholeNumbers } from './whole-numbers.ts';

/** The values of a shim: all that is needed to write them out. */
export interface ShimValues {
  readonly coils: readonly CoilInfo[];
  readonly groups: SliceGroups;
  /** To be added to the values in use. Already rounded as for the files. */
  readonly changes: Changes;
}

export interface StaticShim extends ShimValues, Prediction, WithNotices {
  /** Of a criterion that is not convex. */
  readonly ownMeasure?: OwnMeasure;
  /** Present where signal loss is weighted or asked for. */
  readonly sliceGradients?: SliceGradients;
  /** Of a small mask, if the problem asks for it. */
  readonly line?: PredictedLine;
  readonly surroundings?: SurroundingField;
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

type Solved = Fit & { changes: number[][] };

/** The best changes within the limits, rounded as for the files. */
function solveWith(
  problem: ShimProblem,
  layout: ShimLayout,
  { earlier, calming, starts }: { earlier?: Fit; calming?: readonly Quadratic[]; starts?: Fit['points'] },
): Solved {
  const objective = objectiveOf(problem);
  if (isLocal(objective.criterion) && !starts) {
    const convex = solveWith({ ...problem, objective: { ...objective, criterion: 'mse' } }, layout, {
      calming,
    });
    const local = solveWith(problem, layout, { calming, starts: convex.points });
    const [from, to] = [convex, local].map(
      ({ changes }) => ownMeasure(problem, layout, objective, changes).after,
    );
    return to <= from ? local : convex;
  }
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

      calming: calming?.[group],
      start: starts?.[group],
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

interface Probes {
  readonly line?: LineProbe;
  readonly around?: Probe;
}

const probesOf = (problem: ShimProblem, layout: ShimLayout): Probes => ({
  line: lineProbe(problem, layout),
  around: surroundingsProbe(problem, layout),
});

/** The same with the surroundings as calm as the problem allows. */
export function solveChanges(
  problem: ShimProblem,
  layout: ShimLayout,
  earlier?: Fit,
  probes?: Probes,
): Solved {
  const percent = problem.surroundings?.protectPercent;
  if (!percent) return solveWith(problem, layout, { earlier });
  const [plain, { line, around }] = [solveWith(problem, layout, {}), probes ?? probesOf(problem, layout)];
  if (!around) return plain;
  const figureOf = ({ changes }: Solved): number =>
    line && problem.line
      ? lineWidthHz(shimmedAt(line, changes), problem.line.naturalWidthHz)
      : predictInMask(layout, changes).after.rmseHz;
  const [most, termsFor] = [(1 + percent / 100) * figureOf(plain), calmingTerms(around, layout)];
  return calmest(
    plain,
    (alpha) => solveWith(problem, layout, { calming: termsFor(alpha) }),
    (solved) => figureOf(solved) <= most,
  );
}

/** The changes that flatten a field best, for a volume or slice group by slice group, within the coils' limits. */
export function solveStaticShim(problem: ShimProblem): StaticShim {
  const { fieldHz, coils, ignoreLimits } = problem;
  const objective = objectiveOf(problem);
  const layout = layOut(problem);
  const { groups } = layout;
  const ofLayout = checkLayout(problem, layout);
  const probes = probesOf(problem, layout);
  const { changes, residual, tooThin } = solveChanges(problem, layout, undefined, probes);
  const prediction = predict(fieldHz, coils, layout, changes);
  const gradients =
    objective.signalLoss || problem.givesGradients
      ? sliceGradients(fieldHz, layout, changes, !objective.signalLoss)
      : undefined;
  const own = isLocal(objective.criterion) ? ownMeasure(problem, layout, objective, changes) : undefined;
  return {
    ...prediction,
    coils: coils.map(infoOf),
    groups,
    changes,
    sliceGradients: gradients,
    ownMeasure: own,
    line: probes.line && problem.line && predictLine(probes.line, changes, problem.line),
    surroundings:
      probes.around &&
      problem.surroundings &&
      surroundingField(problem.surroundings.name, probes.around, changes),
    brokenLimits: brokenLimits(coils, changes),
    optimalityResidual: residual,
    ...withNotices(
      ofLayout,
      checkEnoughVoxels(problem, layout),
      checkWildValues(coils, layout, changes),
      checkGradientsShow(tooThin.flatMap((group) => groups[group])),
      ignoreLimits ? [] : checkLimitsBind(coils, changes),
      checkPrediction(prediction, groups, objective.criterion, objective.signalLoss && gradients, own),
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
