/**
 * What each kernel of `assembly/` computes, one number at a time. A kernel may round its count up to a multiple of
 * eight, and so read and write that much further.
 */

/**
 * Adds Σ weight·aᵢ·aⱼ to entry i·count + j of `products`, for j ≥ i. What it adds below the diagonal means nothing.
 *
 * @param columns `count` of them, a multiple of 4, each of `rows` values, a multiple of 8, and `stride` apart
 * @param spare room for two columns
 */
export function addProducts(
  columns: Float64Array,
  count: number,
  rows: number,
  stride: number,
  weights: Float64Array,
  spare: Float64Array,
  products: Float64Array,
): void {
  for (let i = 0; i < count; i++) {
    for (let row = 0; row < rows; row++) spare[row] = weights[row] * columns[i * stride + row];
    for (let j = i; j < count; j++) {
      let total = 0;
      for (let row = 0; row < rows; row++) total += spare[row] * columns[j * stride + row];
      products[i * count + j] += total;
    }
  }
}

/**
 * The integral of (dl × r)/|r|³ along a path, its z part, at each point. It is exact for straight sides, and a side
 * adds nothing on its own line.
 *
 * @param corners x, y, z, x, y, z, …, one more than there are sides
 */
export function alongSides(
  corners: Float64Array,
  sides: number,
  x: Float64Array,
  y: Float64Array,
  z: Float64Array,
  count: number,
  out: Float64Array,
): void {
  for (let point = 0; point < count; point++) {
    out[point] = 0;
    for (let at = 0; at < 3 * sides; at += 3) {
      const [ax, ay, az] = [corners[at] - x[point], corners[at + 1] - y[point], corners[at + 2] - z[point]];
      const [bx, by, bz] = [
        corners[at + 3] - x[point],
        corners[at + 4] - y[point],
        corners[at + 5] - z[point],
      ];
      const [a, b] = [Math.sqrt(ax * ax + ay * ay + az * az), Math.sqrt(bx * bx + by * by + bz * bz)];
      const below = a * b * (a * b + ax * bx + ay * by + az * bz);
      if (below > 1e-9) out[point] += ((ax * by - ay * bx) * (a + b)) / below;
    }
  }
}

/** The same as if each side acted at its midpoint, where it adds nothing. */
export function atMidpoints(
  corners: Float64Array,
  sides: number,
  x: Float64Array,
  y: Float64Array,
  z: Float64Array,
  count: number,
  out: Float64Array,
): void {
  for (let point = 0; point < count; point++) {
    out[point] = 0;
    for (let at = 0; at < 3 * sides; at += 3) {
      const rx = x[point] - (corners[at] + corners[at + 3]) / 2;
      const ry = y[point] - (corners[at + 1] + corners[at + 4]) / 2;
      const rz = z[point] - (corners[at + 2] + corners[at + 5]) / 2;
      const turning = (corners[at + 3] - corners[at]) * ry - (corners[at + 4] - corners[at + 1]) * rx;
      const square = rx * rx + ry * ry + rz * rz;
      if (square > 0) out[point] += turning / (square * Math.sqrt(square));
    }
  }
}

/**
 * Filters with a symmetric kernel whose taps lie `stride` apart. The first result is centred on entry radius·stride.
 *
 * @param taps the centre, and then one side
 */
export function convolve(
  values: Float64Array,
  count: number,
  stride: number,
  taps: Float64Array,
  radius: number,
  out: Float64Array,
): void {
  for (let n = 0, at = radius * stride; n < count; n++, at++) {
    let total = taps[0] * values[at];
    for (let tap = 1; tap <= radius; tap++)
      total += taps[tap] * (values[at - tap * stride] + values[at + tap * stride]);
    out[n] = total;
  }
}

/** Raises each of `largest` to its value, unless that is NaN. */
export function keepLarger(values: Float64Array, count: number, largest: Float64Array): void {
  for (let n = 0; n < count; n++) if (values[n] > largest[n]) largest[n] = values[n];
}

export function keepSmaller(values: Float64Array, count: number, smallest: Float64Array): void {
  for (let n = 0; n < count; n++) if (values[n] < smallest[n]) smallest[n] = values[n];
}

export function squaredDifferences(a: Float64Array, b: Float64Array, count: number, out: Float64Array): void {
  for (let n = 0; n < count; n++) out[n] = (a[n] - b[n]) ** 2;
}

/** Replaces each value, which is not negative, by e^(−rate·value), to 12 digits and no less than e⁻⁶⁰⁰. */
export function decay(values: Float64Array, count: number, rate: number): void {
  for (let n = 0; n < count; n++) values[n] = Math.exp(Math.max(-600, -rate * values[n]));
}

/** Adds weight·value² to each total, and the weight to each sum of weights. */
export function addWeightedSquares(
  values: Float64Array,
  weights: Float64Array,
  count: number,
  totals: Float64Array,
  sums: Float64Array,
): void {
  for (let n = 0; n < count; n++) {
    totals[n] += weights[n] * values[n] ** 2;
    sums[n] += weights[n];
  }
}

/**
 * For each phase between `before` and `after`, adds the square of its wrapped second difference to `totals`, and 1 to
 * `terms`. Nothing is added beside NaN.
 */
export function addBends(
  before: Float64Array,
  phases: Float64Array,
  after: Float64Array,
  count: number,
  totals: Float64Array,
  terms: Float64Array,
): void {
  const wrap = (angle: number): number => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
  for (let n = 0; n < count; n++) {
    const bend = wrap(after[n] - phases[n]) - wrap(phases[n] - before[n]);
    if (Number.isNaN(bend)) continue;
    totals[n] += bend * bend;
    terms[n]++;
  }
}

/**
 * For each n, the median of the `size` values at n + each distance.
 *
 * @param network the pairs of places that are to be put in order, one `exchange` after another
 * @param spare room for 8·size numbers
 */
export function medians(
  values: Float64Array,
  count: number,
  distances: Float64Array,
  size: number,
  network: Float64Array,
  exchanges: number,
  spare: Float64Array,
  out: Float64Array,
): void {
  for (let n = 0; n < count; n++) {
    for (let place = 0; place < size; place++) spare[place] = values[n + distances[place]];
    for (let at = 0; at < 2 * exchanges; at += 2) {
      const [low, high] = [network[at], network[at + 1]];
      if (spare[high] < spare[low]) [spare[low], spare[high]] = [spare[high], spare[low]];
    }
    out[n] = spare[size >> 1];
  }
}

/**
 * One row of a convolutional layer with 16 outputs, in single precision. Each place reads `depth` values from each of
 * `taps` starts, and lies `step` values after the one before. The count must be even.
 *
 * @param weights the 16 biases, and then 16 for each value that is read
 * @param floor no output is lower
 */
export function layerRow(
  input: Float32Array,
  count: number,
  step: number,
  starts: Float32Array,
  taps: number,
  depth: number,
  weights: Float32Array,
  floor: number,
  out: Float32Array,
): void {
  for (let at = 0; at < 16 * count; at++) {
    const [place, output] = [at >> 4, at & 15];
    let total = weights[output];
    for (let read = 0; read < taps * depth; read++)
      total +=
        weights[16 * (read + 1) + output] *
        input[place * step + starts[Math.floor(read / depth)] + (read % depth)];
    out[at] = Math.max(floor, total);
  }
}
