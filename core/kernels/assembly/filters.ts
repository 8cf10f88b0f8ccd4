import { addTo, madd, ONE, PAIR } from './pairs';

export function convolve(
  values: usize,
  count: usize,
  stride: usize,
  taps: usize,
  radius: usize,
  out: usize,
): void {
  const step = stride * ONE;
  // Two pairs at once, since each sum must wait for its last term.
  for (let at: usize = 0; at < count * ONE; at += 2 * PAIR) {
    const centre = values + radius * step + at;
    let first = f64x2.mul(v128.load64_splat(taps), v128.load(centre));
    let second = f64x2.mul(v128.load64_splat(taps), v128.load(centre, PAIR));
    for (let tap: usize = 1; tap <= radius; tap++) {
      const weight = v128.load64_splat(taps + tap * ONE);
      const before = centre - tap * step;
      const after = centre + tap * step;
      first = f64x2.add(first, f64x2.mul(weight, f64x2.add(v128.load(before), v128.load(after))));
      second = f64x2.add(
        second,
        f64x2.mul(weight, f64x2.add(v128.load(before, PAIR), v128.load(after, PAIR))),
      );
    }
    v128.store(out + at, first);
    v128.store(out + at, second, PAIR);
  }
}

export function keepLarger(values: usize, count: usize, largest: usize): void {
  for (let at: usize = 0; at < count * ONE; at += PAIR)
    v128.store(largest + at, f64x2.pmax(v128.load(largest + at), v128.load(values + at)));
}

export function keepSmaller(values: usize, count: usize, smallest: usize): void {
  for (let at: usize = 0; at < count * ONE; at += PAIR)
    v128.store(smallest + at, f64x2.pmin(v128.load(smallest + at), v128.load(values + at)));
}

export function squaredDifferences(a: usize, b: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count * ONE; at += PAIR) {
    const difference = f64x2.sub(v128.load(a + at), v128.load(b + at));
    v128.store(out + at, f64x2.mul(difference, difference));
  }
}

/** Added to a small number, this leaves its nearest whole number, plus the exponent's bias, in the lowest bits. */
const ROUNDER: f64 = 1.5 * 2 ** 52 + 1023;

/** c + d·r, in Estrin's scheme for a polynomial. */
function line(c: f64, d: f64, r: v128): v128 {
  return madd(f64x2.splat(d), r, f64x2.splat(c));
}

/** eˣ = 2ⁿ·eʳ, with r within ln 2 / 2 of zero, where Taylor's series to r¹⁰ is enough. */
function exp(x: v128): v128 {
  const rounded = madd(x, f64x2.splat(Math.LOG2E), f64x2.splat(ROUNDER));
  const r = madd(f64x2.sub(rounded, f64x2.splat(ROUNDER)), f64x2.splat(-Math.LN2), x);
  const r2 = f64x2.mul(r, r);
  let series = madd(f64x2.splat(1.0 / 3628800), r2, line(1.0 / 40320, 1.0 / 362880, r));
  series = madd(series, r2, line(1.0 / 720, 1.0 / 5040, r));
  series = madd(series, r2, line(1.0 / 24, 1.0 / 120, r));
  series = madd(series, r2, line(1.0 / 2, 1.0 / 6, r));
  series = madd(series, r2, line(1, 1, r));
  return f64x2.mul(series, i64x2.shl(rounded, 52));
}

export function decay(values: usize, count: usize, rate: f64): void {
  for (let at = values; at < values + count * ONE; at += PAIR)
    v128.store(at, exp(f64x2.pmax(f64x2.mul(v128.load(at), f64x2.splat(-rate)), f64x2.splat(-600))));
}

export function addWeightedSquares(
  values: usize,
  weights: usize,
  count: usize,
  totals: usize,
  sums: usize,
): void {
  for (let at: usize = 0; at < count * ONE; at += PAIR) {
    const value = v128.load(values + at);
    const weight = v128.load(weights + at);
    addTo(totals + at, f64x2.mul(weight, f64x2.mul(value, value)));
    addTo(sums + at, weight);
  }
}
