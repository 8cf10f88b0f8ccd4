import { sum } from '../lists.ts';
import { gram } from './gram.ts';
import { gradientAt, type Quadratic, valueAt } from './quadratic.ts';
import { addScaled, dot, totalOf, vector } from './vectors.ts';

/** The weighted residuals r = offset + Σ xⱼ·columnⱼ. */
export interface Residuals {
  readonly offset: Float64Array;
  readonly columns: readonly Float64Array[];
  readonly weights: Float64Array;
}

/** A convex function of x. */
export interface Cost {
  readonly isQuadratic: boolean;
  valueAt(x: Float64Array): number;
  /** A quadratic with the cost's gradient at x and, as nearly as is safe, its curvature. */
  modelAt(x: Float64Array): Quadratic;
  /** For a cost that stands in for one with corners: come closer to it. False once it is close enough. */
  sharpen?(x: Float64Array): boolean;
}

export function residualAt({ offset, columns }: Residuals, x: Float64Array): Float64Array {
  const residual = offset.slice();
  let j = 0;
  // Four columns at a time, since reading and writing the residual is most of the work.
  for (; j + 4 <= columns.length; j += 4) {
    const [a, b, c, d] = columns.slice(j, j + 4);
    const [ofA, ofB, ofC, ofD] = x.subarray(j, j + 4);
    for (let row = 0; row < residual.length; row++)
      residual[row] += ofA * a[row] + ofB * b[row] + (ofC * c[row] + ofD * d[row]);
  }
  for (; j < columns.length; j++) addScaled(residual, x[j], columns[j]);
  return residual;
}

export function quadraticCost(quadratic: Quadratic, constant: number): Cost {
  return { isQuadratic: true, valueAt: (x) => constant + valueAt(quadratic, x), modelAt: () => quadratic };
}

/** The quadratic with a given Hessian, and a given gradient at x. */
export function quadraticAbout(
  x: Float64Array,
  hessian: readonly Float64Array[],
  gradient: Float64Array,
): Quadratic {
  return { hessian, gradient: gradient.map((entry, i) => entry - dot(hessian[i], x)) };
}

/** Σ factorⱼ·xⱼ² */
export function ridge(factors: readonly number[]): Cost {
  const hessian = factors.map((factor, i) => vector(factors.length, (j) => (i === j ? 2 * factor : 0)));
  return quadraticCost({ hessian, gradient: new Float64Array(factors.length) }, 0);
}

/** ⟨r²⟩, the weighted mean. The rows are read once; from then on the cost is a small matrix. */
export function meanSquare({ offset, columns, weights }: Residuals): Cost {
  const n = columns.length;
  const total = totalOf(weights);
  const moments = gram([...columns, offset], weights).map((row) => row.map((entry) => (2 * entry) / total));
  const hessian = moments.slice(0, n).map((row) => row.slice(0, n));
  return quadraticCost({ hessian, gradient: moments[n].slice(0, n) }, moments[n][n] / 2);
}

/** The square root of a mean square. */
export function root(square: Cost, variableCount: number): Cost {
  // A mean square from its moments is good to about 1e-16 of its value at zero. The floor keeps clear of that noise.
  const floor = 1e-14 * square.valueAt(new Float64Array(variableCount)) + 1e-300;
  const rootAt = (x: Float64Array): number => Math.sqrt(Math.max(0, square.valueAt(x)) + floor);
  return {
    isQuadratic: false,
    valueAt: rootAt,
    modelAt(x) {
      const model = square.modelAt(x);
      const value = rootAt(x);
      const slope = gradientAt(model, x).map((entry) => entry / (2 * value));
      // The true Hessian has no curvature along a line to a perfect fit; 0.99 leaves it a little.
      const hessian = model.hessian.map((row, i) =>
        row.map((entry, j) => (entry / 2 - 0.99 * slope[i] * slope[j]) / value),
      );
      return quadraticAbout(x, hessian, slope);
    },
  };
}

/** ⟨√(r² + δ²) − δ⟩: quadratic in residuals below δ, and their absolute value far above. */
class SmoothAbsolute implements Cost {
  readonly isQuadratic = false;
  protected readonly residuals: Residuals;
  protected delta: number;
  readonly #totalWeight: number;
  /** The line search, the next model and `sharpen` all ask about the same point. */
  #known?: { x: Float64Array; residual: Float64Array };
  /** The last linearisation of each residual's slope: intercept + curvature·r. */
  readonly #intercept: Float64Array;
  readonly #curvature: Float64Array;

  constructor(residuals: Residuals, delta: number) {
    this.residuals = residuals;
    this.delta = delta;
    this.#totalWeight = totalOf(residuals.weights);
    this.#intercept = new Float64Array(residuals.weights.length);
    this.#curvature = new Float64Array(residuals.weights.length);
  }

  protected residualAt(x: Float64Array): Float64Array {
    if (!this.#known?.x.every((entry, j) => entry === x[j]))
      this.#known = { x: x.slice(), residual: residualAt(this.residuals, x) };
    return this.#known.residual;
  }

  valueAt(x: Float64Array): number {
    const [residual, { weights }, delta] = [this.residualAt(x), this.residuals, this.delta];
    let total = 0;
    for (let row = 0; row < residual.length; row++) {
      const square = residual[row] ** 2;
      total += (weights[row] * square) / (Math.sqrt(square + delta * delta) + delta);
    }
    return total / this.#totalWeight;
  }

  protected meanSize(values: Float64Array): number {
    let total = 0;
    for (let row = 0; row < values.length; row++)
      total += this.residuals.weights[row] * Math.abs(values[row]);
    return total / this.#totalWeight;
  }

  /**
   * Plain Newton steps overshoot once δ is small. The primal-dual form of Chan, Golub and Mulet (1999) does not:
   * it takes each residual's slope from the last linearisation, which keeps the curvature up where a sign changed.
   */
  modelAt(x: Float64Array): Quadratic {
    const { columns, weights } = this.residuals;
    const [residual, intercept, curvature] = [this.residualAt(x), this.#intercept, this.#curvature];
    const [stiffness, pull] = [new Float64Array(residual.length), new Float64Array(residual.length)];
    for (let row = 0; row < residual.length; row++) {
      const r = residual[row];
      const length = Math.sqrt(r * r + this.delta ** 2);
      const slope = r / length;
      const expected = Math.max(-1, Math.min(1, intercept[row] + curvature[row] * r));
      curvature[row] = Math.max(1e-4, 1 - expected * slope) / length;
      intercept[row] = slope - curvature[row] * r;
      stiffness[row] = (curvature[row] * weights[row]) / this.#totalWeight;
      pull[row] = slope / curvature[row];
    }
    // With the pull as one more column, the gradient comes with the Hessian.
    const n = columns.length;
    const moments = gram([...columns, pull], stiffness).map((row) => row.subarray(0, n));
    return quadraticAbout(x, moments.slice(0, n), moments[n]);
  }
}

/** ⟨|r|⟩, approached by shrinking δ to a millionth of the mean residual. */
class MeanAbsolute extends SmoothAbsolute {
  readonly #unshimmed = this.meanSize(this.residuals.offset);

  constructor(residuals: Residuals) {
    super(residuals, 0);
    this.delta = this.#unshimmed + 1e-150;
  }

  sharpen(x: Float64Array): boolean {
    const typical = Math.max(this.meanSize(this.residualAt(x)), 1e-4 * this.#unshimmed, 1e-140);
    if (this.delta <= 2e-6 * typical) return false;
    this.delta = Math.max(1e-6 * typical, Math.min(this.delta, typical) / 10);
    return true;
  }
}

export function meanAbsolute(residuals: Residuals): Cost {
  return new MeanAbsolute(residuals);
}

/** ⟨δ²·(√(1 + (r/δ)²) − 1)⟩ */
export function pseudoHuber(residuals: Residuals, delta: number): Cost {
  return weightedSum([[delta, new SmoothAbsolute(residuals, delta)]]);
}

export function weightedSum(terms: readonly (readonly [weight: number, cost: Cost])[]): Cost {
  return {
    isQuadratic: terms.every(([, cost]) => cost.isQuadratic),
    valueAt: (x) => sum(terms.map(([weight, cost]) => weight * cost.valueAt(x))),
    modelAt(x) {
      const hessian = Array.from(x, () => new Float64Array(x.length));
      const gradient = new Float64Array(x.length);
      for (const [weight, cost] of terms) {
        const model = cost.modelAt(x);
        hessian.forEach((row, i) => addScaled(row, weight, model.hessian[i]));
        addScaled(gradient, weight, model.gradient);
      }
      return { hessian, gradient };
    },
    sharpen: (x) => terms.map(([, cost]) => cost.sharpen?.(x)).includes(true),
  };
}
