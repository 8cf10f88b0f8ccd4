import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as plain from '../../../core/kernels/plain.ts';
import { machinesOf, plainMachine } from '../../../core/kernels/workspace.ts';
import { medianNetwork } from '../../../core/maths/median.ts';
import { seededRandom } from '../../../core/random.ts';

/** For each kernel, its arguments, and which entries of which of them are its results. */
function callsFor(count, random) {
  const noise = (length, scale = 1) => Array.from({ length }, () => scale * random.normal());
  const withGaps = (values) => values.map((value) => (random.uniform() < 0.1 ? NaN : value));
  const rows = 8 * Math.ceil(count / 8);
  const corners = noise(15, 40);
  // The first point is a corner, and the second the middle of a side.
  const points = [0, 1, 2].map((axis) =>
    [corners[axis], (corners[axis] + corners[axis + 3]) / 2, ...noise(count, 100)].slice(0, count),
  );
  const path = [corners, 4, ...points, count, noise(count)];
  const network = [...medianNetwork(7)];
  // Whole numbers, of which single precision loses nothing.
  const singles = (length) => Float32Array.from(noise(length, 9), Math.round);
  return {
    addProducts: [
      [noise(8 * (rows + 8)), 8, rows, rows + 8, noise(rows), noise(2 * rows), noise(64)],
      (args) => args[6].filter((_, at) => at % 8 >= at >> 3),
    ],
    alongSides: [path, (args) => args[6].filter((_, point) => point !== 1)],
    atMidpoints: [path, (args) => args[6]],
    convolve: [[noise(count + 18), count, 3, noise(4), 3, noise(count)], (args) => args[5]],
    keepLarger: [[withGaps(noise(count)), count, noise(count)], (args) => args[2]],
    keepSmaller: [[withGaps(noise(count)), count, noise(count)], (args) => args[2]],
    squaredDifferences: [[noise(count), noise(count), count, noise(count)], (args) => args[3]],
    decay: [[noise(count, 2).map((value) => value ** 6), count, 0.7], (args) => args[0].map(Math.log)],
    addWeightedSquares: [
      [noise(count), noise(count), count, noise(count), noise(count)],
      (args) => [...args[3], ...args[4]],
    ],
    addBends: [
      [withGaps(noise(count, 3)), noise(count, 3), noise(count, 3), count, noise(count), noise(count)],
      (args) => [...args[4], ...args[5]],
    ],
    layerRow: [
      [
        singles(3 * rows + 20),
        rows,
        3,
        Float32Array.of(0, 7, 11),
        3,
        4,
        singles(16 * 13),
        -50,
        singles(16 * rows),
      ],
      (args) => args[8],
    ],
    medians: [
      [
        noise(count + 20),
        count,
        [0, 1, 2, 9, 10, 11, 20],
        7,
        network,
        network.length / 2,
        noise(56),
        noise(count),
      ],
      (args) => args[7],
    ],
  };
}

function resultsOn({ buffer, kernels }, name, [args, resultsIn]) {
  let offset = 0;
  const placed = args.map((arg) => {
    if (typeof arg === 'number') return arg;
    const array = new (arg instanceof Float32Array ? Float32Array : Float64Array)(buffer, offset, arg.length);
    array.set(arg);
    offset += 8 * (arg.length + 8);
    return array;
  });
  kernels[name](...placed);
  return [...resultsIn(placed)];
}

describe.for(['simd', 'fused'])('the %s build', (build) => {
  test.for(Object.keys(plain))('%s equals its plain twin', (name) => {
    const machines = [machinesOf(build), plainMachine].map((make) => make(2 ** 16));
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 70 }), fc.nat(), (count, seed) => {
        const call = callsFor(count, seededRandom(seed))[name];
        const [fast, slow] = machines.map((machine) => resultsOn(machine, name, call));
        const errors = fast.map((value, at) => Math.abs(value - slow[at]) / (1 + Math.abs(slow[at])));
        expect(Math.max(...errors)).toBeLessThan(1e-11);
      }),
    );
  });
});

test.for([1, 3, 27, 125, 343])('the network for %i values finds their median', (size) => {
  const [network, random] = [medianNetwork(size), seededRandom(size)];
  for (let trial = 0; trial < 30; trial++) {
    const values = Float64Array.from({ length: size }, () => Math.round(20 * random.normal()) + 0);
    const [places, out] = [values.map((_, at) => at), new Float64Array(1)];
    plain.medians(values, 1, places, size, network, network.length / 2, new Float64Array(size), out);
    expect(out[0]).toBe(values.toSorted()[size >> 1]);
  }
});
