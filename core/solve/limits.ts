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

/** Σ weight·x = level. */
export interface Plane {
  readonly terms: readonly { readonly index: number; readonly weight: number }[];
  readonly level: number;
}

export interface Limits {
  readonly variables: readonly Variable[];
  readonly totals: readonly Total[];
  readonly planes?: readonly Plane[];
  /** A point within all the limits. It must be given with planes, and where totals share a variable. */
  readonly inside?: Float64Array;
}

/** One flat side of the limits, whatever the variables' scales: of a bound, or of a total with a sign for each term. */
export type Face =
  | { readonly variable: number; readonly isLower: boolean }
  | { readonly total: number; readonly signs: readonly number[] };

/** normal·x ≥ level, with a unit normal. */
export interface HalfSpace {
  readonly face: Face;
  readonly normal: Float64Array;
  readonly level: number;
}

export function clamp(value: number, { lower, upper }: Pick<Variable, 'lower' | 'upper'>): number {
  return Math.min(upper, Math.max(lower, value));
}

export function totalAt({ terms }: Total, x: Float64Array): number {
  let total = 0;
  for (const { index, centre, weight } of terms) total += weight * Math.abs(x[index] - centre);
  return total;
}

/**
 * The limit that x breaks by the widest margin, if it breaks one by more than rounding. A total over n
 * variables has 2ⁿ faces, but only the one that x looks at is ever needed: its normal is the signs of x − centre.
 */
export function mostViolated({ variables, totals }: Limits, x: Float64Array): Face | undefined {
  let widest = 1e-13;
  let worst: number | Total | undefined;
  for (let index = 0; index < variables.length; index++) {
    const margin = Math.max(variables[index].lower - x[index], x[index] - variables[index].upper);
    if (!(margin > widest && margin > 1e-11 * Math.abs(x[index]))) continue;
    widest = margin;
    worst = index;
  }
  for (const total of totals) {
    const excess = totalAt(total, x) - total.limit;
    const margin = excess / lengthOf(total);
    if (!(margin > 1e-15) || excess <= 1e-11 * total.limit || (worst !== undefined && margin <= widest))
      continue;
    widest = margin;
    worst = total;
  }
  if (worst === undefined) return undefined;
  if (typeof worst === 'number') return { variable: worst, isLower: x[worst] < variables[worst].lower };
  return {
    total: totals.indexOf(worst),
    signs: worst.terms.map(({ index, centre }) => (x[index] > centre ? 1 : -1)),
  };
}

/** Undefined for a face that these limits lack. */
export function halfSpaceOf({ variables, totals }: Limits, face: Face): HalfSpace | undefined {
  const normal = new Float64Array(variables.length);
  if ('variable' in face) {
    const bounds = variables.at(face.variable);
    normal[face.variable] = face.isLower ? 1 : -1;
    return bounds && { face, normal, level: face.isLower ? bounds.lower : -bounds.upper };
  }
  const total = totals.at(face.total);
  if (total?.terms.length !== face.signs.length) return undefined;
  const length = lengthOf(total);
  let level = -total.limit / length;
  total.terms.forEach(({ index, centre, weight }, term) => {
    normal[index] = (-face.signs[term] * weight) / length;
    level += normal[index] * centre;
  });
  return { face, normal, level };
}

/** The same plane as normal·x = level, with a unit normal. */
export function normalFormOf(plane: Plane, count: number): Omit<HalfSpace, 'face'> {
  const [normal, length] = [new Float64Array(count), lengthOf(plane)];
  for (const { index, weight } of plane.terms) normal[index] = weight / length;
  return { normal, level: plane.level / length };
}

function lengthOf({ terms }: Total | Plane): number {
  let square = 0;
  for (const { weight } of terms) square += weight * weight;
  return Math.sqrt(square);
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
    planes: limits.planes
      ?.map(({ terms, level }) => ({
        terms: terms.flatMap(({ index, weight }) => {
          const position = kept.indexOf(index);
          return position < 0 ? [] : [{ index: position, weight: weight / scaleOf(position) }];
        }),
        level: terms.reduce(
          (left, { index, weight }) => (kept.includes(index) ? left : left - weight * held[index]),
          level,
        ),
      }))
      .filter(({ terms }) => terms.length > 0),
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
