/** The tissue around the mask. A shim of a small region can leave hundreds of hertz there, which spoils water suppression. */
import { finiteMask, positionsOf, voxelsOf } from '../image/volume.ts';
import { range, sum } from '../lists.ts';
import { meanSquare, weightedSum } from '../solve/costs.ts';
import type { Quadratic } from '../solve/quadratic.ts';
import { totalOf } from '../solve/vectors.ts';
import type { Changes } from './guard.ts';
import { fieldStatistics } from './metrics.ts';
import type { BeforeAndAfter } from './prediction.ts';
import { type Probe, probeAt, shimmedAt } from './probe.ts';
import type { ShimLayout, ShimProblem } from './problem.ts';

export interface SurroundingField extends BeforeAndAfter {
  readonly name: string;
}

const MOST_POINTS = 12_000;

/** Undefined if the field is known nowhere in them. */
export function surroundingsProbe(problem: ShimProblem, layout: ShimLayout): Probe | undefined {
  const { fieldHz, surroundings } = problem;
  if (!surroundings) return undefined;
  const all = voxelsOf(finiteMask(fieldHz, surroundings.mask));
  // Evenly spaced voxels could line up with the grid's rows.
  const voxels = all.filter((_, n) => (n * 0.618034) % 1 < MOST_POINTS / all.length);
  const probe = probeAt(
    problem,
    layout,
    positionsOf(fieldHz, voxels),
    Float64Array.from(voxels, (voxel) => fieldHz.data[voxel]),
  );
  return probe.beforeHz.length > 0 ? probe : undefined;
}

export function surroundingField(name: string, probe: Probe, changes: Changes): SurroundingField {
  const weights = probe.beforeHz.map(() => 1);
  return {
    name,
    before: fieldStatistics(probe.beforeHz, weights),
    after: fieldStatistics(shimmedAt(probe, changes), weights),
  };
}

/** For any α, each group's part of α·⟨r²⟩ around the mask, on the scale of Σ r² within it. */
export function calmingTerms(probe: Probe, { regions }: ShimLayout): (alpha: number) => Quadratic[] {
  const perPoint = sum(regions.groups.map(({ fitted }) => totalOf(fitted.weights))) / probe.groups.length;
  const zero = new Float64Array(probe.columns.length);
  const parts = range(regions.groups.length).map((group) => {
    const own = (values: Float64Array): Float64Array => values.filter((_, n) => probe.groups[n] === group);
    const offset = own(probe.beforeHz);
    const residuals = { offset, columns: probe.columns.map(own), weights: offset.map(() => 1) };
    return offset.length > 0 ? [[offset.length * perPoint, meanSquare(residuals)] as const] : [];
  });
  return (alpha) =>
    parts.map((terms) => weightedSum(terms.map(([weight, cost]) => [alpha * weight, cost])).modelAt(zero));
}

const [LEAST_ALPHA, MOST_ALPHA, HALVINGS] = [1e-7, 10, 9];

/** No one α is safe for every region, so this is the solution with the largest that stays within a budget. */
export function calmest<Solved>(
  plain: Solved,
  solveWith: (alpha: number) => Solved,
  isWithinBudget: (solved: Solved) => boolean,
): Solved {
  let [best, low, high] = [plain, LEAST_ALPHA, MOST_ALPHA];
  for (let halving = 0; halving < HALVINGS; halving++) {
    const alpha = Math.sqrt(low * high);
    const solved = solveWith(alpha);
    if (isWithinBudget(solved)) [best, low] = [solved, alpha];
    else high = alpha;
  }
  return best;
}
