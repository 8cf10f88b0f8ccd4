import { addTo, madd, ONE, PAIR } from './pairs';

/** Adds the sum of `first` to one number, and that of `second` to the next. */
function addSums(address: usize, first: v128, second: v128): void {
  addTo(address, f64x2.add(f64x2.shuffle(first, second, 0, 2), f64x2.shuffle(first, second, 1, 3)));
}

/** Two columns against four: the most sums that stay in the registers. */
function addTile(left: usize, right: usize, end: usize, step: usize, upper: usize, lower: usize): void {
  let a0 = f64x2.splat(0);
  let a1 = a0;
  let a2 = a0;
  let a3 = a0;
  let b0 = a0;
  let b1 = a0;
  let b2 = a0;
  let b3 = a0;
  for (const last = right + end; right < last; right += PAIR, left += 2 * PAIR) {
    const a = v128.load(left);
    const b = v128.load(left, PAIR);
    let other = v128.load(right);
    a0 = madd(a, other, a0);
    b0 = madd(b, other, b0);
    other = v128.load(right + step);
    a1 = madd(a, other, a1);
    b1 = madd(b, other, b1);
    other = v128.load(right + 2 * step);
    a2 = madd(a, other, a2);
    b2 = madd(b, other, b2);
    other = v128.load(right + 3 * step);
    a3 = madd(a, other, a3);
    b3 = madd(b, other, b3);
  }
  addSums(upper, a0, a1);
  addSums(upper + PAIR, a2, a3);
  addSums(lower, b0, b1);
  addSums(lower + PAIR, b2, b3);
}

export function addProducts(
  columns: usize,
  count: usize,
  rows: usize,
  stride: usize,
  weights: usize,
  spare: usize,
  products: usize,
): void {
  const end = rows * ONE;
  const step = stride * ONE;
  for (let i: usize = 0; i < count; i += 2) {
    const own = columns + i * step;
    for (let at: usize = 0; at < end; at += PAIR) {
      const weight = v128.load(weights + at);
      v128.store(spare + 2 * at, f64x2.mul(weight, v128.load(own + at)));
      v128.store(spare + 2 * at, f64x2.mul(weight, v128.load(own + step + at)), PAIR);
    }
    for (let j = i & ~3; j < count; j += 4) {
      const upper = products + (i * count + j) * ONE;
      addTile(spare, columns + j * step, end, step, upper, upper + count * ONE);
    }
  }
}
