import { addTo, ONE, PAIR } from './pairs';

const TURN: f64 = 2 * Math.PI;

function wrap(angle: v128): v128 {
  const turns = f64x2.floor(f64x2.add(f64x2.mul(angle, f64x2.splat(1 / TURN)), f64x2.splat(0.5)));
  return f64x2.sub(angle, f64x2.mul(turns, f64x2.splat(TURN)));
}

export function addBends(
  before: usize,
  phases: usize,
  after: usize,
  count: usize,
  totals: usize,
  terms: usize,
): void {
  for (let at: usize = 0; at < count * ONE; at += PAIR) {
    const phase = v128.load(phases + at);
    const bend = f64x2.sub(
      wrap(f64x2.sub(v128.load(after + at), phase)),
      wrap(f64x2.sub(phase, v128.load(before + at))),
    );
    const isNumber = f64x2.eq(bend, bend);
    addTo(totals + at, v128.and(f64x2.mul(bend, bend), isNumber));
    addTo(terms + at, v128.and(f64x2.splat(1), isNumber));
  }
}
