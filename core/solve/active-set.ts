import { type HalfSpace, type Limits, mostViolated } from './limits.ts';
import { addScaled, dot } from './vectors.ts';

export interface Projection {
  readonly x: Float64Array;
  /** False if rounding left no way inside; `x` may then break a limit. */
  readonly converged: boolean;
  /** Σ multiplier·normal over the limits that bind. At the optimum it equals the gradient. */
  readonly reaction: Float64Array;
  /** The directions along which no binding limit changes, orthonormal in the metric. */
  readonly freeDirections: readonly Float64Array[];
}

/**
 * The point within the limits that is nearest `start`, in the metric for which `directions` are orthonormal.
 * With fewer directions than variables, the point moves in their span only.
 *
 * This is the dual active-set method of Goldfarb and Idnani (1983). It ends at the exact optimum after finitely
 * many steps: each takes on the most violated limit, and lets go of those that it makes needless.
 */
export function project(
  start: Float64Array,
  directions: readonly Float64Array[],
  limits: Limits,
): Projection {
  const x = Float64Array.from(start);
  const set = new ActiveSet(directions);
  let converged = false;
  for (let budget = 1000 + 20 * x.length ** 2; budget > 0 && !converged; budget--) {
    const violated = mostViolated(limits, x);
    if (!violated) converged = true;
    else if (!set.takeOn(violated, x)) break;
  }
  return { x, converged, reaction: set.reaction(x.length), freeDirections: set.freeDirections() };
}

interface Binding {
  readonly normal: Float64Array;
  /** The normal's components along the directions. Those of all bindings form an upper triangle. */
  readonly components: Float64Array;
  multiplier: number;
}

class ActiveSet {
  /** Kept rotated so that all but the first `bindings.length` leave every binding limit unchanged. */
  readonly #directions: Float64Array[];
  readonly #bindings: Binding[] = [];

  constructor(directions: readonly Float64Array[]) {
    this.#directions = directions.map((direction) => Float64Array.from(direction));
  }

  freeDirections(): Float64Array[] {
    return this.#directions.slice(this.#bindings.length);
  }

  reaction(length: number): Float64Array {
    const total = new Float64Array(length);
    for (const { normal, multiplier } of this.#bindings) addScaled(total, multiplier, normal);
    return total;
  }

  /** Moves x onto a limit that it breaks. Returns false if that limit contradicts those that must stay. */
  takeOn({ normal, level }: HalfSpace, x: Float64Array): boolean {
    let multiplier = 0;
    for (;;) {
      const count = this.#bindings.length;
      const components = Float64Array.from(this.#directions, (direction) => dot(direction, normal));
      for (let j = components.length - 1; j > count; j--) this.#rotate(j - 1, components, []);
      const reach = count < components.length ? components[count] : 0;
      const isIndependent = reach ** 2 > 1e-24 * dot(components, components);
      const fullStep = isIndependent ? Math.max(0, level - dot(normal, x)) / reach ** 2 : Infinity;

      const relief = this.#inTermsOfBindings(components);
      const ratios = this.#bindings.map((binding, j) =>
        relief[j] > 0 ? binding.multiplier / relief[j] : Infinity,
      );
      const step = Math.min(fullStep, ...ratios);
      if (step === Infinity) return false;

      if (isIndependent) addScaled(x, step * reach, this.#directions[count]);
      this.#bindings.forEach(
        (binding, j) => (binding.multiplier = Math.max(0, binding.multiplier - step * relief[j])),
      );
      multiplier += step;
      if (step === fullStep) {
        this.#bindings.push({ normal, components, multiplier });
        return true;
      }
      this.#release(ratios.indexOf(step));
    }
  }

  /** Back substitution: how much of each binding normal the new one contains. */
  #inTermsOfBindings(components: Float64Array): Float64Array {
    const shares = components.slice(0, this.#bindings.length);
    for (let j = shares.length - 1; j >= 0; j--) {
      const triangle = this.#bindings[j].components;
      shares[j] /= triangle[j];
      for (let i = 0; i < j; i++) shares[i] -= shares[j] * triangle[i];
    }
    return shares;
  }

  #release(position: number): void {
    this.#bindings.splice(position, 1);
    for (let j = position; j < this.#bindings.length; j++) {
      const later = this.#bindings.slice(j + 1).map((binding) => binding.components);
      this.#rotate(j, this.#bindings[j].components, later);
    }
  }

  /** The Givens rotation of directions j and j + 1 that zeroes `pivot[j + 1]`, applied to other components too. */
  #rotate(j: number, pivot: Float64Array, others: readonly Float64Array[]): void {
    if (pivot[j + 1] === 0) return;
    const length = Math.hypot(pivot[j], pivot[j + 1]);
    const cos = pivot[j] / length;
    const sin = pivot[j + 1] / length;
    pivot[j] = length;
    pivot[j + 1] = 0;
    for (const components of others) {
      const held = components[j];
      components[j] = cos * held + sin * components[j + 1];
      components[j + 1] = cos * components[j + 1] - sin * held;
    }
    const first = this.#directions[j];
    const second = this.#directions[j + 1];
    for (let i = 0; i < first.length; i++) {
      const held = first[i];
      first[i] = cos * held + sin * second[i];
      second[i] = cos * second[i] - sin * held;
    }
  }
}
