import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { range, sum } from '../lists.ts';
import { project, type Projection } from './active-set.ts';
import { clamp, type Limits, pullInside, restrict } from './limits.ts';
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
  /** The directions that no binding limit blocks, orthonormal under the Hessian. */
  readonly freeDirections: readonly Float64Array[];
}

/** Makes a singular Hessian factorable. It pulls towards the last solution, so repeating removes its effect. */
const PROXIMAL_WEIGHT = 1e-11;
/** A variable that cannot change the residual by this fraction, even at its full size, does nothing. */
const DEAD = 1e-8;

export function gradientAt({ hessian, gradient }: Quadratic, x: Float64Array): Float64Array {
  return gradient.map((entry, i) => entry + dot(hessian[i], x));
}

export function valueAt(quadratic: Quadratic, x: Float64Array): number {
  return (dot(gradientAt(quadratic, x), x) + dot(quadratic.gradient, x)) / 2;
}

/**
 * The minimum within the limits, which must leave some point open. Ties go to the smallest variables.
 *
 * @param curvatures what to scale each variable by, squared; by default the Hessian's diagonal
 */
export function minimiseQuadratic(
  quadratic: Quadratic,
  limits: Limits,
  curvatures: ArrayLike<number> = quadratic.hessian.map((row, i) => row[i]),
): Optimum {
  const { variables, totals } = limits;
  const isLimited = (i: number): boolean =>
    totals.some(({ terms }) => terms.some(({ index }) => index === i));
  const isDead = (i: number): boolean => !(Math.sqrt(curvatures[i]) * variables[i].size > DEAD);
  // A dead variable stays put, unless moving it frees some of a total for the others.
  const isHeld = (i: number): boolean =>
    variables[i].lower === variables[i].upper || (isDead(i) && !isLimited(i));
  const moving = range(variables.length).filter((i) => !isHeld(i));
  const held = vector(variables.length, (i) => (isHeld(i) ? clamp(0, variables[i]) : 0));
  if (moving.length === 0) return { x: held, residual: 0, freeDirections: [] };

  // Variables differ by many orders of magnitude. Scaled, the Hessian has a unit diagonal.
  const scales = moving.map((i) => (isDead(i) ? 1 / variables[i].size : Math.sqrt(curvatures[i])));
  const gradient = gradientAt(quadratic, held);
  const entry = (a: number, b: number): number =>
    quadratic.hessian[moving[a]][moving[b]] / (scales[a] * scales[b]);
  const optimum = minimiseScaled(
    {
      hessian: moving.map((_, a) => vector(moving.length, (b) => entry(Math.min(a, b), Math.max(a, b)))),
      gradient: vector(moving.length, (a) => gradient[moving[a]] / scales[a]),
    },
    restrict(limits, moving, held, scales),
  );
  const unscaled = (values: Float64Array, base: Float64Array): Float64Array => {
    const x = Float64Array.from(base);
    moving.forEach((i, a) => (x[i] = values[a] / scales[a]));
    return x;
  };
  return {
    x: pullInside(limits, unscaled(optimum.x, held)),
    residual: optimum.residual,
    freeDirections: optimum.freeDirections.map((direction) =>
      unscaled(direction, new Float64Array(held.length)),
    ),
  };
}

function minimiseScaled(quadratic: Quadratic, limits: Limits): Optimum {
  const directions = inverseFactor(quadratic.hessian);
  const stepFrom = (x: Float64Array): Projection => {
    const gradient = gradientAt(quadratic, x);
    const unlimited = Float64Array.from(x);
    for (const direction of directions) addScaled(unlimited, -dot(direction, gradient), direction);
    const projection = project(unlimited, directions, limits);
    return { ...projection, x: pullInside(limits, projection.x) };
  };

  let best = stepFrom(new Float64Array(directions.length));
  for (let pass = 0; pass < 4; pass++) {
    const { x } = best;
    best = stepFrom(x);
    if (norm(best.x.map((value, i) => value - x[i])) <= 1e-7 * norm(x)) break;
  }
  const mayBeSingular = sum(directions.map((direction) => dot(direction, direction))) > 1e8;
  const x = mayBeSingular ? smallestTie(quadratic.hessian, limits, best.x) : best.x;
  const unexplained = gradientAt(quadratic, x).map((entry, i) => Math.abs(entry - best.reaction[i]));
  return { x, residual: Math.max(...unexplained), freeDirections: best.freeDirections };
}

/** The columns of L⁻ᵀ, where L·Lᵀ is the Hessian plus the proximal weight: directions orthonormal under it. */
function inverseFactor(hessian: readonly Float64Array[]): Float64Array[] {
  const n = hessian.length;
  for (let weight = PROXIMAL_WEIGHT; weight < 1; weight *= 100) {
    const cholesky = new CholeskyDecomposition(new Matrix([...hessian]).add(Matrix.eye(n, n, weight)));
    if (!cholesky.isPositiveDefinite()) continue;
    const lower = cholesky.lowerTriangularMatrix;
    const directions: Float64Array[] = [];
    for (let j = 0; j < n; j++) {
      const direction = vector(n, (i) => (i === j ? 1 : 0));
      directions.forEach((earlier, k) => addScaled(direction, -lower.get(j, k), earlier));
      directions.push(direction.map((entry) => entry / lower.get(j, j)));
    }
    return directions;
  }
  throw new RangeError('The cost is not convex, or holds NaN.');
}

/** Slides an optimum along the Hessian's null space, where the cost is flat, to the least Σ(x/size)². */
function smallestTie(hessian: readonly Float64Array[], limits: Limits, optimum: Float64Array): Float64Array {
  const eigen = new EigenvalueDecomposition(new Matrix([...hessian]), { assumeSymmetric: true });
  const floor = 1e-13 * Math.max(1, ...eigen.realEigenvalues);
  const inner = (a: Float64Array, b: Float64Array): number =>
    sum(limits.variables.map(({ size }, i) => (a[i] * b[i]) / size ** 2));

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
