/** Blocks in a ring, in which the step from each to the next has a cost. */
import { range, sum } from '../lists.ts';
import { BandedMatrix } from './banded.ts';
import { quadraticAbout } from './costs.ts';
import { minimiseJointly, type QuadraticBlock, type Solution } from './joint.ts';
import { type Limits, totalAt } from './limits.ts';
import { gradientAt, valueAt } from './quadratic.ts';
import { dot, vector } from './vectors.ts';

/** K in ½·Σ (xₜ − xₜ₋₁)ᵀ·K·(xₜ − xₜ₋₁), where the last block comes before the first. It is positive semi-definite. */
export type Stiffness = readonly Float64Array[];

type Points = readonly Float64Array[];

const times = (matrix: Stiffness, x: Float64Array): Float64Array =>
  vector(x.length, (i) => dot(matrix[i], x));

export function stepCost(stiffness: Stiffness, points: Points): number {
  const steps = points.map((point, t) => point.map((value, i) => value - (points.at(t - 1)?.[i] ?? 0)));
  return sum(steps.map((step) => dot(step, times(stiffness, step)))) / 2;
}

export function stepGradients(stiffness: Stiffness, points: Points): Float64Array[] {
  return points.map((point, t) => {
    const [before, after] = [
      points[(t + points.length - 1) % points.length],
      points[(t + 1) % points.length],
    ];
    return times(
      stiffness,
      point.map((value, i) => 2 * value - before[i] - after[i]),
    );
  });
}

/** Against a unit diagonal: what holds a point on a limit in a Newton step, and what keeps a flat direction still. */
const [RIGID, SLACK] = [1e7, 1e-9];
const MOST_ITERATIONS = 200;

/**
 * The minimum within the limits. Two steps take turns. One replaces the steps' cost by a bound that parts the blocks, and
 * solves those exactly, which always descends and finds the limits that bind. The other is Newton's for the whole ring
 * along those limits, which lands on the minimum once they are the right ones.
 */
export function minimiseRing(
  blocks: readonly QuadraticBlock[],
  shared: readonly number[],
  stiffness: Stiffness,
  like?: Solution,
): Solution {
  // No pattern of steps has more curvature than an alternating one, 4·K.
  const bounds = blocks.map(({ quadratic }) =>
    quadratic.hessian.map((row, i) => row.map((entry, j) => entry + 4 * stiffness[i][j])),
  );
  const gradientsAt = (points: Points): Float64Array[] =>
    stepGradients(stiffness, points).map((ofSteps, b) =>
      gradientAt(blocks[b].quadratic, points[b]).map((entry, i) => entry + ofSteps[i]),
    );
  const descendFrom = (points: Points, near?: Solution): Solution & { value: number; from: Points } => {
    const parted = gradientsAt(points).map((gradient, b) => ({
      limits: blocks[b].limits,
      quadratic: quadraticAbout(points[b], bounds[b], gradient),
    }));
    const found = minimiseJointly(parted, shared, near);
    const value =
      sum(blocks.map(({ quadratic }, b) => valueAt(quadratic, found.points[b]))) +
      stepCost(stiffness, found.points);
    return { ...found, value, from: points };
  };
  const scales = vector(
    stiffness.length,
    (i) => Math.sqrt(sum(bounds.map((bound) => bound[i][i])) / blocks.length) || 1,
  );
  /** The part of the gradient that the bound got wrong, which no limit accounts for. */
  const residualOf = ({ points, from, residual }: ReturnType<typeof descendFrom>): number => {
    const moves = points.map((point, b) => point.map((value, i) => value - from[b][i]));
    const errors = stepGradients(stiffness, moves).map((ofSteps, b) =>
      Math.max(
        ...times(stiffness, moves[b]).map((entry, i) =>
          shared.includes(i) ? 0 : Math.abs(4 * entry - ofSteps[i]) / scales[i],
        ),
      ),
    );
    return Math.max(residual, ...errors);
  };

  let best = descendFrom(like?.points ?? blocks.map(() => new Float64Array(scales.length)), like);
  for (let iteration = 0; iteration < MOST_ITERATIONS && residualOf(best) > 1e-10; iteration++) {
    const { points, value } = best;
    const steps = newtonSteps({ blocks, shared, stiffness, scales }, points, gradientsAt(points));
    for (const share of [1, 1 / 3, 1 / 10, 0]) {
      const trial = descendFrom(
        points.map((point, b) => point.map((entry, i) => entry + share * steps[b][i])),
        best,
      );
      if (trial.value > value + 1e-15) continue;
      best = trial;
      break;
    }
    if (value - best.value < 1e-15) break;
  }
  return { ...best, residual: residualOf(best) };
}

/** The unit normals, in scaled variables, of the limits that a point lies on. Each is a list of [index, component]. */
function normalsAt(
  { variables, totals, planes = [] }: Limits,
  point: Float64Array,
  scales: Float64Array,
): [number, number][][] {
  const isAt = (i: number, value: number): boolean => Math.abs(point[i] - value) <= 1e-9 * variables[i].size;
  const held = new Set(
    range(point.length).filter((i) => isAt(i, variables[i].lower) || isAt(i, variables[i].upper)),
  );
  const reached = totals.filter((total) => totalAt(total, point) >= (1 - 1e-9) * total.limit);
  // A term at its centre lies on an edge between two faces.
  for (const { index, centre } of reached.flatMap(({ terms }) => terms))
    if (isAt(index, centre)) held.add(index);
  const faces = reached.map(({ terms }) =>
    terms.map(({ index, centre, weight }) => ({ index, weight: Math.sign(point[index] - centre) * weight })),
  );
  const oblique = [...faces, ...planes.map(({ terms }) => terms)].map((terms) => {
    const parts = terms.map(({ index, weight }) => (held.has(index) ? 0 : weight / scales[index]));
    const length = Math.hypot(...parts) || 1;
    return terms.map(({ index }, n): [number, number] => [index, parts[n] / length]);
  });
  return [...[...held].map((i): [number, number][] => [[i, 1]]), ...oblique];
}

interface Ring {
  readonly blocks: readonly QuadraticBlock[];
  readonly shared: readonly number[];
  readonly stiffness: Stiffness;
  readonly scales: Float64Array;
}

function newtonSteps(
  { blocks, shared, stiffness, scales }: Ring,
  points: Points,
  gradients: Points,
): Float64Array[] {
  const [n, count] = [scales.length, blocks.length];
  // In the order first, last, second, last but one, …, neighbours in the ring are at most two blocks apart.
  const startOf = (b: number): number => n * (b < count / 2 ? 2 * b : 2 * (count - b) - 1);
  const [matrix, right] = [new BandedMatrix(n * count, 3 * n), new Float64Array(n * count)];
  blocks.forEach(({ quadratic, limits }, b) => {
    const [own, next] = [startOf(b), startOf((b + 1) % count)];
    for (let i = 0; i < n; i++) {
      right[own + i] = -gradients[b][i] / scales[i];
      matrix.add(own + i, own + i, SLACK);
      for (let j = 0; j < n; j++) {
        const scale = scales[i] * scales[j];
        const tie = stiffness[i][j] / scale + (i === j && shared.includes(i) ? RIGID : 0);
        matrix.add(own + i, own + j, quadratic.hessian[i][j] / scale + tie);
        matrix.add(next + i, next + j, tie);
        matrix.add(own + i, next + j, -tie);
        matrix.add(next + i, own + j, -tie);
      }
    }
    for (const normal of normalsAt(limits, points[b], scales))
      for (const [i, first] of normal)
        for (const [j, second] of normal) matrix.add(own + i, own + j, RIGID * first * second);
  });
  const steps = matrix.solve(right, SLACK);
  return blocks.map((_, b) => vector(n, (i) => steps[startOf(b) + i] / scales[i]));
}
