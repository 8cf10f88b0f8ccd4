import { type BinaryMask, onGrid, type Volume } from '../image/volume.ts';
import { TURN } from './phase.ts';

/**
 * How little the step from each voxel to its next neighbour along each axis is trusted, from 1 to 255.
 * The step from `voxel` along `axis` is entry 3·voxel + axis; 0 means that there is no such step.
 */
export type StepCosts = Uint8Array;

export interface Unwrapped {
  /** NaN outside the mask. Each region is right up to a whole number of turns of its own. */
  readonly phaseRad: Volume;
  /** The connected region of each voxel, counted from 1; 0 outside the mask. */
  readonly regions: Int32Array;
  readonly regionCount: number;
}

/**
 * Grows each region of the mask by its most trusted step first, which traces a minimum spanning tree.
 * Doubtful voxels are reached last, so an error there cannot spread.
 */
export function unwrapAlongBestPaths(wrappedRad: Volume, mask: BinaryMask, costs: StepCosts): Unwrapped {
  const [nx, ny] = wrappedRad.shape;
  const strides = [1, nx, nx * ny];
  const wrapped = wrappedRad.data;
  const phase = new Float32Array(wrapped.length).fill(NaN);
  const regions = new Int32Array(wrapped.length);
  const frontier = new StepQueue(costs);
  let regionCount = 0;

  const settle = (voxel: number, turns: number): void => {
    phase[voxel] = wrapped[voxel] + turns * TURN;
    regions[voxel] = regionCount;
    for (let axis = 0; axis < 3; axis++) {
      const behind = voxel - strides[axis];
      if (costs[3 * voxel + axis] > 0 && regions[voxel + strides[axis]] === 0)
        frontier.push(3 * voxel + axis);
      if (behind >= 0 && costs[3 * behind + axis] > 0 && regions[behind] === 0)
        frontier.push(3 * behind + axis);
    }
  };

  for (let seed = 0; seed < wrapped.length; seed++) {
    if (mask.data[seed] === 0 || regions[seed] !== 0) continue;
    regionCount++;
    settle(seed, 0);
    for (let step = frontier.pop(); step >= 0; step = frontier.pop()) {
      const first = Math.floor(step / 3);
      const second = first + strides[step % 3];
      const next = regions[first] === 0 ? first : second;
      if (regions[next] === 0)
        settle(next, Math.round((phase[first + second - next] - wrapped[next]) / TURN));
    }
  }
  return { phaseRad: onGrid(wrappedRad, phase), regions, regionCount };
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
