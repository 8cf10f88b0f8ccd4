/** The field of a body of tissue in air, by convolution with the dipole kernel 1/3 − k_z²/k² in Fourier space. */
import { type BinaryMask, onGrid, type Volume } from '../image/volume.ts';

const TISSUE_PPM = -9.4;

/** Transforms complex values, stored as real and imaginary in turn, along each axis of a cube whose side is a power of two. */
function transformCube(values: Float32Array, side: number, sign: 1 | -1): void {
  const bits = Math.log2(side);
  const reversed = Int32Array.from({ length: side }, (_, n) =>
    parseInt([...n.toString(2).padStart(bits, '0')].reverse().join(''), 2),
  );
  const [cosines, sines] = [Math.cos, Math.sin].map((wave) =>
    Float64Array.from({ length: side / 2 }, (_, n) => wave((sign * 2 * Math.PI * n) / side)),
  );
  const line = new Float64Array(2 * side);
  for (const stride of [1, side, side * side]) {
    for (let n = 0; n < side * side; n++) {
      const start = (n % stride) + stride * side * Math.floor(n / stride);
      for (let at = 0; at < side; at++) {
        line[2 * reversed[at]] = values[2 * (start + at * stride)];
        line[2 * reversed[at] + 1] = values[2 * (start + at * stride) + 1];
      }
      for (let half = 1; half < side; half *= 2) {
        for (let k = 0; k < half; k++) {
          const cos = cosines[(k * side) / (2 * half)];
          const sin = sines[(k * side) / (2 * half)];
          for (let a = 2 * k, b = a + 2 * half; b < 2 * side; a += 4 * half, b += 4 * half) {
            const real = cos * line[b] - sin * line[b + 1];
            const imaginary = cos * line[b + 1] + sin * line[b];
            line[b] = line[a] - real;
            line[b + 1] = line[a + 1] - imaginary;
            line[a] += real;
            line[a + 1] += imaginary;
          }
        }
      }
      for (let at = 0; at < side; at++) {
        values[2 * (start + at * stride)] = line[2 * at];
        values[2 * (start + at * stride) + 1] = line[2 * at + 1];
      }
    }
  }
}

/** In ppm, with a mean of 0. The grid is a cube of cubic voxels, with its third axis along the magnet and room around the body. */
export function dipoleFieldPpm(tissue: BinaryMask): Volume {
  const [side] = tissue.shape;
  const values = new Float32Array(2 * side ** 3);
  for (let voxel = 0; voxel < tissue.data.length; voxel++) values[2 * voxel] = tissue.data[voxel];
  transformCube(values, side, -1);
  const squares = Float64Array.from({ length: side }, (_, n) => Math.min(n, side - n) ** 2);
  for (let k = 0, at = 0; k < side; k++) {
    for (let j = 0; j < side; j++) {
      for (let i = 0; i < side; i++) {
        const factor =
          (TISSUE_PPM / side ** 3) * (1 / 3 - squares[k] / (squares[i] + squares[j] + squares[k])) || 0;
        values[at++] *= factor;
        values[at++] *= factor;
      }
    }
  }
  transformCube(values, side, 1);
  const fieldPpm = new Float32Array(side ** 3);
  for (let voxel = 0; voxel < fieldPpm.length; voxel++) fieldPpm[voxel] = values[2 * voxel];
  return onGrid(tissue, fieldPpm);
}
