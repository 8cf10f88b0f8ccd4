/** The four algorithms' costs. Each is a function of the weights' direction alone: their size follows from the limits. */
import type { Evaluation } from '../../solve/bfgs.ts';
import { addScaled, vector } from '../../solve/vectors.ts';
import type { Form, Weights } from './forms.ts';
import type { B1Samples } from './samples.ts';
import { largestOf } from './sar.ts';

export type Goal =
  | { readonly algorithm: 1 | 4 }
  /** With `mayShrink`, the weights can stay below their limit. */
  | { readonly algorithm: 2; readonly target: number; readonly mayShrink: boolean }
  | { readonly algorithm: 3; readonly sar: readonly Form[] };

/** Algorithm 1 gives up this much CV for each nT/V of mean field. */
const CV_PER_MEAN = 1 / 2000;

/** By the chain rule, from a value's derivatives with respect to other values. */
function chain(value: number, ...parts: readonly (readonly [derivative: number, Evaluation])[]): Evaluation {
  const gradient = new Float64Array(parts[0][1].gradient.length);
  for (const [derivative, part] of parts) addScaled(gradient, derivative, part.gradient);
  return { value, gradient };
}

/** The cost of the weights `scale`·w. @param loads the weights are at their limit where the largest of these is 1 */
export function costAt(
  samples: B1Samples,
  goal: Goal,
  w: Weights,
  loads?: readonly Form[],
): Evaluation & { scale: number } {
  const [mean, square] = [samples.mean(w), samples.meanSquare(w)];
  const load = loads ? largestOf(loads, w) : chain(1, [0, mean]);
  const most = chain(load.value ** -0.5, [-0.5 * load.value ** -1.5, load]);
  const [m, q, s] = [mean.value, square.value, most.value];
  switch (goal.algorithm) {
    case 1:
    case 4: {
      const cv = Math.sqrt(Math.max(1e-16, q / m ** 2 - 1));
      const gain = goal.algorithm === 1 ? CV_PER_MEAN : 0;
      const value = cv - gain * s * m;
      return {
        scale: s,
        ...chain(
          value,
          [-q / (cv * m ** 3) - gain * s, mean],
          [0.5 / (cv * m ** 2), square],
          [-gain * m, most],
        ),
      };
    }
    case 2: {
      const [{ target }, { count }] = [goal, samples];
      // Where the best size is allowed, the cost does not change with it, so the last term vanishes by itself.
      const scale = goal.mayShrink && loads ? Math.min(s, (target * m) / q) : s;
      const value = count * (scale ** 2 * q - 2 * scale * target * m + target ** 2);
      return {
        scale,
        ...chain(
          value,
          [-2 * count * scale * target, mean],
          [count * scale ** 2, square],
          [2 * count * (scale * q - target * m), most],
        ),
      };
    }
    case 3: {
      const sar = largestOf(goal.sar, w);
      const value = Math.sqrt(Math.max(1e-300, sar.value)) / m;
      return { scale: s, ...chain(value, [0.5 / (value * m ** 2), sar], [-value / m, mean]) };
    }
  }
}

/** Equal magnitudes, with a norm of 1. */
export function fromPhases(phasesRad: Float64Array): Weights {
  const n = phasesRad.length;
  return vector(
    2 * n,
    (at) => (at < n ? Math.cos(phasesRad[at]) : Math.sin(phasesRad[at - n])) / Math.sqrt(n),
  );
}

export function phaseCostAt(samples: B1Samples, phasesRad: Float64Array): Evaluation {
  const [w, n] = [fromPhases(phasesRad), phasesRad.length];
  const { value, gradient } = costAt(samples, { algorithm: 4 }, w);
  return { value, gradient: vector(n, (c) => w[c] * gradient[n + c] - w[n + c] * gradient[c]) };
}
