/**
 * Chooses one of each block's candidate fields, so that together they fit the echoes and are smooth. This is a Markov
 * random field, as in Berglund and Kullberg (2012), solved by sequential tree-reweighted message passing (Kolmogorov, 2006).
 */
import type { Blocks } from './blocks.ts';

export interface Candidates {
  /** Those of a block run from `starts[block]` to `starts[block + 1]`. */
  readonly starts: Int32Array;
  readonly fieldsHz: Float64Array;
  /** The share of its block's energy that each leaves unexplained. */
  readonly costs: Float64Array;
  readonly periodHz: number;
  /** How far a swap of water and fat moves the field. */
  readonly swapHz: number;
}

/**
 * What a swap between two neighbours costs. A real spectrum differs from the model's by a few per cent of the energy,
 * and must not pay for a swap even in a thick layer of fat.
 */
const SWAP_COST = 0.3;
const MOST_SWEEPS = 60;
const SETTLED_SWEEPS = 3;

export function smoothestFields(
  { count, neighbours, weights, sizeMm }: Blocks,
  { starts, fieldsHz, costs, periodHz, swapHz }: Candidates,
): Float64Array {
  const axisWeights = sizeMm.map((mm) => (SWAP_COST * Math.min(...sizeMm)) / mm);
  const roughness = (a: number, b: number): number => {
    const apartHz = Math.abs(fieldsHz[a] - fieldsHz[b]);
    const swaps = Math.min(apartHz, Math.abs(periodHz - apartHz)) / swapHz;
    return swaps < 1 ? swaps * swaps : Math.sqrt(swaps);
  };
  const tie = (block: number, side: number): number =>
    axisWeights[side >> 1] * Math.min(weights[block], weights[neighbours[6 * block + side]]);

  /** What each of a block's six neighbours says of each of its candidates. */
  const messages = new Float64Array(6 * fieldsHz.length);
  const beliefs = new Float64Array(fieldsHz.length);

  /** Tells the neighbours that lie ahead: the later ones, on the odd sides, or on the way back the earlier ones. */
  const pass = (block: number, firstSide: number): void => {
    let [earlier, later] = [0, 0];
    for (let side = 0; side < 6; side += 2) {
      if (neighbours[6 * block + side] >= 0) earlier++;
      if (neighbours[6 * block + side + 1] >= 0) later++;
    }
    for (let own = starts[block]; own < starts[block + 1]; own++) {
      let belief = weights[block] * costs[own];
      for (let side = 0; side < 6; side++) belief += messages[6 * own + side];
      beliefs[own] = belief / Math.max(earlier, later);
    }
    for (let side = firstSide; side < 6; side += 2) {
      const next = neighbours[6 * block + side];
      if (next < 0) continue;
      const weight = tie(block, side);
      let least = Infinity;
      for (let other = starts[next]; other < starts[next + 1]; other++) {
        let best = Infinity;
        for (let own = starts[block]; own < starts[block + 1]; own++)
          best = Math.min(best, beliefs[own] - messages[6 * own + side] + weight * roughness(own, other));
        least = Math.min(least, (messages[6 * other + (side ^ 1)] = best));
      }
      for (let other = starts[next]; other < starts[next + 1]; other++)
        messages[6 * other + (side ^ 1)] -= least;
    }
  };

  const chosen = starts.slice(0, count);
  /** Given the choices of the earlier blocks and the messages of the later ones. Tells whether the choice changed. */
  const choose = (block: number): boolean => {
    const before = chosen[block];
    for (let own = starts[block], least = Infinity; own < starts[block + 1]; own++) {
      let cost = weights[block] * costs[own];
      for (let side = 0; side < 6; side += 2) {
        const earlier = neighbours[6 * block + side];
        cost += messages[6 * own + side + 1];
        if (earlier >= 0) cost += tie(block, side) * roughness(own, chosen[earlier]);
      }
      if (cost < least) [least, chosen[block]] = [cost, own];
    }
    return chosen[block] !== before;
  };

  for (let sweep = 0, calm = 0; sweep < MOST_SWEEPS && calm < SETTLED_SWEEPS; sweep++) {
    let changes = 0;
    for (let block = 0; block < count; block++) pass(block, 1);
    for (let block = count - 1; block >= 0; block--) pass(block, 0);
    for (let block = 0; block < count; block++) if (choose(block)) changes++;
    calm = changes <= count / 2000 ? calm + 1 : 0;
  }
  return Float64Array.from(chosen, (candidate) => fieldsHz[candidate]);
}
