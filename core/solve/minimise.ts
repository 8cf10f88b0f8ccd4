import { sum } from '../lists.ts';
import type { Cost } from './costs.ts';
import { minimiseJointly, type Solution } from './joint.ts';
import type { Limits } from './limits.ts';
import { gradientAt } from './quadratic.ts';
import { dot } from './vectors.ts';

export interface Block {
  readonly cost: Cost;
  readonly limits: Limits;
}

/** The minimum of the blocks' summed cost. The `shared` variables take one value in all blocks. */
export function minimise(blocks: readonly Block[], shared: readonly number[] = []): Solution {
  if (shared.length > 0) return descend(blocks, shared);
  const solutions = blocks.map((block) => descend([block], []));
  return {
    points: solutions.map(({ points }) => points[0]),
    residual: Math.max(...solutions.map(({ residual }) => residual)),
    binding: solutions.map(({ binding }) => binding[0]),
  };
}

/** Newton's method within the limits: solve the quadratic model exactly, then search along the way there. */
function descend(blocks: readonly Block[], shared: readonly number[]): Solution {
  let last: Solution | undefined;
  const solveModelsAt = (points: readonly Float64Array[]): Solution & { gradients: Float64Array[] } => {
    const models = blocks.map(({ cost, limits }, b) => ({ quadratic: cost.modelAt(points[b]), limits }));
    const gradients = models.map(({ quadratic }, b) => gradientAt(quadratic, points[b]));
    last = minimiseJointly(models, shared, last);
    return { ...last, gradients };
  };
  const valueAt = (points: readonly Float64Array[]): number =>
    sum(blocks.map(({ cost }, b) => cost.valueAt(points[b])));

  // Zero may lie outside the limits, so the first step is taken whole. For a quadratic cost it is also the last.
  const first = solveModelsAt(blocks.map(({ limits }) => new Float64Array(limits.variables.length)));
  if (blocks.every(({ cost }) => cost.isQuadratic)) return first;
  let { points, residual, binding } = first;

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
    if (!isWithin(1e-6)) continue;
    const sharpened = blocks.map(({ cost }, b) => cost.sharpen?.(points[b])).includes(true);
    if (!sharpened && isWithin(1e-11)) break;
  }
  return { points, residual, binding };
}
