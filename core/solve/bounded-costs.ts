/** Costs that level off for large residuals, and so are not convex. A descent from a good start finds a local minimum. */
import { type Cost, quadraticAbout, residualAt, type Residuals } from './costs.ts';
import { gram } from './gram.ts';
import { dot, totalOf } from './vectors.ts';

/** A function of one residual. */
interface Shape {
  valueAt(r: number): number;
  slopeAt(r: number): number;
  /** Above 0, and large enough to keep a step within the shape's own scale. */
  curvatureAt(r: number): number;
}

function meanOf(residuals: Residuals, shape: Shape): Cost {
  const { columns, weights } = residuals;
  const total = totalOf(weights);
  return {
    isQuadratic: false,
    valueAt: (x) =>
      dot(
        residualAt(residuals, x).map((r) => shape.valueAt(r)),
        weights,
      ) / total,
    modelAt(x) {
      const residual = residualAt(residuals, x);
      const curvature = residual.map((r) => shape.curvatureAt(r));
      // With the pull as one more column, the gradient comes with the Hessian.
      const pull = residual.map((r, row) => shape.slopeAt(r) / curvature[row]);
      const stiffness = curvature.map((value, row) => (value * weights[row]) / total);
      const moments = gram([...columns, pull], stiffness).map((row) => row.subarray(0, columns.length));
      return quadraticAbout(x, moments.slice(0, columns.length), moments[columns.length]);
    },
  };
}

/** ⟨1 − |sinc(r·scale)|⟩ */
export function meanDephasing(residuals: Residuals, scale: number): Cost {
  const factor = Math.PI * scale;
  const sinc = (rad: number): number => (rad === 0 ? 1 : Math.sin(rad) / rad);
  return meanOf(residuals, {
    valueAt: (r) => 1 - Math.abs(sinc(factor * r)),
    slopeAt(r) {
      const rad = factor * r;
      return Math.abs(rad) < 1e-4
        ? (factor * rad) / 3
        : (factor * Math.sign(sinc(rad)) * (sinc(rad) - Math.cos(rad))) / rad;
    },
    curvatureAt: (r) => factor ** 2 / (3 + (factor * r) ** 2),
  });
}

/** The share of residuals beyond ±band, as a sigmoid that is sharpened in steps. */
export function shareBeyond(residuals: Residuals, band: number): Cost {
  let width = band / 3;
  const sigmoid = (r: number): number => 1 / (1 + Math.exp((band - r) / width));
  const bell = (r: number): number => sigmoid(r) * (1 - sigmoid(r));
  const cost = meanOf(residuals, {
    valueAt: (r) => sigmoid(r) + sigmoid(-r),
    slopeAt: (r) => (bell(r) - bell(-r)) / width,
    curvatureAt: (r) => (bell(r) + bell(-r) + 1e-6) / ((width * band) / 2),
  });
  return { ...cost, sharpen: () => width > band / 20 && Boolean((width /= 2)) };
}
