/**
 * A total over many variables has too many faces to be found one by one. Yet where it binds, most of its variables rest
 * at their centres, and once each of the others is held to one side of its centre, the total has a single face.
 * This finds those sides, as feature-sign search does for the lasso (Lee and others, 2007).
 */
import { type Limits, type Total, totalAt } from './limits.ts';

/** With fewer terms, the active-set method is as quick by itself. */
const MANY_TERMS = 40;
const NEW_PER_ROUND = 8;
const MOST_ROUNDS = 100;

/** By variable: −1 or 1 for one that may leave its centre in that direction, and 0 for one that rests. */
type Sides = ReadonlyMap<number, number>;
type Term = Total['terms'][number];

export interface Attempt {
  readonly x: Float64Array;
  readonly gradient: Float64Array;
}

/**
 * The optimum within the limits. Undefined if this way does not suit them, as where a total does not bind.
 *
 * @param solve gives the optimum within narrower limits
 * @param near a point whose sides are tried first
 */
export function searchSides<Result extends Attempt>(
  limits: Limits,
  solve: (limits: Limits) => Result,
  near?: Float64Array,
): Result | undefined {
  const { variables, totals, planes, inside } = limits;
  const canRest = ({ index, centre }: Term): boolean =>
    variables[index].lower <= centre && centre <= variables[index].upper;
  const large = totals.filter(({ terms }) => terms.length >= MANY_TERMS && terms.every(canRest));
  if (large.length === 0 || planes?.length || inside) return undefined;

  const sideIn = (x: Float64Array, { index, centre }: Term): number =>
    Math.abs(x[index] - centre) > 1e-7 * variables[index].size ? Math.sign(x[index] - centre) : 0;
  const terms = large.flatMap((total) => total.terms);
  let sides: Sides = new Map(terms.map((term) => [term.index, near ? sideIn(near, term) : 0]));

  for (let round = 0; round < MOST_ROUNDS; round++) {
    const result = solve(heldTo(sides, terms, limits));
    const { x, gradient } = result;
    const next = new Map<number, number>();
    let isOptimal = true;
    for (const total of large) {
      const gainOf = ({ index, weight }: Term, side: number): number => (-side * gradient[index]) / weight;
      const downhill = ({ index }: Term): number => -Math.sign(gradient[index]);
      const moved = total.terms.filter((term) => sideIn(x, term) !== 0);
      // What a unit of the total is worth: the multiplier of its limit.
      const binds = totalAt(total, x) > (1 - 1e-9) * total.limit;
      const price = binds ? Math.max(0, Math.min(...moved.map((term) => gainOf(term, sideIn(x, term))))) : 0;
      // One that would only break even may still make the solution smaller.
      const tempted = total.terms
        .filter((term) => sideIn(x, term) === 0 && gainOf(term, downhill(term)) > (1 - 1e-6) * price)
        .sort((a, b) => gainOf(b, downhill(b)) - gainOf(a, downhill(a)));
      const barred = tempted.filter((term) => sides.get(term.index) !== downhill(term));
      if (price === 0 && (barred.length === 0 || 2 * moved.length > total.terms.length)) return undefined;
      isOptimal &&= barred.length === 0;

      for (const term of total.terms) next.set(term.index, sideIn(x, term));
      const waiting = barred.slice(NEW_PER_ROUND);
      for (const term of tempted) if (!waiting.includes(term)) next.set(term.index, downhill(term));
    }
    if (isOptimal) return result;
    sides = next;
  }
  return undefined;
}

function heldTo(sides: Sides, terms: readonly Term[], limits: Limits): Limits {
  const variables = [...limits.variables];
  for (const { index, centre } of terms) {
    const [side = 0, { lower, upper, size }] = [sides.get(index), variables[index]];
    variables[index] = { lower: side < 0 ? lower : centre, upper: side > 0 ? upper : centre, size };
  }
  return { ...limits, variables };
}
