import { type Face, type HalfSpace, halfSpaceOf, type Limits, mostViolated, normalFormOf } from './limits.ts';
import { addScaled, dot } from './vectors.ts';

export interface Projection {
  readonly x: Float64Array;
  /** False if rounding left no way inside; `x` may then break a limit. */
  readonly converged: boolean;
  /** Σ multiplier·normal over the limits that bind. At the optimum it equals the gradient. */
  readonly reaction: Float64Array;
  readonly binding: readonly Face[];
  /** The directions along which no binding limit changes, orthonormal in the metric. */
  readonly freeDirections: readonly Float64Array[];
}

/**
 * The point within the limits that is nearest `start`, in the metric for which `directions` are orthonormal.
 * With fewer directions than variables, the point moves in their span only.
 *
 * This is the dual active-set method of Goldfarb and Idnani (1983). It ends at the exact optimum after finitely
 * many steps: each takes on the most violated limit, and lets go of those that it makes needless.
 *
 * @param likely faces to try first, such as those that bound a similar problem. They change only the way there.
 */
export function project(
  start: Float64Array,
  directions: readonly Float64Array[],
  limits: Limits,
  likely: readonly Face[] = [],
): Projection {
  const x = start.slice();
  const set = new ActiveSet(directions);
  for (const plane of limits.planes ?? []) set.keepTo(normalFormOf(plane, x.length), x);
  const untried = likely.flatMap((face) => halfSpaceOf(limits, face) ?? []);
  const nextViolated = (): HalfSpace | undefined => {
    const hint = untried.findIndex(
      ({ normal, level }) => level - dot(normal, x) > 1e-9 * (1 + Math.abs(level)),
    );
    if (hint >= 0) return untried.splice(hint, 1)[0];
    const face = mostViolated(limits, x);
    return face && halfSpaceOf(limits, face);
  };
  let converged = false;
  for (let budget = 1000 + 20 * x.length ** 2; budget > 0 && !converged; budget--) {
    const violated = nextViolated();
    if (!violated) converged = true;
    else if (!set.takeOn(violated, x)) break;
  }
  return {
    x,
    converged,
    reaction: set.reaction(x.length),
    binding: set.faces(),
    freeDirections: set.freeDirections(),
  };
}

interface Binding {
  /** Absent for a plane, which is never let go, and whose multiplier may have either sign. */
  readonly face?: Face;
  readonly normal: Float64Array;
  /** The normal's components along the directions. Those of all bindings form an upper triangle. */
  readonly components: Float64Array;
  multiplier: number;
}

class ActiveSet {
  /** Kept rotated so that all but the first `bindings.length` leave every binding limit unchanged. */
  readonly #directions: Float64Array[];
  readonly #bindings: Binding[] = [];
  readonly #shares: Float64Array;

  constructor(directions: readonly Float64Array[]) {
    this.#directions = directions.map((direction) => direction.slice());
    this.#shares = new Float64Array(directions.length);
  }

  freeDirections(): Float64Array[] {
    return this.#directions.slice(this.#bindings.length);
  }

  faces(): Face[] {
    return this.#bindings.flatMap(({ face }) => face ?? []);
  }

  reaction(length: number): Float64Array {
    const total = new Float64Array(length);
    for (const { normal, multiplier } of this.#bindings) addScaled(total, multiplier, normal);
    return total;
  }

  /** Moves x onto a plane for good. All planes come before any face. */
  keepTo({ normal, level }: Omit<HalfSpace, 'face'>, x: Float64Array): void {
    // Where no free direction leads off the plane, but for rounding, x stays on it anyway.
    if (this.freeDirections().every((free) => dot(free, normal) ** 2 <= 1e-20 * dot(free, free))) return;
    const side = level < dot(normal, x) ? -1 : 1;
    this.takeOn({ normal: normal.map((entry) => side * entry), level: side * level }, x);
  }

  /** Moves x onto a limit that it breaks. Returns false if that limit contradicts those that must stay. */
  takeOn({ face, normal, level }: Omit<HalfSpace, 'face'> & Pick<Binding, 'face'>, x: Float64Array): boolean {
    let multiplier = 0;
    const components = new Float64Array(this.#directions.length);
    for (let j = 0; j < components.length; j++) components[j] = dot(this.#directions[j], normal);
    for (;;) {
      const count = this.#bindings.length;
      for (let j = components.length - 1; j > count; j--) this.#rotate(j - 1, components, []);

      const reach = count < components.length ? components[count] : 0;
      const isIndependent = reach ** 2 > 1e-24 * dot(components, components);
      const fullStep = isIndependent ? Math.max(0, level - dot(normal, x)) / reach ** 2 : Infinity;

      const relief = this.#inTermsOfBindings(components);
      let [step, freed] = [fullStep, -1];
      for (let j = 0; j < count; j++) {
        const ratio = this.#bindings[j].multiplier / relief[j];
        if (this.#bindings[j].face && relief[j] > 0 && ratio < step) [step, freed] = [ratio, j];
      }
      if (step === Infinity) return false;

      if (isIndependent) addScaled(x, step * reach, this.#directions[count]);
      for (let j = 0; j < count; j++) {
        const binding = this.#bindings[j];
        binding.multiplier = Math.max(binding.face ? 0 : -Infinity, binding.multiplier - step * relief[j]);
      }
      multiplier += step;
      if (freed < 0) {
        this.#bindings.push({ face, normal, components, multiplier });
        return true;
      }
      this.#release(freed, components);
    }
  }

  /** Back substitution: how much of each binding normal the new one contains. */
  #inTermsOfBindings(components: Float64Array): Float64Array {
    const shares = this.#shares;
    shares.set(components);
    for (let j = this.#bindings.length - 1; j >= 0; j--) {
      const triangle = this.#bindings[j].components;
      const share = (shares[j] /= triangle[j]);
      for (let i = 0; i < j; i++) shares[i] -= share * triangle[i];
    }
    return shares;
  }

  /** @param waiting the components of the normal that is being taken on */
  #release(position: number, waiting: Float64Array): void {
    this.#bindings.splice(position, 1);
    const later = [waiting];
    for (let j = this.#bindings.length - 1; j >= position; j--) later.push(this.#bindings[j].components);
    for (let j = position, pivot; later.length > 1 && (pivot = later.pop()); j++)
      this.#rotate(j, pivot, later);
  }

  /** The Givens rotation of directions j and j + 1 that zeroes `pivot[j + 1]`, applied to other components too. */
  #rotate(j: number, pivot: Float64Array, others: readonly Float64Array[]): void {
    if (pivot[j + 1] ** 2 === 0) return;
    const length = Math.sqrt(pivot[j] ** 2 + pivot[j + 1] ** 2);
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
