import { sum } from '../lists.ts';

/** One unknown. */
export interface Variable {
  readonly lower: number;
  readonly upper: number;
  /** A value that is large for this variable. Among equally good solutions, Σ(x/size)² is the least. */
  readonly size: number;
}

/** Σ weight·|x − centre| ≤ limit. */
export interface Total {
  readonly terms: readonly { readonly index: number; readonly centre: number; readonly weight: number }[];
  readonly limit: number;
}

export interface Limits {
  readonly variables: readonly Variable[];
  readonly totals: readonly Total[];
  /** A point within all the limits. It must be given where totals share a variable. */
  readonly inside?: Float64Array;
}

/** normal·x ≥ level, with a unit normal. */
export interface HalfSpace {
  readonly normal: Float64Array;
  readonly level: number;
}

export function clamp(value: number, { lower, upper }: Pick<Variable, 'lower' | 'upper'>): number {
  return Math.min(upper, Math.max(lower, value));
}

export function totalAt({ terms }: Total, x: Float64Array): number {
  return sum(terms.map(({ index, centre, weight }) => weight * Math.abs(x[index] - centre)));
}

/**
 * The limit that x breaks by the widest margin, if it breaks one by more than rounding. A total over n
 * variables has 2ⁿ faces, but only the one that x looks at is ever needed: its normal is the signs of x − centre.
 */
export function mostViolated({ variables, totals }: Limits, x: Float64Array): HalfSpace | undefined {
  let widest = 1e-13;
  let worst: (() => HalfSpace) | undefined;
  const halfSpace = (entries: readonly (readonly [number, number])[], level: number): HalfSpace => {
    const length = Math.hypot(...entries.map(([, entry]) => entry));
    const normal = new Float64Array(x.length);
    for (const [index, entry] of entries) normal[index] = entry / length;
    return { normal, level: level / length };
  };

  variables.forEach(({ lower, upper }, index) => {
    const margin = Math.max(lower - x[index], x[index] - upper);
    if (margin <= widest || margin <= 1e-11 * Math.abs(x[index])) return;
    widest = margin;
    worst = () => (x[index] < lower ? halfSpace([[index, 1]], lower) : halfSpace([[index, -1]], -upper));
  });
  for (const total of totals) {
    const excess = totalAt(total, x) - total.limit;
    const margin = excess / Math.hypot(...total.terms.map(({ weight }) => weight));
    if (!(margin > 1e-15) || excess <= 1e-11 * total.limit || (worst && margin <= widest)) continue;
    widest = margin;
    const entries = total.terms.map(
      ({ index, centre, weight }) => [index, x[index] > centre ? -weight : weight] as const,
    );
    const level = sum(total.terms.map(({ centre }, term) => entries[term][1] * centre)) - total.limit;
    worst = () => halfSpace(entries, level);
  }
  return worst?.();
}

/** The point within the bounds that has the least of every total, and is otherwise nearest zero; or the one that is given. */
export function lightestPoint({ variables, totals, inside }: Limits): Float64Array {
  if (inside) return inside;
  const x = Float64Array.from(variables, (variable) => clamp(0, variable));
  for (const { index, centre } of totals.flatMap((total) => total.terms))
    x[index] = clamp(centre, variables[index]);
  return x;
}

/** Moves a point inside the limits: onto the bounds, then towards the lightest point until each total holds. */
export function pullInside(limits: Limits, point: Float64Array): Float64Array {
  const x = point.map((value, index) => clamp(value, limits.variables[index]));
  const lightest = lightestPoint(limits);
  for (const total of limits.totals) {
    const [now, least] = [totalAt(total, x), totalAt(total, lightest)];
    if (now <= total.limit || now === least) continue;
    const kept = Math.max(0, (total.limit - least) / (now - least));
    for (const { index } of total.terms) x[index] = lightest[index] + kept * (x[index] - lightest[index]);
  }
  return x;
}

/**
 * The limits on some variables, each multiplied by a scale, while the others are held at their values in `held`.
 */
export function restrict(
  limits: Limits,
  kept: readonly number[],
  held: Float64Array,
  scales?: readonly number[],
): Limits {
  const scaleOf = (position: number): number => scales?.[position] ?? 1;
  const { inside } = limits;
  return {
    inside: inside && Float64Array.from(kept, (index, position) => inside[index] * scaleOf(position)),
    variables: kept.map((index, position) => {
      const { lower, upper, size } = limits.variables[index];
      const scale = scaleOf(position);
      return { lower: lower * scale, upper: upper * scale, size: size * scale };
    }),
    totals: limits.totals
      .map(({ terms, limit }) => ({
        terms: terms.flatMap(({ index, centre, weight }) => {
          const position = kept.indexOf(index);
          return position < 0
            ? []
            : [{ index: position, centre: centre * scaleOf(position), weight: weight / scaleOf(position) }];
        }),
        limit: limit - totalAt({ terms: terms.filter(({ index }) => !kept.includes(index)), limit }, held),
      }))
      .filter(({ terms }) => terms.length > 0),
  };
}
