import { sum } from '../lists.ts';
import { quadraticAbout } from './costs.ts';
import {
  clamp,
  type Face,
  lightestPoint,
  type Limits,
  pullInside,
  restrict,
  type Total,
  totalAt,
} from './limits.ts';
import {
  gradientAt,
  minimiseQuadratic,
  type Optimum,
  type Quadratic,
  type Start,
  valueAt,
} from './quadratic.ts';
import { addScaled, dot, vector } from './vectors.ts';

export interface QuadraticBlock {
  readonly quadratic: Quadratic;
  readonly limits: Limits;
}

export interface Solution {
  /** One point for each block. */
  readonly points: readonly Float64Array[];
  /** The largest scaled gradient that no limit accounts for; 0 at the exact optimum. */
  readonly residual: number;
  /** The faces that each block's point lies on. */
  readonly binding: readonly (readonly Face[])[];
}

interface Trial extends Solution {
  readonly value: number;
}

/**
 * Minimises the sum of the blocks, where the `shared` variables take one value in all of them and the rest are
 * each block's own. The blocks must agree on the limits of the shared variables.
 *
 * @param like the solution of a similar problem, to start from
 */
export function minimiseJointly(
  blocks: readonly QuadraticBlock[],
  shared: readonly number[],
  like?: Solution,
): Solution {
  if (shared.length === 0)
    return trialOf(
      blocks,
      blocks.map(({ quadratic, limits }, b) => minimiseQuadratic(quadratic, limits, startIn(like, b))),
    );
  const isShared = (term: Total['terms'][number]): boolean => shared.includes(term.index);
  const straddling = blocks[0].limits.totals.findIndex(
    ({ terms }) => terms.some(isShared) && !terms.every(isShared),
  );
  if (straddling < 0) return descendShared(blocks, shared, like);

  // A total over both kinds is a budget to split between them, and the optimum is convex in the split.
  const parts = ({ totals }: Limits, budget: number): Total[] => {
    const { terms, limit } = totals[straddling];
    return [
      { terms: terms.filter(isShared), limit: budget },
      { terms: terms.filter((term) => !isShared(term)), limit: limit - budget },
    ];
  };
  const leastOf = (part: number): number =>
    Math.max(...blocks.map(({ limits }) => totalAt(parts(limits, 0)[part], lightestPoint(limits))));
  let last = like;
  return goldenSection(leastOf(0), blocks[0].limits.totals[straddling].limit - leastOf(1), (budget) => {
    const split = blocks.map(({ quadratic, limits }) => ({
      quadratic,
      limits: { ...limits, totals: limits.totals.toSpliced(straddling, 1, ...parts(limits, budget)) },
    }));
    return trialOf(blocks, (last = minimiseJointly(split, shared, last)));
  });
}

function startIn(solution: Solution | undefined, block: number): Start | undefined {
  return solution && { x: solution.points[block], binding: solution.binding[block] };
}

function trialOf(blocks: readonly QuadraticBlock[], found: readonly Optimum[] | Solution): Trial {
  const solution =
    'points' in found
      ? found
      : {
          points: found.map(({ x }) => x),
          residual: Math.max(...found.map(({ residual }) => residual)),
          binding: found.map(({ binding }) => binding),
        };
  return {
    ...solution,
    value: sum(blocks.map(({ quadratic }, b) => valueAt(quadratic, solution.points[b]))),
  };
}

/**
 * With the shared variables held, the blocks fall apart. Their summed optimum is a convex, piecewise quadratic
 * function of the shared variables, so Newton's method lands on its minimum once it has found the right piece.
 */
function descendShared(blocks: readonly QuadraticBlock[], shared: readonly number[], like?: Solution): Trial {
  const sharedLimits = restrict(blocks[0].limits, shared, lightestPoint(blocks[0].limits));
  const curvatures = shared.map((i) => sum(blocks.map(({ quadratic }) => quadratic.hessian[i][i])));
  const holding = (
    values: Float64Array,
    near?: Solution,
  ): Trial & { values: Float64Array; optima: Optimum[] } => {
    const optima = blocks.map(({ quadratic, limits }, b) => {
      const variables = limits.variables.map((variable, i) => {
        const value = values[shared.indexOf(i)];
        return shared.includes(i) ? { ...variable, lower: value, upper: value } : variable;
      });
      return minimiseQuadratic(quadratic, { ...limits, variables }, startIn(near, b));
    });
    return { ...trialOf(blocks, optima), values, optima };
  };

  let current = holding(
    like
      ? pullInside(
          sharedLimits,
          vector(shared.length, (a) => like.points[0][shared[a]]),
        )
      : lightestPoint(sharedLimits),
    like,
  );
  let residual = Infinity;
  for (let iteration = 0; iteration < 100; iteration++) {
    const { values } = current;
    const model = reducedModel(blocks, current.optima, shared, values);
    const target = minimiseQuadratic(model, sharedLimits, undefined, curvatures);
    const step = target.x.map((value, a) => value - values[a]);
    const slope = dot(gradientAt(model, values), step);
    residual = Math.max(
      target.residual,
      ...model.hessian.map((row, a) => Math.abs(dot(row, step)) / Math.sqrt(curvatures[a]) || 0),
    );
    if (slope > -1e-15) break;

    let next: typeof current | undefined;
    for (let share = 1; !next && share > 1e-9; share /= 3) {
      const trial = holding(
        values.map((value, a) => clamp(value + share * step[a], sharedLimits.variables[a])),
        current,
      );
      if (trial.value <= current.value + 0.1 * share * slope) next = trial;
    }
    if (!next) break;
    current = next;
  }
  return { ...current, residual: Math.max(residual, current.residual) };
}

/** The cost as a function of the shared variables alone, each block following in its free directions. */
function reducedModel(
  blocks: readonly QuadraticBlock[],
  optima: readonly Optimum[],
  shared: readonly number[],
  values: Float64Array,
): Quadratic {
  const pick = (full: Float64Array): Float64Array => vector(shared.length, (a) => full[shared[a]]);
  const gradient = new Float64Array(shared.length);
  const hessian = shared.map(() => new Float64Array(shared.length));
  blocks.forEach(({ quadratic }, b) => {
    addScaled(gradient, 1, pick(gradientAt(quadratic, optima[b].x)));
    hessian.forEach((row, a) => addScaled(row, 1, pick(quadratic.hessian[shared[a]])));
    for (const direction of optima[b].freeDirections) {
      const coupling = vector(shared.length, (a) => dot(quadratic.hessian[shared[a]], direction));
      hessian.forEach((row, a) => addScaled(row, -coupling[a], coupling));
    }
  });
  return quadraticAbout(values, hessian, gradient);
}

/** The minimum of a convex function on an interval. */
function goldenSection(low: number, high: number, trialAt: (position: number) => Trial): Trial {
  const ratio = (Math.sqrt(5) - 1) / 2;
  let [near, far] = [low, high];
  let position = far - ratio * (far - near);
  let best = trialAt(position);
  for (let iteration = 0; iteration < 48; iteration++) {
    // The best point lies nearer `near`; try its mirror image, and keep the side with the better of the two.
    const mirrored = near + ratio * (far - near);
    const trial = trialAt(mirrored);
    if (trial.value < best.value) [near, position, best] = [position, mirrored, trial];
    else [near, far] = [mirrored, near];
  }
  return best;
}
