/**
 * The echoes of a voxel are s = (W + F·fat(t))·exp(−R2*·t)·exp(2πi·f·t). For a given field f, the best W and F follow by
 * projection, so the fit is a search for the f that explains the most of the signal's energy.
 */
import { range, sum } from '../../lists.ts';
import { TURN } from '../phase.ts';
import { type Complex, fatShiftHz, fatSignal } from './spectrum.ts';

export interface Timing {
  readonly timesS: readonly number[];
  /** Negative for a phase that falls as the field rises. */
  readonly frequencyHz: number;
}

/** A complex value for each echo, as real, imaginary, real, … */
export type Signal = Float64Array;

/** The signal of a mixture in a field of 0. */
export function mixture({ timesS, frequencyHz }: Timing, fatFraction: number, decayPerS: number): Signal {
  return Float64Array.from(
    timesS.flatMap((timeS) => {
      const [real, imaginary] = fatSignal(timeS, frequencyHz);
      const decay = Math.exp(-decayPerS * timeS);
      return [decay * (1 - fatFraction + fatFraction * real), decay * fatFraction * imaginary];
    }),
  );
}

/** aᴴ·b */
export function inner(a: Signal, b: Signal): Complex {
  let [real, imaginary] = [0, 0];
  for (let at = 0; at < a.length; at += 2) {
    real += a[at] * b[at] + a[at + 1] * b[at + 1];
    imaginary += a[at] * b[at + 1] - a[at + 1] * b[at];
  }
  return [real, imaginary];
}

export const lengthOf = (signal: Signal): number => Math.sqrt(inner(signal, signal)[0]);

export function unit(signal: Signal): Signal {
  const length = lengthOf(signal);
  return signal.map((part) => part / length);
}

/** Two orthonormal signals that span all mixtures. The first is water's. */
export function waterFatBasis(timing: Timing, decayPerS: number): [Signal, Signal] {
  const [water, fat] = [unit(mixture(timing, 0, decayPerS)), mixture(timing, 1, decayPerS)];
  const along = inner(water, fat);
  // Water's signal is real.
  return [water, unit(fat.map((part, at) => part - along[at % 2] * water[at - (at % 2)]))];
}

/** Each pair of echoes m ≤ n, in the order in which their products are stored. */
export function echoPairs(count: number): (readonly [m: number, n: number])[] {
  return range(count).flatMap((m) => range(count - m).map((gap) => [m, m + gap] as const));
}

/** The projection onto a basis: the energy that it explains is Re Σ weightₘₙ·s̄ₘ·sₙ·exp(−2πi·f·(tₙ − tₘ)). */
export function pairWeights(basis: readonly Signal[]): Float64Array {
  return Float64Array.from(
    echoPairs(basis[0].length / 2).flatMap(([m, n]) => {
      const terms = basis.map((u) => inner(u.subarray(2 * n, 2 * n + 2), u.subarray(2 * m, 2 * m + 2)));
      return [0, 1].map((part) => (m === n ? 1 : 2) * sum(terms.map((term) => term[part])));
    }),
  );
}

/** The fields that are tried. They go round a circle, as evenly spaced echoes cannot tell f from f + 1/ΔTE. */
export interface FieldSearch {
  readonly periodHz: number;
  readonly stepHz: number;
  readonly count: number;
  /** exp(−2πi·f·(tₙ − tₘ)) for each field and each pair. */
  readonly waves: Float64Array;
}

/** Uneven echoes are searched over this many times fat's shift, which is ±1700 Hz at 3 T. */
const WIDEST_SEARCH = 8;
const MOST_FIELDS = 256;

/** @param perCycle how many fields are tried in each cycle between the first echo and the last */
export function fieldSearch({ timesS, frequencyHz }: Timing, perCycle: number): FieldSearch {
  const lagsS = timesS.map((timeS) => timeS - timesS[0]);
  const spanS = lagsS[lagsS.length - 1];
  const mostCycles = Math.max(
    timesS.length - 1,
    Math.min(MOST_FIELDS / perCycle, Math.ceil(WIDEST_SEARCH * Math.abs(fatShiftHz(frequencyHz)) * spanS)),
  );
  const repeatsAfter = (cycles: number): boolean =>
    lagsS.every((lagS) => Math.abs(Math.sin((Math.PI * cycles * lagS) / spanS)) < 0.05);
  const cycles = range(mostCycles + 1).find((count) => count > 0 && repeatsAfter(count)) ?? mostCycles;
  const [periodHz, count] = [cycles / spanS, cycles * perCycle];
  const waves = range(count).flatMap((step) =>
    echoPairs(timesS.length).flatMap(([m, n]) => {
      const rad = -TURN * periodHz * (step / count - 0.5) * (timesS[n] - timesS[m]);
      return [Math.cos(rad), Math.sin(rad)];
    }),
  );
  return { periodHz, stepHz: periodHz / count, count, waves: Float64Array.from(waves) };
}

export const fieldAt = ({ periodHz, stepHz }: FieldSearch, step: number): number =>
  step * stepHz - periodHz / 2;

/** Pair by pair. */
export function multiplied(a: Float64Array, b: Float64Array, into: Float64Array): Float64Array {
  for (let at = 0; at < into.length; at += 2) {
    into[at] = a[at] * b[at] - a[at + 1] * b[at + 1];
    into[at + 1] = a[at] * b[at + 1] + a[at + 1] * b[at];
  }
  return into;
}

/** @param terms the pairs' weights times their products */
export function explainedAt({ waves }: FieldSearch, terms: Float64Array, step: number): number {
  let energy = 0;
  for (let at = 0, from = step * terms.length; at < terms.length; at += 2, from += 2)
    energy += terms[at] * waves[from] - terms[at + 1] * waves[from + 1];
  return energy;
}

/** The scanner tunes to water, so a field far from 0 counts as a little misfit. That decides only where the echoes cannot. */
export function detuningCost(fieldHz: number, { frequencyHz }: Timing): number {
  return 0.002 * Math.abs(fieldHz / fatShiftHz(frequencyHz));
}
