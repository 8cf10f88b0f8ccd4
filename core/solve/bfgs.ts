import { addScaled, dot, norm, vector } from './vectors.ts';

export interface Evaluation {
  readonly value: number;
  readonly gradient: Float64Array;
}

export interface LocalMinimum {
  readonly x: Float64Array;
  readonly value: number;
}

/**
 * A local minimum by BFGS. The line search asks only the weak Wolfe conditions, with which the method also converges on
 * a function with creases, such as the largest of several (Lewis and Overton, 2013).
 *
 * @param tolerance it stops once several steps in a row gain less than this share of the value
 */
export function localMinimum(
  evaluate: (x: Float64Array) => Evaluation,
  start: Float64Array,
  tolerance: number,
): LocalMinimum {
  let here = { x: start, ...evaluate(start) };
  const firstScale = 0.1 / (norm(here.gradient) || 1);
  const inverse = Array.from(start, (_, i) => vector(start.length, (j) => (i === j ? firstScale : 0)));
  const times = (values: Float64Array): Float64Array => vector(values.length, (i) => dot(inverse[i], values));

  for (let iteration = 0, idle = 0; iteration < 60 * start.length && idle < 4; iteration++) {
    const from = here;
    const next = lineSearch(
      evaluate,
      from,
      times(from.gradient).map((entry) => -entry),
    );
    if (!next) break;
    here = next;
    idle = from.value - next.value > tolerance * Math.abs(next.value) ? 0 : idle + 1;

    const step = next.x.map((entry, i) => entry - from.x[i]);
    const change = next.gradient.map((entry, i) => entry - from.gradient[i]);
    const curvature = dot(step, change);
    if (!(curvature > 0)) continue;
    const pulled = times(change);
    const weight = (1 + dot(change, pulled) / curvature) / curvature;
    inverse.forEach((row, i) => {
      addScaled(row, weight * step[i] - pulled[i] / curvature, step);
      addScaled(row, -step[i] / curvature, pulled);
    });
  }
  return here;
}

type Point = Evaluation & { readonly x: Float64Array };

/** Doubles the step until it is too long, and then bisects. Undefined if no step lowers the value. */
function lineSearch(
  evaluate: (x: Float64Array) => Evaluation,
  from: Point,
  direction: Float64Array,
): Point | undefined {
  const slope = dot(from.gradient, direction);
  let best: Point | undefined;
  for (let low = 0, high = Infinity, length = 1, trial = 0; trial < 25 && slope < 0; trial++) {
    const x = Float64Array.from(from.x);
    addScaled(x, length, direction);
    const point = { x, ...evaluate(x) };
    if (point.value < from.value + 1e-4 * length * slope) {
      [best, low] = [point, length];
      if (dot(point.gradient, direction) > 0.9 * slope) break;
    } else high = length;
    length = high < Infinity ? (low + high) / 2 : 2 * length;
  }
  return best;
}
