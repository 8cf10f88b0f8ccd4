/** Some consoles take only whole numbers. A count can be 2 µT/m, so what rounding spoils is worth fitting again. */
import { channelsOf, type CoilInfo } from '../coils/coil.ts';
import { groupBy, range } from '../lists.ts';
import type { Limits } from '../solve/limits.ts';
import { fitGroups, type GroupTerms } from './fit.ts';
import type { Objective } from './objective.ts';
import type { ShimLayout } from './problem.ts';

interface Solved {
  readonly coils: readonly CoilInfo[];
  readonly layout: ShimLayout;
  readonly terms: readonly GroupTerms[];
  readonly objective: Objective;
  /** The channels that take one value in all groups. */
  readonly shared: readonly number[];
}

/** Rounds such channels order by order, and solves the others again each time. What a sequence plays slice by slice is not rounded. */
export function withWholeNumbers(solved: Solved, optimum: readonly Float64Array[]): readonly Float64Array[] {
  const { coils, layout, objective } = solved;
  const channels = channelsOf(coils);
  const typed = range(channels.length).filter(
    (j) =>
      channels[j].isWhole &&
      !solved.terms[0].fixed.has(j) &&
      (optimum.length === 1 || solved.shared.includes(j)),
  );
  let [points, { terms, shared }] = [optimum, solved];
  for (const peers of groupBy(typed, (j) => channels[j].order).values()) {
    const whole = new Map(peers.map((j) => [j, wholeNear(points[0][j], j, terms[0].limits)]));
    terms = terms.map(({ fixed, limits, penalised = limits, ...rest }) => ({
      ...rest,
      fixed: new Map([...fixed, ...whole]),
      limits: {
        ...limits,
        variables: limits.variables.map((variable, j) => ({
          ...variable,
          lower: whole.get(j) ?? variable.lower,
          upper: whole.get(j) ?? variable.upper,
        })),
      },
      penalised,
    }));
    shared = shared.filter((j) => !whole.has(j));
    ({ points } = fitGroups(coils, layout, terms, objective, { shared }));
  }
  return points;
}

/** The nearest within the channel's limits. Under a limit on a total, the one that draws less. */
function wholeNear(value: number, index: number, { variables, totals }: Limits): number {
  const { lower, upper } = variables[index];
  const lightest = totals.flatMap(({ terms }) => terms).find((term) => term.index === index)?.centre;
  const whole =
    lightest === undefined ? Math.round(value) : value > lightest ? Math.floor(value) : Math.ceil(value);
  const within = Math.min(Math.floor(upper), Math.max(Math.ceil(lower), whole));
  return within < lower ? value : within || 0;
}
