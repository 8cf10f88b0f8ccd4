import { sum } from '../lists.ts';
import type { Cost } from './costs.ts';
import { minimiseJointly, type Solution } from './joint.ts';
import { type Limits, pullInside } from './limits.ts';
import { gradientAt } from './quadratic.ts';
import { minimiseRing, stepCost, stepGradients, type Stiffness } from './ring.ts';
import { addScaled, dot } from './vectors.ts';

export interface Block {
  readonly cost: Cost;
  readonly limits: Limits;
  /** For a cost that is not convex: where to descend from. All blocks have one, or none. */
  readonly start?: Float64Array;
}

/**
 * The minimum of the blocks' summed cost. The `shared` variables take one value in all blocks.
 *
 * @param stiffness gives the steps from block to block a cost too
 */
export function minimise(
  blocks: readonly Block[],
  shared: readonly number[] = [],
  stiffness?: Stiffness,
): Solution {
  if (shared.length > 0 || stiffness) return descend(blocks, shared, stiffness);
  const solutions = blocks.map((block) => descend([block], []));
  return {
    points: solutions.map(({ points }) => points[0]),
    residual: Math.max(...solutions.map(({ residual }) => residual)),
    binding: solutions.map(({ binding }) => binding[0]),
  };
}

/** Newton's method within the limits: solve the quadratic model exactly, then search along the way there. */
function descend(blocks: readonly Block[], shared: readonly number[], stiffness?: Stiffness): Solution {
  let last: Solution | undefined;
  const solveModelsAt = (points: readonly Float64Array[]): Solution & { gradients: Float64Array[] } => {
    const models = blocks.map(({ cost, limits }, b) => ({ quadratic: cost.modelAt(points[b]), limits }));
    const gradients = models.map(({ quadratic }, b) => gradientAt(quadratic, points[b]));
    if (stiffness)
      stepGradients(stiffness, points).forEach((ofSteps, b) => addScaled(gradients[b], 1, ofSteps));
    last = stiffness ? minimiseRing(models, shared, stiffness, last) : minimiseJointly(models, shared, last);
    return { ...last, gradients };
  };
  const valueAt = (points: readonly Float64Array[]): number =>
    sum(blocks.map(({ cost }, b) => cost.valueAt(points[b]))) + (stiffness ? stepCost(stiffness, points) : 0);

  // Zero may lie outside the limits, so the first step is taken whole. For a quadratic cost it is also the last.
  const starts = blocks.flatMap(({ start, limits }) => (start ? [pullInside(limits, start)] : []));
  const isLocal = starts.length > 0;
  const first = isLocal
    ? { points: starts, residual: 0, binding: [] }
    : solveModelsAt(blocks.map(({ limits }) => new Float64Array(limits.variables.length)));
  if (!isLocal && blocks.every(({ cost }) => cost.isQuadratic)) return first;
  let { points, residual, binding }: Solution = first;

  for (let iteration = 0; iteration < 300; iteration++) {
    const from = points;
    const value = valueAt(from);
    const target = solveModelsAt(from);
    binding = target.binding;
    const steps = target.points.map((point, b) => point.map((entry, i) => entry - from[b][i]));
    const slope = sum(steps.map((step, b) => dot(step, target.gradients[b])));
    // For these costs the residual is the Newton decrement: the root of the decrease that is still on offer.
    residual = Math.sqrt(Math.max(0, -slope));

    for (let share = 1; slope < 0 && points === from && share > 1e-9; share /= 3) {
      const trial = from.map((point, b) => point.map((entry, i) => entry + share * steps[b][i]));
      if (valueAt(trial) <= value + 1e-4 * share * slope) points = trial;
    }
    const isWithin = (tolerance: number): boolean => points === from || -slope <= tolerance * value + 1e-16;
    if (!isWithin(isLocal ? 1e-5 : 1e-6)) continue;
    const sharpened = blocks.map(({ cost }, b) => cost.sharpen?.(points[b])).includes(true);
    if (!sharpened && (isLocal || isWithin(1e-11))) break;
  }
  return { points, residual, binding };
}
