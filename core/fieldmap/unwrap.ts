import { type BinaryMask, onGrid, type Volume } from '../image/volume.ts';
import { TURN } from './phase.ts';

/**
 * How little the step from each voxel to its next neighbour along each axis is trusted, from 1 to 255.
 * The step from `voxel` along `axis` is entry 3·voxel + axis; 0 means that there is no such step.
 */
export type StepCosts = Uint8Array;

/** A trend is followed only to a voxel that lies this near it. Followed always, it would run away in noise. */
const ON_TREND_TURNS = 1 / 3;

/**
 * Grows each region of the mask by its most trusted step first, which traces a minimum spanning tree.
 * Doubtful voxels are reached last, so an error there cannot spread.
 * The result is NaN outside the mask, and right up to a whole number of turns in each region.
 *
 * @param followsTrend expect each step to be like the one behind it. That follows the field beside air, where it can
 *   gain more than half a turn from one voxel to the next.
 */
export function unwrapAlongBestPaths(
  wrappedRad: Volume,
  mask: BinaryMask,
  costs: StepCosts,
  followsTrend: boolean,
): Volume {
  const [nx, ny] = wrappedRad.shape;
  const strides = [1, nx, nx * ny];
  const wrapped = wrappedRad.data;
  const phase = new Float32Array(wrapped.length).fill(NaN);
  const isSettled = new Uint8Array(wrapped.length);
  const frontier = new StepQueue(costs);

  const settle = (voxel: number, turns: number): void => {
    phase[voxel] = wrapped[voxel] + turns * TURN;
    isSettled[voxel] = 1;
    for (let axis = 0; axis < 3; axis++) {
      const behind = voxel - strides[axis];
      if (costs[3 * voxel + axis] > 0 && !isSettled[voxel + strides[axis]]) frontier.push(3 * voxel + axis);
      if (behind >= 0 && costs[3 * behind + axis] > 0 && !isSettled[behind]) frontier.push(3 * behind + axis);
    }
  };

  for (let seed = 0; seed < wrapped.length; seed++) {
    if (mask.data[seed] === 0 || isSettled[seed]) continue;
    settle(seed, 0);
    for (let step = frontier.pop(); step >= 0; step = frontier.pop()) {
      const first = Math.floor(step / 3);
      const second = first + strides[step % 3];
      const next = isSettled[first] ? second : first;
      if (isSettled[next]) continue;
      const from = first + second - next;
      const hasTrend = followsTrend && costs[step + 3 * (from - next)] > 0;
      const onTrend = (2 * phase[from] - phase[2 * from - next] - wrapped[next]) / TURN;
      const keepsToIt = hasTrend && Math.abs(onTrend - Math.round(onTrend)) < ON_TREND_TURNS;
      settle(next, Math.round(keepsToIt ? onTrend : (phase[from] - wrapped[next]) / TURN));
    }
  }
  return onGrid(wrappedRad, phase);
}

/** A priority queue with one linked list per cost, so that both operations take constant time. */
class StepQueue {
  readonly #costs: StepCosts;
  readonly #heads = new Int32Array(256).fill(-1);
  readonly #next: Int32Array;
  #lowest = 256;

  constructor(costs: StepCosts) {
    this.#costs = costs;
    this.#next = new Int32Array(costs.length);
  }

  push(step: number): void {
    const cost = this.#costs[step];
    this.#next[step] = this.#heads[cost];
    this.#heads[cost] = step;
    if (cost < this.#lowest) this.#lowest = cost;
  }

  /** The cheapest step, or −1 if none is left. */
  pop(): number {
    while (this.#lowest < 256 && this.#heads[this.#lowest] < 0) this.#lowest++;
    if (this.#lowest === 256) return -1;
    const step = this.#heads[this.#lowest];
    this.#heads[this.#lowest] = this.#next[step];
    return step;
  }
}
