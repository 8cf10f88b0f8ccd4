import { type BinaryMask, onGrid, type Volume } from '../image/volume.ts';
import { TURN } from './phase.ts';

/**
 * How little the step from each voxel to its next neighbour along each axis is trusted, from 1 to 254.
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
  const growth = new Growth(wrappedRad, costs, followsTrend);
  const unwrapped = new Float32Array(wrappedRad.data.length);
  for (let voxel = 0; voxel < unwrapped.length; voxel++)
    unwrapped[voxel] = mask.data[voxel] === 0 ? NaN : growth.phaseAt(voxel);
  return onGrid(wrappedRad, unwrapped);
}

/** In the byte that otherwise holds the cost of the cheapest step to a voxel that is waiting. */
const SETTLED = 0;

/**
 * The growth jumps about the volume, so its time goes in waiting for memory. All that it needs of a voxel therefore
 * lies in eight bytes: the costs of its three steps, that of the cheapest step to it, and its phase.
 */
class Growth {
  readonly #bytes: Uint8Array;
  readonly #phases: Float32Array;
  /** For each of six directions: along an axis and then against it. */
  readonly #strides: Int32Array;
  readonly #followsTrend: boolean;
  readonly #frontier = new StepQueue();

  constructor({ shape: [nx, ny], data }: Volume, costs: StepCosts, followsTrend: boolean) {
    const bytes = (this.#bytes = new Uint8Array(8 * data.length));
    const phases = (this.#phases = new Float32Array(bytes.buffer));
    for (let voxel = 0; voxel < data.length; voxel++) {
      for (let axis = 0; axis < 3; axis++) bytes[8 * voxel + axis] = costs[3 * voxel + axis];
      bytes[8 * voxel + 3] = 255;
      phases[2 * voxel + 1] = data[voxel];
    }
    this.#strides = Int32Array.of(1, -1, nx, -nx, nx * ny, -nx * ny);
    this.#followsTrend = followsTrend;
  }

  /** If the voxel is not settled yet, its region is grown from it. */
  phaseAt(voxel: number): number {
    if (this.#bytes[8 * voxel + 3] !== SETTLED) {
      this.#settle(voxel);
      for (let step = this.#frontier.pop(); step >= 0; step = this.#frontier.pop())
        this.#take(step >>> 3, step & 7);
    }
    return this.#phases[2 * voxel + 1];
  }

  #costFrom(voxel: number, direction: number): number {
    const first = direction & 1 ? voxel + this.#strides[direction] : voxel;
    return first < 0 ? 0 : this.#bytes[8 * first + (direction >> 1)];
  }

  #settle(voxel: number): void {
    const bytes = this.#bytes;
    bytes[8 * voxel + 3] = SETTLED;
    // The first axis is pushed last and so taken first, which among equal steps keeps to neighbouring memory.
    for (let direction = 5; direction >= 0; direction--) {
      const cost = this.#costFrom(voxel, direction);
      const next = voxel + this.#strides[direction];
      if (cost === 0 || cost >= bytes[8 * next + 3]) continue;
      bytes[8 * next + 3] = cost;
      this.#frontier.push(8 * next + direction, cost);
    }
  }

  #take(next: number, direction: number): void {
    if (this.#bytes[8 * next + 3] === SETTLED) return;
    const phases = this.#phases;
    const from = next - this.#strides[direction];
    const behind = from - this.#strides[direction];
    const wrapped = phases[2 * next + 1];
    let turns = (phases[2 * from + 1] - wrapped) / TURN;
    if (
      this.#followsTrend &&
      this.#costFrom(from, direction ^ 1) > 0 &&
      this.#bytes[8 * behind + 3] === SETTLED
    ) {
      const onTrend = (2 * phases[2 * from + 1] - phases[2 * behind + 1] - wrapped) / TURN;
      if (Math.abs(onTrend - Math.floor(onTrend + 0.5)) < ON_TREND_TURNS) turns = onTrend;
    }
    phases[2 * next + 1] = wrapped + TURN * Math.floor(turns + 0.5);
    this.#settle(next);
  }
}

/** A priority queue with one stack per cost, so that both operations take constant time. */
class StepQueue {
  readonly #stacks = Array.from({ length: 256 }, () => new Uint32Array(16));
  readonly #heights = new Int32Array(256);
  #lowest = 256;

  push(step: number, cost: number): void {
    if (this.#heights[cost] === this.#stacks[cost].length) {
      const taller = new Uint32Array(2 * this.#heights[cost]);
      taller.set(this.#stacks[cost]);
      this.#stacks[cost] = taller;
    }
    this.#stacks[cost][this.#heights[cost]++] = step;
    if (cost < this.#lowest) this.#lowest = cost;
  }

  /** The cheapest step, and of those the newest; −1 if none is left. */
  pop(): number {
    while (this.#lowest < 256 && this.#heights[this.#lowest] === 0) this.#lowest++;
    return this.#lowest === 256 ? -1 : this.#stacks[this.#lowest][--this.#heights[this.#lowest]];
  }
}
