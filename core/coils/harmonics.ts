import { range } from '../lists.ts';

/** γ/2π of the proton. */
export const HZ_PER_MICROTESLA = 42.5774785178;

export interface Polynomial {
  readonly name: string;
  readonly order: number;
  readonly at: (u: number, v: number, w: number) => number;
}

const { SQRT2 } = Math;

/** The shim polynomials of orders 1 to 3, in channel order. The third order's factors are a convention, not a calibration. */
export const SHIM_POLYNOMIALS: readonly Polynomial[] = [
  { name: 'X', order: 1, at: (u) => u },
  { name: 'Y', order: 1, at: (_, v) => v },
  { name: 'Z', order: 1, at: (_u, _v, w) => w },
  { name: 'Z2', order: 2, at: (u, v, w) => w * w - (u * u + v * v) / 2 },
  { name: 'ZX', order: 2, at: (u, _, w) => 2 * w * u },
  { name: 'ZY', order: 2, at: (_, v, w) => 2 * w * v },
  { name: 'X2-Y2', order: 2, at: (u, v) => u * u - v * v },
  { name: 'XY', order: 2, at: (u, v) => 2 * u * v },
  { name: 'Z3', order: 3, at: (u, v, w) => w * (w * w - 1.5 * (u * u + v * v)) },
  { name: 'Z2X', order: 3, at: (u, v, w) => ((2 * SQRT2) / 3) * u * (4 * w * w - u * u - v * v) },
  { name: 'Z2Y', order: 3, at: (u, v, w) => ((2 * SQRT2) / 3) * v * (4 * w * w - u * u - v * v) },
  { name: 'Z(X2-Y2)', order: 3, at: (u, v, w) => 2 * SQRT2 * w * (u * u - v * v) },
  { name: 'XYZ', order: 3, at: (u, v, w) => 3 * Math.sqrt(3) * u * v * w },
  { name: 'X(X2-Y2)', order: 3, at: (u, v) => u * (u * u - 3 * v * v) },
  { name: 'Y(X2-Y2)', order: 3, at: (u, v) => SQRT2 * v * (3 * u * u - v * v) },
];

/**
 * The 2n + 1 real solid harmonics of any degree n at a point, for m from −n to n:
 * rⁿ·Pₙ^|m|(cos θ)·T·(n − |m|)!·(2|m|)!!/(n + |m|)!, where T is cos mφ for m ≥ 0 and sin |m|φ otherwise,
 * and P carries the Condon-Shortley sign.
 */
export function solidHarmonics(degree: number, [x, y, z]: readonly [number, number, number]): number[] {
  if (!Number.isInteger(degree) || degree < 0)
    throw new RangeError('The degree must be a whole number, 0 or more.');
  const r2 = x * x + y * y + z * z;
  const values = new Array<number>(2 * degree + 1);
  // (x + iy)^m, which is ρ^m·(cos mφ + i·sin mφ).
  let [cos, sin] = [1, 0];
  for (const m of range(degree + 1)) {
    // Legendre's recurrence in the degree, with the normalisation folded in so that no factorial is formed.
    let [previous, current] = [0, m % 2 === 0 ? 1 : -1];
    for (let n = m + 1; n <= degree; n++) {
      [previous, current] = [current, ((2 * n - 1) * z * current - (n - m - 1) * r2 * previous) / (n + m)];
    }
    values[degree - m] = current * sin;
    values[degree + m] = current * cos;
    [cos, sin] = [cos * x - sin * y, cos * y + sin * x];
  }
  return values;
}
