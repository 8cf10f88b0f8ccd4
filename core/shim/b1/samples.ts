import { mapVolume, type Volume } from '../../image/volume.ts';
import type { Evaluation } from '../../solve/bfgs.ts';
import { dot } from '../../solve/vectors.ts';
import { type Form, gradientOf, productsOf, type Weights } from './forms.ts';

/** Each channel's transmit field, in nT/V. */
export interface B1Maps {
  readonly real: readonly Volume[];
  readonly imaginary: readonly Volume[];
}

/** Σ map·weight, without a conjugate. */
export function combine({ real, imaginary }: B1Maps, w: Weights): { real: Volume; imaginary: Volume } {
  const n = real.length;
  const part = (ofReal: (c: number) => number, ofImaginary: (c: number) => number): Volume =>
    mapVolume(real[0], (_, voxel) => {
      let total = 0;
      for (let c = 0; c < n; c++)
        total += real[c].data[voxel] * ofReal(c) + imaginary[c].data[voxel] * ofImaginary(c);
      return total;
    });
  return {
    real: part(
      (c) => w[c],
      (c) => -w[n + c],
    ),
    imaginary: part(
      (c) => w[n + c],
      (c) => w[c],
    ),
  };
}

export function magnitudeOf({
  real,
  imaginary,
}: {
  readonly real: Volume;
  readonly imaginary: Volume;
}): Volume {
  return mapVolume(real, (value, voxel) => Math.hypot(value, imaginary.data[voxel]));
}

/** The channels at some voxels. Every cost depends on the field b only through the means of b and of b². */
export class B1Samples {
  readonly count: number;
  /** For each voxel, laid out as weights are. */
  readonly #rows: Float64Array;
  readonly #meanSquare: Form;

  constructor({ real, imaginary }: B1Maps, voxels: Int32Array) {
    const n = real.length;
    this.count = voxels.length;
    const rows = new Float64Array(2 * n * voxels.length);
    [...real, ...imaginary].forEach(({ data }, part) =>
      voxels.forEach((voxel, row) => (rows[2 * n * row + part] = data[voxel])),
    );
    const form = new Float64Array(n * n);
    for (let at = 0; at < rows.length; at += 2 * n) {
      for (let i = 0; i < n; i++) {
        for (let j = 0; j < n; j++)
          form[i * n + j] +=
            rows[at + i] * (rows[at + j] + rows[at + n + j]) +
            rows[at + n + i] * (rows[at + n + j] - rows[at + j]);
      }
    }
    this.#rows = rows;
    this.#meanSquare = form.map((entry) => entry / voxels.length);
  }

  meanSquare(w: Weights): Evaluation {
    return { value: dot(this.#meanSquare, productsOf(w)), gradient: gradientOf(this.#meanSquare, w) };
  }

  mean(w: Weights): Evaluation {
    const [rows, n, count] = [this.#rows, w.length / 2, this.count];
    const gradient = new Float64Array(w.length);
    let total = 0;
    for (let at = 0; at < rows.length; at += 2 * n) {
      let re = 0;
      let im = 0;
      for (let c = 0; c < n; c++) {
        re += rows[at + c] * w[c] - rows[at + n + c] * w[n + c];
        im += rows[at + c] * w[n + c] + rows[at + n + c] * w[c];
      }
      const b = Math.sqrt(re * re + im * im);
      if (b === 0) continue;
      total += b;
      re /= b;
      im /= b;
      for (let c = 0; c < n; c++) {
        gradient[c] += re * rows[at + c] + im * rows[at + n + c];
        gradient[n + c] += im * rows[at + c] - re * rows[at + n + c];
      }
    }
    return { value: total / count, gradient: gradient.map((entry) => entry / count) };
  }
}
