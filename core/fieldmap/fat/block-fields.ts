/** The field in each block, right to within less than a swap of water and fat. */
import { quantile } from '../../image/statistics.ts';
import { range } from '../../lists.ts';
import { type Blocks, sampleOf } from './blocks.ts';
import {
  detuningCost,
  explainedAt,
  fieldAt,
  type FieldSearch,
  fieldSearch,
  multiplied,
  pairWeights,
  type Timing,
  waterFatBasis,
} from './model.ts';
import { type Candidates, smoothestFields } from './smoothest.ts';
import { aliasedFatHz } from './spectrum.ts';

const MOST_CANDIDATES = 6;
/** A candidate that leaves this much more of the energy than the best one is out of the question. */
const HOPELESS = 0.2;
/** What a block of fat costs over one of water. Over a few echoes, fat's peaks dephase much as water decays. */
const FAT_COST = 0.004;

interface Peak {
  readonly fieldHz: number;
  readonly misfit: number;
  /** The nearest of the search. */
  readonly step: number;
}

/** The local minima of a block's misfit, each placed by the parabola through three steps. */
function peaksOf(search: FieldSearch, weights: Float64Array, products: Float64Array): Peak[] {
  const terms = multiplied(weights, products, new Float64Array(weights.length));
  const peaks: Peak[] = [];
  let [before, here] = [explainedAt(search, terms, search.count - 1), explainedAt(search, terms, 0)];
  for (let step = 0; step < search.count; step++) {
    const after = explainedAt(search, terms, (step + 1) % search.count);
    if (here > before && here >= after) {
      const shift = (after - before) / (2 * (2 * here - before - after));
      peaks.push({
        step,
        fieldHz: fieldAt(search, step + shift),
        misfit: 1 - here - (shift * (after - before)) / 4,
      });
    }
    [before, here] = [here, after];
  }
  return peaks.length > 0 ? peaks : [{ fieldHz: 0, misfit: 1, step: search.count / 2 }];
}

/**
 * The R2* of most of the subject, from the first echo and the last, and then two that are faster. A slower one is never
 * tried, since with that fat could imitate water.
 */
export function decaysPerS(blocks: Blocks, { timesS }: Timing): [usual: number, ...faster: number[]] {
  const rates = Float64Array.from(sampleOf(blocks, 1000), (block) => {
    const products = blocks.productsOf(block);
    return (
      Math.log(products[0] / products[products.length - 2]) / (2 * (timesS[timesS.length - 1] - timesS[0]))
    );
  });
  const usual = Math.min(150, Math.max(0, quantile(rates, 0.5) || 0));
  return [usual, usual + 40, usual + 120];
}

function candidatesOf(blocks: Blocks, timing: Timing, decays: readonly number[]): Candidates {
  const { timesS, frequencyHz } = timing;
  const search = fieldSearch(timing, 16);
  const [weights, ...faster] = decays.map((decayPerS) => pairWeights(waterFatBasis(timing, decayPerS)));
  const ofWater = pairWeights(waterFatBasis(timing, decays[0]).slice(0, 1));
  const terms = new Float64Array(weights.length);
  const costOf = ({ fieldHz, misfit, step }: Peak, products: Float64Array): number => {
    const explained = (model: Float64Array): number =>
      explainedAt(search, multiplied(model, products, terms), step);
    const gain = Math.max(0, Math.max(...faster.map(explained)) - explained(weights));
    return misfit - gain + FAT_COST * (1 - explained(ofWater)) + detuningCost(fieldHz, timing);
  };
  const ofBlocks = range(blocks.count).map((block) => {
    const ranked = peaksOf(search, weights, blocks.productsOf(block))
      .map((peak) => ({ fieldHz: peak.fieldHz, cost: costOf(peak, blocks.productsOf(block)) }))
      .sort((a, b) => a.cost - b.cost);
    return ranked.slice(0, MOST_CANDIDATES).filter(({ cost }) => cost < ranked[0].cost + HOPELESS);
  });
  const starts = new Int32Array(blocks.count + 1);
  ofBlocks.forEach(({ length }, block) => (starts[block + 1] = starts[block] + length));
  const all = ofBlocks.flat();
  const spacingS = (timesS[timesS.length - 1] - timesS[0]) / (timesS.length - 1);
  return {
    starts,
    fieldsHz: Float64Array.from(all, ({ fieldHz }) => fieldHz),
    costs: Float64Array.from(all, ({ cost }) => cost),
    periodHz: search.periodHz,
    swapHz: Math.max(Math.abs(aliasedFatHz(spacingS, frequencyHz)), 0.15 / spacingS),
  };
}

export interface BlockFields {
  readonly fieldsHz: Float64Array;
  /** 1 where the field is so steep, as beside air, that a block's field may be a swap away from a voxel's. */
  readonly isSteep: Uint8Array;
  readonly swapHz: number;
}

export function blockFields(blocks: Blocks, timing: Timing, decays: readonly number[]): BlockFields {
  const candidates = candidatesOf(blocks, timing, decays);
  const { periodHz, swapHz } = candidates;
  const fieldsHz = smoothestFields(blocks, candidates);
  const isSteep = Uint8Array.from(fieldsHz, (fieldHz, block) =>
    Number(
      blocks.neighbours.subarray(6 * block, 6 * block + 6).some((next) => {
        const apartHz = next < 0 ? 0 : Math.abs(fieldsHz[next] - fieldHz);
        return Math.min(apartHz, periodHz - apartHz) > swapHz / 3;
      }),
    ),
  );
  return { fieldsHz, isSteep, swapHz };
}
