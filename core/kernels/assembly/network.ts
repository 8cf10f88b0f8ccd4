/** Single precision, four numbers at a time. */
const SINGLE: usize = 4;
const FOUR: usize = 16;
const OUTPUTS: usize = 64;

function madd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f32x4.relaxed_madd(a, b, c);
  return f32x4.add(f32x4.mul(a, b), c);
}

function put(out: usize, floor: v128, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(out, f32x4.pmax(a, floor));
  v128.store(out, f32x4.pmax(b, floor), FOUR);
  v128.store(out, f32x4.pmax(c, floor), 2 * FOUR);
  v128.store(out, f32x4.pmax(d, floor), 3 * FOUR);
}

/** Two places at once: the most sums that stay in the registers. */
export function layerRow(
  input: usize,
  count: usize,
  step: usize,
  starts: usize,
  taps: usize,
  depth: usize,
  weights: usize,
  floor: f32,
  out: usize,
): void {
  const next = step * SINGLE;
  for (let place: usize = 0; place < count; place += 2, input += 2 * next, out += 2 * OUTPUTS) {
    let a0 = v128.load(weights);
    let a1 = v128.load(weights, FOUR);
    let a2 = v128.load(weights, 2 * FOUR);
    let a3 = v128.load(weights, 3 * FOUR);
    let b0 = a0;
    let b1 = a1;
    let b2 = a2;
    let b3 = a3;
    let from = weights + OUTPUTS;
    for (let tap: usize = 0; tap < taps; tap++) {
      let at = input + <usize>load<f32>(starts + tap * SINGLE) * SINGLE;
      for (const end = at + depth * SINGLE; at < end; at += SINGLE, from += OUTPUTS) {
        const a = v128.load32_splat(at);
        const b = v128.load32_splat(at + next);
        let weight = v128.load(from);
        a0 = madd(a, weight, a0);
        b0 = madd(b, weight, b0);
        weight = v128.load(from, FOUR);
        a1 = madd(a, weight, a1);
        b1 = madd(b, weight, b1);
        weight = v128.load(from, 2 * FOUR);
        a2 = madd(a, weight, a2);
        b2 = madd(b, weight, b2);
        weight = v128.load(from, 3 * FOUR);
        a3 = madd(a, weight, a3);
        b3 = madd(b, weight, b3);
      }
    }
    put(out, f32x4.splat(floor), a0, a1, a2, a3);
    put(out + OUTPUTS, f32x4.splat(floor), b0, b1, b2, b3);
  }
}
