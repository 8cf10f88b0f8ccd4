/**
 * Complex weights are held as their real parts and then their imaginary parts. A Hermitian matrix A + iB is held as the
 * one real matrix A + B, which loses nothing, since A is symmetric and B antisymmetric.
 */
import type { SarMatrix } from '../../formats/sar-file.ts';
import { vector } from '../../solve/vectors.ts';

export type Weights = Float64Array;
export type Form = Float64Array;

/** The form Re(wᴴ·Z·w) or, if `transposed`, Re(wᴴ·Zᵀ·w). */
export function formOf({ real, imaginary }: SarMatrix, transposed: boolean): Form {
  const n = Math.round(Math.sqrt(real.length));
  return vector(n * n, (at) => {
    const mirrored = (at % n) * n + Math.floor(at / n);
    return (real[at] + real[mirrored] + (transposed ? 1 : -1) * (imaginary[at] - imaginary[mirrored])) / 2;
  });
}

/** A form's value is its dot product with these, so that many forms cost little more than one. */
export function productsOf(w: Weights): Float64Array {
  const n = w.length / 2;
  const products = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) products[i * n + j] = w[i] * (w[j] - w[n + j]) + w[n + i] * (w[j] + w[n + j]);
  }
  return products;
}

export function gradientOf(form: Form, w: Weights): Float64Array {
  const n = w.length / 2;
  const gradient = new Float64Array(w.length);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const entry = form[i * n + j];
      gradient[i] += entry * (w[j] - w[n + j]);
      gradient[n + i] += entry * (w[j] + w[n + j]);
      gradient[j] += entry * (w[i] + w[n + i]);
      gradient[n + j] += entry * (w[n + i] - w[i]);
    }
  }
  return gradient;
}

/** ‖w‖² times a factor. */
export function powerForm(channelCount: number, factor = 1): Form {
  return vector(channelCount ** 2, (at) => (at % (channelCount + 1) === 0 ? factor : 0));
}

export interface ChannelWeight {
  readonly magnitude: number;
  readonly phaseDeg: number;
}

export function fromPolar(channels: readonly ChannelWeight[]): Weights {
  return Float64Array.from(
    [Math.cos, Math.sin].flatMap((wave) =>
      channels.map(({ magnitude, phaseDeg }) => magnitude * wave((phaseDeg * Math.PI) / 180)),
    ),
  );
}

/** Turned so that the first channel's phase is 0. */
export function toPolar(w: Weights): ChannelWeight[] {
  const n = w.length / 2;
  const firstRad = Math.atan2(w[n], w[0]);
  return Array.from({ length: n }, (_, c) => {
    const phaseRad = Math.atan2(w[n + c], w[c]) - firstRad;
    return {
      magnitude: Math.hypot(w[c], w[n + c]),
      phaseDeg: (180 / Math.PI) * Math.atan2(Math.sin(phaseRad), Math.cos(phaseRad)),
    };
  });
}
