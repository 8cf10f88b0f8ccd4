import { type Limits, lightestPoint, type Plane, totalAt } from './limits.ts';
import { minimiseQuadratic } from './quadratic.ts';
import { vector } from './vectors.ts';

function liesOn({ terms, level }: Plane, x: Float64Array): boolean {
  let [total, size] = [0, 1];
  for (const { index, weight } of terms) {
    total += weight * x[index];
    size += Math.abs(weight * x[index]);
  }
  return Math.abs(total - level) <= 1e-9 * size;
}

/** The point of the limits and their planes that is nearest another, if they leave one. */
function nearestOn(limits: Limits, point: Float64Array): Float64Array | undefined {
  const curvatures = limits.variables.map(({ size }) => 1 / size ** 2);
  const distance = {
    hessian: curvatures.map((curvature, i) => vector(point.length, (j) => (i === j ? curvature : 0))),
    gradient: point.map((value, i) => -curvatures[i] * value),
  };
  const { x } = minimiseQuadratic(distance, limits);
  return limits.planes?.every((plane) => liesOn(plane, x)) ? x : undefined;
}

/**
 * The part of some limits that lies on planes; undefined if there is none. Its point `inside` has the least of a total
 * that the planes touch, as that of limits without planes has.
 */
export function onPlanes(limits: Limits, planes: readonly Plane[]): Limits | undefined {
  if (planes.length === 0) return limits;
  const lightest = lightestPoint(limits);
  let inside = nearestOn({ ...limits, planes }, lightest);
  if (!inside) return undefined;
  const touched = new Set(planes.flatMap(({ terms }) => terms.map(({ index }) => index)));
  for (const [t, total] of limits.totals.entries()) {
    if (!total.terms.some(({ index }) => touched.has(index))) continue;
    let low = totalAt(total, lightest);
    let high: number = totalAt(total, inside);
    while (high - low > 1e-7 * (1 + total.limit)) {
      const limit: number = (low + high) / 2;
      const totals = limits.totals.with(t, { ...total, limit });
      const lighter = nearestOn({ ...limits, planes, totals }, lightest);
      if (lighter) [inside, high] = [lighter, limit];
      else low = limit;
    }
  }
  return { ...limits, planes, inside };
}
