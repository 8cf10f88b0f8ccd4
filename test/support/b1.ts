import { range, sum } from '../../core/lists.ts';

/** The weights in `b1_shim_weights.txt`, each as [real, imaginary]. */
export function weightsIn(text) {
  const numbers = text.trim().split(' ').map(Number);
  return range(numbers.length / 2).map((c) =>
    [Math.cos, Math.sin].map((wave) => numbers[2 * c] * wave((numbers[2 * c + 1] * Math.PI) / 180)),
  );
}

const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];

/** The largest Re(wᴴ·Zᵀ·w), or Re(wᴴ·Z·w), written out in complex numbers. */
export function largestSar(matrices, w, transposed = true) {
  const n = w.length;
  const sarOf = ({ real, imaginary }) =>
    sum(
      range(n * n).map((at) => {
        const [row, column] = transposed ? [Math.floor(at / n), at % n] : [at % n, Math.floor(at / n)];
        return times(times([w[row][0], -w[row][1]], [real[at], imaginary[at]]), w[column])[0];
      }),
    );
  return Math.max(...matrices.map(sarOf));
}
