import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { range, sum } from '../lists.ts';
import { project, type Projection } from './active-set.ts';
import { clamp, type Face, type Limits, pullInside, restrict } from './limits.ts';
import { type Attempt, searchSides } from './sides.ts';
import { addScaled, dot, norm, vector } from './vectors.ts';

/** ½·xᵀ·hessian·x + gradientᵀ·x, with a positive semi-definite Hessian, for a cost that is of order 1. */
export interface Quadratic {
  readonly hessian: readonly Float64Array[];
  readonly gradient: Float64Array;
}

export interface Optimum {
  readonly x: Float64Array;
  /** The largest part of the scaled gradient that no binding limit accounts for; 0 at the exact optimum. */
  readonly residual: number;
  /** The faces that it lies on, as a hint for a similar problem. */
  readonly binding: readonly Face[];
  /** The directions that no binding limit blocks, orthonormal under the Hessian. */
  readonly freeDirections: readonly Float64Array[];
}

export type Start = Pick<Optimum, 'x' | 'binding'>;

/** Makes a singular Hessian factorable. It pulls towards the last solution, so repeating removes its effect. */
const PROXIMAL_WEIGHT = 1e-11;
/** A variable that cannot change the residual by this fraction, even at its full size, does nothing. */
const DEAD = 1e-8;

export function gradientAt({ hessian, gradient }: Quadratic, x: Float64Array): Float64Array {
  const slope = gradient.slice();
  for (let i = 0; i < slope.length; i++) slope[i] += dot(hessian[i], x);
  return slope;
}

export function valueAt(quadratic: Quadratic, x: Float64Array): number {
  return (dot(gradientAt(quadratic, x), x) + dot(quadratic.gradient, x)) / 2;
}

/**
 * The minimum within the limits, which must leave some point open. Ties go to the smallest variables.
 *
 * @param like the optimum of a similar problem, which shortens the way
 * @param curvatures what to scale each variable by, squared; by default the Hessian's diagonal
 */
export function minimiseQuadratic(
  quadratic: Quadratic,
  limits: Limits,
  like?: Start,
  curvatures: ArrayLike<number> = quadratic.hessian.map((row, i) => row[i]),
): Optimum {
  const within = (narrower: Limits): Optimum & Attempt => {
    const optimum = minimiseMoving(quadratic, narrower, like && { ...like, binding: [] }, curvatures);
    return { ...optimum, gradient: gradientAt(quadratic, optimum.x) };
  };
  return searchSides(limits, within, like?.x) ?? minimiseMoving(quadratic, limits, like, curvatures);
}

function minimiseMoving(
  quadratic: Quadratic,
  limits: Limits,
  like: Start | undefined,
  curvatures: ArrayLike<number>,
): Optimum {
  const { variables, totals, planes = [] } = limits;
  const isLimited = (i: number): boolean =>
    [...totals, ...planes].some(({ terms }) => terms.some(({ index }) => index === i));
  const isDead = (i: number): boolean => !(Math.sqrt(curvatures[i]) * variables[i].size > DEAD);
  // A dead variable stays put, unless moving it frees some of a total or a plane for the others.
  const isHeld = (i: number): boolean =>
    variables[i].lower === variables[i].upper || (isDead(i) && !isLimited(i));
  const moving = range(variables.length).filter((i) => !isHeld(i));
  const held = vector(variables.length, (i) => (isHeld(i) ? clamp(0, variables[i]) : 0));
  if (moving.length === 0) return { x: held, residual: 0, binding: [], freeDirections: [] };

  // Variables differ by many orders of magnitude. Scaled, the Hessian has a unit diagonal.
  const scales = moving.map((i) => (isDead(i) ? 1 / variables[i].size : Math.sqrt(curvatures[i])));
  const gradient = gradientAt(quadratic, held);
  const hessian = moving.map(() => new Float64Array(moving.length));
  for (let a = 0; a < moving.length; a++) {
    for (let b = a; b < moving.length; b++)
      hessian[a][b] = hessian[b][a] = quadratic.hessian[moving[a]][moving[b]] / (scales[a] * scales[b]);
  }
  const optimum = minimiseScaled(
    {
      hessian,
      gradient: vector(moving.length, (a) => gradient[moving[a]] / scales[a]),
    },
    restrict(limits, moving, held, scales),
    { x: vector(moving.length, (a) => (like?.x[moving[a]] ?? 0) * scales[a]), binding: like?.binding ?? [] },
  );
  const unscaled = (values: Float64Array, base: Float64Array): Float64Array => {
    const x = base.slice();
    moving.forEach((i, a) => (x[i] = values[a] / scales[a]));
    return x;
  };
  return {
    x: pullInside(limits, unscaled(optimum.x, held)),
    residual: optimum.residual,
    binding: optimum.binding,
    freeDirections: optimum.freeDirections.map((direction) =>
      unscaled(direction, new Float64Array(held.length)),
    ),
  };
}

function minimiseScaled(quadratic: Quadratic, limits: Limits, start: Start): Optimum {
  const directions = inverseFactor(quadratic.hessian);
  // At least the inverse of the smallest eigenvalue, which the proximal weight keeps above zero.
  const flatness = sum(directions.map((direction) => dot(direction, direction)));
  const stepFrom = ({ x, binding }: Start): Projection => {
    const [gradient, unlimited] = [gradientAt(quadratic, x), x.slice()];
    for (const direction of directions) addScaled(unlimited, -dot(direction, gradient), direction);
    const projection = project(unlimited, directions, limits, binding);
    return { ...projection, x: pullInside(limits, projection.x) };
  };

  // Each pass leaves about this share of the way.
  const left = Math.min(1, PROXIMAL_WEIGHT * flatness);
  let [from, best] = [start.x, stepFrom(start)];
  for (
    let pass = 0;
    pass < 4 && left * norm(best.x.map((value, i) => value - from[i])) > 1e-9 * norm(best.x);
    pass++
  )
    [from, best] = [best.x, stepFrom(best)];
  const x = flatness > 1e10 ? smallestTie(quadratic.hessian, limits, best.x) : best.x;
  const unexplained = gradientAt(quadratic, x).map((entry, i) => Math.abs(entry - best.reaction[i]));
  return { ...best, x, residual: Math.max(...unexplained) };
}

/** The columns of L⁻ᵀ, where L·Lᵀ is the Hessian plus the proximal weight: directions orthonormal under it. */
function inverseFactor(hessian: readonly Float64Array[]): Float64Array[] {
  const n = hessian.length;
  for (let weight = PROXIMAL_WEIGHT; weight < 1; weight *= 100) {
    const raised = new Matrix([...hessian]);
    for (let i = 0; i < n; i++) raised.set(i, i, hessian[i][i] + weight);
    const cholesky = new CholeskyDecomposition(raised);
    if (!cholesky.isPositiveDefinite()) continue;
    const lower = cholesky.lowerTriangularMatrix;
    const directions: Float64Array[] = [];
    for (let j = 0; j < n; j++) {
      const direction = new Float64Array(n);
      direction[j] = 1 / lower.get(j, j);
      for (let k = 0; k < j; k++) {
        const [factor, earlier] = [lower.get(j, k) / lower.get(j, j), directions[k]];
        for (let i = 0; i <= k; i++) direction[i] -= factor * earlier[i];
      }
      directions.push(direction);
    }
    return directions;
  }
  throw new RangeError('The cost is not convex, or holds NaN.');
}

/** Slides an optimum along the Hessian's null space, where the cost is flat, to the least Σ(x/size)². */
function smallestTie(hessian: readonly Float64Array[], limits: Limits, optimum: Float64Array): Float64Array {
  const eigen = new EigenvalueDecomposition(new Matrix([...hessian]), { assumeSymmetric: true });
  const floor = 1e-13 * Math.max(1, ...eigen.realEigenvalues);
  const inner = (a: Float64Array, b: Float64Array): number => {
    let total = 0;
    for (let i = 0; i < a.length; i++) total += (a[i] * b[i]) / limits.variables[i].size ** 2;
    return total;
  };

  const directions: Float64Array[] = [];
  eigen.realEigenvalues.forEach((eigenvalue, column) => {
    if (eigenvalue > floor) return;
    const direction = Float64Array.from(eigen.eigenvectorMatrix.getColumn(column));
    // Gram-Schmidt, twice over, since the sizes may span many decades.
    for (const earlier of [...directions, ...directions])
      addScaled(direction, -inner(earlier, direction), earlier);
    const length = Math.sqrt(inner(direction, direction));
    directions.push(direction.map((entry) => entry / length));
  });

  const smallest = Float64Array.from(optimum);
  for (const direction of directions) addScaled(smallest, -inner(direction, optimum), direction);
  const projection = project(smallest, directions, limits);
  return projection.converged ? pullInside(limits, projection.x) : optimum;
}
