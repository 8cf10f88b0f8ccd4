import { ONE, PAIR } from './pairs';

/** Eight voxels go through the network side by side. */
const ROW: usize = 8 * ONE;

function order(low: usize, high: usize): void {
  const a = v128.load(low);
  const b = v128.load(high);
  v128.store(low, f64x2.pmin(a, b));
  v128.store(high, f64x2.pmax(b, a));
}

function wholeAt(array: usize, index: usize): usize {
  return <usize>load<f64>(array + index * ONE);
}

export function medians(
  values: usize,
  count: usize,
  distances: usize,
  size: usize,
  network: usize,
  exchanges: usize,
  spare: usize,
  out: usize,
): void {
  for (let at: usize = 0; at < count * ONE; at += ROW) {
    for (let n: usize = 0; n < size; n++) {
      const from = values + at + wholeAt(distances, n) * ONE;
      for (let lane: usize = 0; lane < ROW; lane += PAIR)
        v128.store(spare + n * ROW + lane, v128.load(from + lane));
    }
    for (let n: usize = 0; n < 2 * exchanges; n += 2) {
      const low = spare + wholeAt(network, n) * ROW;
      const high = spare + wholeAt(network, n + 1) * ROW;
      order(low, high);
      order(low + PAIR, high + PAIR);
      order(low + 2 * PAIR, high + 2 * PAIR);
      order(low + 3 * PAIR, high + 3 * PAIR);
    }
    for (let lane: usize = 0; lane < ROW; lane += PAIR)
      v128.store(out + at + lane, v128.load(spare + (size >> 1) * ROW + lane));
  }
}
