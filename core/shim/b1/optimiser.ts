import { range } from '../../lists.ts';
import { seededRandom } from '../../random.ts';
import { type Evaluation, localMinimum, type LocalMinimum } from '../../solve/bfgs.ts';
import { vector } from '../../solve/vectors.ts';
import { costAt, fromPhases, type Goal, phaseCostAt } from './costs.ts';
import { type ChannelWeight, type Form, fromPolar, toPolar, type Weights } from './forms.ts';
import { type B1Maps, B1Samples } from './samples.ts';
import { largestOf } from './sar.ts';

export const WEIGHT_DECIMALS = 3;

/** The costs have many local minima. Every start is followed on a sample of the voxels, and the best few on all. */
const STARTS = { phaseOnly: 64, free: 20, finalists: 5 };
const VOXELS_PER_CHANNEL = 100;

export interface Optimum {
  readonly weights: Weights;
  readonly cost: number;
}

/** Finds the best weights for one region. The starts are seeded, so it finds the same every time. */
export class B1Optimiser {
  readonly phaseOnly: Optimum;
  readonly #all: B1Samples;
  readonly #some: B1Samples;

  constructor(maps: B1Maps, voxels: Int32Array) {
    const n = maps.real.length;
    const { uniform } = seededRandom(1);
    const count = Math.min(voxels.length, VOXELS_PER_CHANNEL * n);
    this.#all = new B1Samples(maps, voxels);
    // One from each stretch of the list, at random, since an even step could follow a line through the image.
    this.#some = new B1Samples(
      maps,
      Int32Array.from(range(count), (k) => voxels[Math.floor(((k + uniform()) * voxels.length) / count)]),
    );
    const starts = range(STARTS.phaseOnly).map((start) =>
      vector(n, () => (start === 0 ? 0 : 2 * Math.PI * uniform())),
    );
    const { x, value } = this.#best(starts, phaseCostAt);
    this.phaseOnly = { weights: fromPhases(x), cost: value };
  }

  /** @param loads the weights may grow until the largest of these is 1 */
  solve(goal: Goal, loads: readonly Form[]): Optimum {
    if (goal.algorithm === 4) return this.phaseOnly;
    const { weights } = this.phaseOnly;
    const { normal } = seededRandom(2);
    const starts = range(STARTS.free).map((start) =>
      start === 0 ? weights : weights.map(() => normal() / Math.sqrt(weights.length)),
    );
    const { x, value } = this.#best(starts, (samples, w) => costAt(samples, goal, w, loads));
    const { scale } = costAt(this.#all, goal, x, loads);
    return { weights: x.map((entry) => scale * entry), cost: value };
  }

  /** Weights as the file holds them. Under `loads` they are shrunk until they pass, and then given back what they can take. */
  rounded(weights: Weights, goal: Goal, loads?: readonly Form[]): ChannelWeight[] {
    const round = (value: number): number => Number(value.toFixed(WEIGHT_DECIMALS)) || 0;
    const scaledBy = (factor: number): ChannelWeight[] =>
      toPolar(weights).map(({ magnitude, phaseDeg }) => ({
        magnitude: round(factor * magnitude),
        phaseDeg: round(phaseDeg),
      }));
    const passes = (channels: readonly ChannelWeight[]): boolean =>
      !loads || largestOf(loads, fromPolar(channels)).value <= 1;
    let best = scaledBy(1);
    for (let loss = 1e-4; !passes(best); loss *= 1.3) best = scaledBy(Math.max(0, 1 - loss));
    if (!loads || goal.algorithm > 2) return best;

    const costOf = (channels: readonly ChannelWeight[]): number =>
      costAt(this.#all, goal, fromPolar(channels)).value;
    for (const c of range(best.length)) {
      const raised = best.with(c, {
        ...best[c],
        magnitude: round(best[c].magnitude + 10 ** -WEIGHT_DECIMALS),
      });
      if (passes(raised) && costOf(raised) < costOf(best)) best = raised;
    }
    return best;
  }

  #best(
    starts: readonly Float64Array[],
    cost: (samples: B1Samples, x: Float64Array) => Evaluation,
  ): LocalMinimum {
    const byValue = (a: LocalMinimum, b: LocalMinimum): number => a.value - b.value;
    const onAll = (x: Float64Array): Evaluation => cost(this.#all, x);
    const found = starts.map((start) => localMinimum((x) => cost(this.#some, x), start, 1e-4)).sort(byValue);
    const [winner] = found
      .filter(({ value }, n) => n === 0 || value - found[n - 1].value > 1e-3 * Math.abs(value))
      .map(({ x }) => ({ x, value: onAll(x).value }))
      .sort(byValue)
      .slice(0, STARTS.finalists)
      .map(({ x }) => localMinimum(onAll, x, 1e-5))
      .sort(byValue);
    return localMinimum(onAll, winner.x, 1e-12);
  }
}
