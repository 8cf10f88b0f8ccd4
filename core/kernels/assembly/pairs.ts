/** The bytes of one number, and of the pair that a vector holds. */
export const ONE: usize = 8;
export const PAIR: usize = 16;

/** a·b + c, in one instruction where the build allows. */
export function madd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_madd(a, b, c);
  return f64x2.add(f64x2.mul(a, b), c);
}

export function addTo(address: usize, pair: v128): void {
  v128.store(address, f64x2.add(v128.load(address), pair));
}
