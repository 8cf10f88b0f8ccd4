/**
 * A bipolar readout's extra phase on every second echo, where fat also bends the phase. It is taken to be a plane: a
 * delay of the gradient gives a ramp along the readout, and eddy currents an offset. Water and fat are here taken to
 * start in phase, without which three echoes could not tell that plane from a mixture.
 */
import { type Vec3, vec3 } from '../../image/affine.ts';
import { quantile } from '../../image/statistics.ts';
import { sampleOnIndices, type Volume, type Grid } from '../../image/volume.ts';
import { range, sum } from '../../lists.ts';
import { TURN } from '../phase.ts';
import { type Blocks, sampleOf } from './blocks.ts';
import {
  detuningCost,
  echoPairs,
  fieldAt,
  fieldSearch,
  mixture,
  multiplied,
  pairWeights,
  type Timing,
  unit,
} from './model.ts';

export interface ReadoutPhase {
  /** Whether it explains much that the model leaves without it. */
  readonly isShown: boolean;
  onGrid(grid: Grid): Volume;
}

/** The phase at the subject's centre, then its change over the subject's half-width along each axis, in steps. */
type Plane = readonly number[];

const STEPS = 48;
const FAT_FRACTIONS = [0, 0.25, 0.5, 0.75, 0.9, 1];
/** A smaller gain in the share of explained energy is a phase of under 0.1 rad. */
const LEAST_GAIN = 0.002;

/** For each block, the least misfit that each extra phase allows, over all fields and mixtures. */
function misfitTables(
  blocks: Blocks,
  sample: readonly number[],
  timing: Timing,
  decayPerS: number,
): Float64Array[] {
  const search = fieldSearch(timing, 16);
  const { count, waves } = search;
  const detuning = range(count).map((field) => detuningCost(fieldAt(search, field), timing));
  const models = FAT_FRACTIONS.map((fraction) => pairWeights([unit(mixture(timing, fraction, decayPerS))]));
  const parities = echoPairs(timing.timesS.length).map(([m, n]) => (n % 2) - (m % 2));
  const [cosines, sines] = [Math.cos, Math.sin].map((wave) =>
    range(STEPS).map((step) => wave((TURN * step) / STEPS)),
  );
  const terms = new Float64Array(models[0].length);
  return sample.map((block) => {
    const misfits = new Float64Array(STEPS).fill(1);
    let worst = 1;
    for (const weights of models) {
      multiplied(weights, blocks.productsOf(block), terms);
      for (let field = 0, from = 0; field < count; field++) {
        let [steady, withCosine, withSine] = [-detuning[field], 0, 0];
        for (let at = 0; at < terms.length; at += 2, from += 2) {
          const real = terms[at] * waves[from] - terms[at + 1] * waves[from + 1];
          if (parities[at / 2] === 0) steady += real;
          else withCosine += real;
          withSine += parities[at / 2] * (terms[at] * waves[from + 1] + terms[at + 1] * waves[from]);
        }
        if (1 - steady - Math.sqrt(withCosine ** 2 + withSine ** 2) >= worst) continue;
        worst = 0;
        for (let step = 0; step < STEPS; step++) {
          misfits[step] = Math.min(
            misfits[step],
            1 - steady - withCosine * cosines[step] - withSine * sines[step],
          );
          worst = Math.max(worst, misfits[step]);
        }
      }
    }
    return misfits;
  });
}

export function readoutPhaseOf(blocks: Blocks, timing: Timing, decayPerS: number): ReadoutPhase {
  const sample = sampleOf(blocks, 400);
  const tables = misfitTables(blocks, sample, timing, decayPerS);
  const centres = sample.map((block) => blocks.centreOf(block));
  const middle = vec3((axis) => sum(centres.map((centre) => centre[axis])) / centres.length);
  const reach = vec3(
    (axis) => Math.max(...centres.map((centre) => Math.abs(centre[axis] - middle[axis]))) || Infinity,
  );
  const scaled = (indices: Vec3): Vec3 => vec3((axis) => (indices[axis] - middle[axis]) / reach[axis]);
  const stepsAt = (plane: Plane, [x, y, z]: Vec3): number =>
    plane[0] + plane[1] * x + plane[2] * y + plane[3] * z;
  const places = centres.map(scaled);

  const misfitAt = (plane: Plane, n: number): number => {
    const steps = stepsAt(plane, places[n]) + 100 * STEPS;
    const [below, part] = [Math.floor(steps), steps % 1];
    return (1 - part) * tables[n][below % STEPS] + part * tables[n][(below + 1) % STEPS];
  };
  const best = (planes: readonly Plane[]): Plane => {
    const totals = planes.map((plane) => places.reduce((total, _, n) => total + misfitAt(plane, n), 0));
    return planes[totals.indexOf(Math.min(...totals))];
  };

  // Half a turn more would only move the field by half a wrap, so the offset is sought within a quarter.
  const offsets = range(STEPS / 4 + 1).map((n) => 2 * n - STEPS / 4);
  const ramps = range(STEPS + 1).map((n) => 2 * n - STEPS);
  let plane = best(
    [1, 2, 3].flatMap((axis) =>
      offsets.flatMap((offset) => ramps.map((ramp) => [offset, 0, 0, 0].with(axis, ramp))),
    ),
  );
  for (const step of [2, 2, 1, 1, 0.5, 0.25, 0.1])
    for (const term of range(4))
      plane = best([0, -1, 1, -2, 2].map((times) => plane.with(term, plane[term] + times * step)));

  const [without, withIt] = [[0, 0, 0, 0], plane].map((one) =>
    quantile(
      Float64Array.from(places, (_, n) => misfitAt(one, n)),
      0.6,
    ),
  );
  return {
    isShown: withIt < 0.6 * without && without - withIt > LEAST_GAIN,
    onGrid: (grid) => sampleOnIndices(grid, (...indices) => (TURN / STEPS) * stepsAt(plane, scaled(indices))),
  };
}
