import { InputError } from '../errors.ts';
import { quantile } from '../image/statistics.ts';
import { meanDephasing, shareBeyond } from '../solve/bounded-costs.ts';
import {
  type Cost,
  meanAbsolute,
  meanSquare,
  pseudoHuber,
  residualAt,
  type Residuals,
  ridge,
  root,
  weightedSum,
} from '../solve/costs.ts';
import type { Limits } from '../solve/limits.ts';
import { dot, totalOf } from '../solve/vectors.ts';
import { fieldStatistics } from './metrics.ts';

export const CRITERIA = ['mse', 'rmse', 'mae', 'std', 'ps_huber', 'signal_loss', 'band'] as const;
export type Criterion = (typeof CRITERIA)[number];

/** Those that are not convex, and whose optimum is therefore a local one. */
export const isLocal = (criterion: Criterion): boolean => criterion === 'signal_loss' || criterion === 'band';

export const USUAL_BAND_HZ = 50;

/** The costs that level off lie far below 1, where the others' penalties are tuned. A little mean square settles what they leave free. */
const LOCAL = { weight: 5, ofSquare: 0.01 };

export interface Objective {
  readonly criterion: Criterion;
  /** λ of the penalty λ·Σ c²/(n·b), where b is a channel's largest allowed change and n the number of channels fitted. */
  readonly regularisation: number;
  /** λ in λ·⟨(the field of a step between two slice groups)²⟩, beside the mean square. It has no unit. */
  readonly stepPenalty?: number;
  /** For the criterion `band`: the voxels beyond ± this count. */
  readonly bandHz?: number;
  /** For the criterion `signal_loss`: TE times the slice's thickness, in the field map's voxels. */
  readonly dephasingS?: number;
  /** The weights of the field's gradient across and within the target's slices, which dephases the signal. */
  readonly signalLoss?: { readonly throughSlice: number; readonly inPlane: number };
}

/** The field and the channels on one slice group's voxels. */
export interface GroupSamples {
  readonly field: Residuals;
  /** Their gradients in Hz per voxel along the target's three axes, where signal loss is weighted. */
  readonly gradients?: readonly Residuals[];
}

export interface GroupCost {
  /** 1 with no shim. */
  readonly cost: Cost;
  /** The group's criterion with no shim, summed over its voxels: its share of a joint shim's cost. */
  readonly share: number;
}

export function checkObjective({ criterion, regularisation, stepPenalty = 0, signalLoss }: Objective): void {
  if (
    ![regularisation, stepPenalty, ...Object.values(signalLoss ?? {})].every(
      (weight) => weight >= 0 && weight < Infinity,
    )
  ) {
    throw new InputError(
      'The regularisation factor, the step penalty and the signal-loss weights cannot be negative. Use 0 for none.',
    );
  }
  if (signalLoss && criterion !== 'mse' && criterion !== 'rmse') {
    throw new InputError(
      `Signal-loss weights do not go with the criterion ${criterion}. Choose mse or rmse.`,
    );
  }
}

/** The cost of docs/shimming.md. The field of switched-off channels is already part of the samples' offset. */
export function groupCost(samples: GroupSamples, objective: Objective, limits: Limits): GroupCost {
  const { variables } = limits;
  const nothing = { cost: ridge(variables.map(() => 0)), share: 0 };
  if (samples.field.offset.length === 0) return nothing;
  const { cost, unshimmed } = dataCost(samples, objective, limits);
  if (!(unshimmed > 1e-20)) return nothing;

  const fitted = variables.filter(({ lower, upper }) => lower < upper).length - (limits.planes?.length ?? 0);
  const penalties = variables.map(({ lower, upper }) =>
    lower < upper ? 1 / (Math.max(1, fitted) * Math.max(-lower, upper)) : 0,
  );
  return {
    cost: weightedSum([
      [1 / unshimmed, cost],
      [objective.regularisation, ridge(penalties)],
    ]),
    share: unshimmed * totalOf(samples.field.weights),
  };
}

function dataCost(
  { field, gradients = [] }: GroupSamples,
  objective: Objective,
  limits: Limits,
): { cost: Cost; unshimmed: number } {
  const n = field.columns.length;
  const asIs = (cost: Cost): { cost: Cost; unshimmed: number } => ({
    cost,
    unshimmed: cost.valueAt(new Float64Array(n)),
  });
  const { throughSlice = 0, inPlane = 0 } = objective.signalLoss ?? {};
  const { maeHz, stdHz, rmseHz } = fieldStatistics(field.offset, field.weights);
  const weighted = (weight: number, axes: readonly number[]): [number, Cost][] =>
    weight > 0 && gradients.length > 0 ? axes.map((axis) => [weight, meanSquare(gradients[axis])]) : [];

  switch (objective.criterion) {
    case 'mse': {
      // The gradient terms are not divided by the unshimmed field, so they are multiplied by it here.
      const unshimmed = rmseHz ** 2;
      const losses = [...weighted(throughSlice * unshimmed, [2]), ...weighted(inPlane * unshimmed, [0, 1])];
      return { cost: weightedSum([[1, meanSquare(field)], ...losses]), unshimmed };
    }
    case 'rmse': {
      const squares: [number, Cost][] = [[1, meanSquare(field)], ...weighted(throughSlice, [2])];
      if (inPlane > 0 && gradients.length > 0) squares.push([inPlane, weightedSum(weighted(1, [0, 1]))]);
      return asIs(weightedSum(squares.map(([weight, square]) => [weight, root(square, n)])));
    }
    case 'signal_loss':
    case 'band': {
      const own =
        objective.criterion === 'band'
          ? [shareBeyond(field, objective.bandHz ?? USUAL_BAND_HZ)]
          : gradients.slice(2).map((across) => meanDephasing(across, objective.dephasingS ?? 0));
      const square = [LOCAL.ofSquare / (rmseHz ** 2 || 1), meanSquare(field)] as const;
      return {
        cost: weightedSum([square, ...own.map((cost) => [LOCAL.weight, cost] as const)]),
        unshimmed: 1,
      };
    }
    case 'std':
      return { cost: root(meanSquare(aboutMean(field)), n), unshimmed: stdHz > 1e-9 * rmseHz ? stdHz : 0 };
    case 'mae':
      return { cost: meanAbsolute(field), unshimmed: maeHz };
    case 'ps_huber': {
      const start = Float64Array.from(limits.variables, ({ lower, upper }) =>
        (lower > 0 || upper < 0) && Number.isFinite(upper - lower) ? (lower + upper) / 2 : 0,
      );
      const delta = quantile(residualAt(field, start).map(Math.abs), 0.9) || rmseHz || 1;
      return asIs(pseudoHuber(field, delta));
    }
  }
}

function aboutMean({ offset, columns, weights }: Residuals): Residuals {
  const total = totalOf(weights);
  const centred = (values: Float64Array): Float64Array => {
    const mean = dot(values, weights) / total;
    return values.map((value) => value - mean);
  };
  return { offset: centred(offset), columns: columns.map(centred), weights };
}
