/** SAR relative to the phase-only shim. See docs/b1.md. */
import { InputError } from '../../errors.ts';
import type { SarMatrix, SarModel } from '../../formats/sar-file.ts';
import { groupBy } from '../../lists.ts';
import type { Evaluation } from '../../solve/bfgs.ts';
import { dot } from '../../solve/vectors.ts';
import { type Form, formOf, gradientOf, powerForm, productsOf, type Weights } from './forms.ts';

const TISSUE = 6;
const TYPE_NAMES: Readonly<Record<number, string | undefined>> = { [TISSUE]: 'Tissue', 8: 'Forward power' };
/** Matrices that are blind to some weights would let those grow without end. They stop at this many times the factor. */
const MOST_POWER = 100;

export interface SarOptions {
  readonly model: SarModel;
  /** 1 or more; by default 1.5. */
  readonly factor?: number;
  /** Hold the tissue matrices to the factor on their own too. By default, true. */
  readonly holdsTissue?: boolean;
}

export interface SarReading {
  readonly name: string;
  readonly matrices: number;
  readonly value: number;
  readonly phaseOnly: number;
  /** Absent for a set that is only reported. */
  readonly limit?: number;
}

interface MatrixSet extends Omit<SarReading, 'value' | 'matrices'> {
  readonly forms: readonly Form[];
}

/** The largest of some forms. */
export function largestOf(forms: readonly Form[], w: Weights): Evaluation {
  const products = productsOf(w);
  let [value, largest] = [-Infinity, forms[0]];
  for (const form of forms) {
    const candidate = dot(form, products);
    if (candidate <= value) continue;
    value = candidate;
    largest = form;
  }
  return { value, gradient: gradientOf(largest, w) };
}

export class SarLimits {
  /** All matrices, transposed as in Shimming Toolbox. Their largest is "the" SAR. */
  readonly overall: readonly Form[];
  /** Weights are allowed where none of these is above 1. */
  readonly loads: readonly Form[];
  readonly #sets: readonly MatrixSet[];

  constructor({ model, factor = 1.5, holdsTissue = true }: SarOptions, phaseOnly: Weights) {
    const setOf = (
      name: string,
      matrices: readonly SarMatrix[],
      isHeld: boolean,
      transposed = true,
    ): MatrixSet => {
      const forms = matrices.map((matrix) => formOf(matrix, transposed));
      const { value } = largestOf(forms, phaseOnly);
      if (isHeld && !(value > 0))
        throw new InputError(
          `${model.name} gives the phase-only shim no SAR (${name}), so it cannot set a limit. Use the file of this coil.`,
        );
      return { name, forms, phaseOnly: value, limit: isHeld ? factor * value : undefined };
    };
    const byType = [...groupBy(model.matrices, ({ type }) => type)].sort(([a = 0], [b = 0]) => a - b);
    this.#sets = [
      setOf('All matrices', model.matrices, true),
      ...byType.flatMap(([type, matrices]) => {
        if (type === undefined) return [];
        const name = TYPE_NAMES[type] ? `${TYPE_NAMES[type]} (type ${type})` : `Type ${type}`;
        if (type !== TISSUE) return [setOf(name, matrices, false)];
        // Whether the scanner transposes its matrices is not known, so tissue is held either way.
        return [
          setOf(name, matrices, holdsTissue),
          setOf('Tissue, not transposed', matrices, holdsTissue, false),
        ];
      }),
    ];
    this.overall = this.#sets[0].forms;
    this.loads = [
      ...this.#sets.flatMap(({ forms, limit }) =>
        limit ? forms.map((form) => form.map((entry) => entry / limit)) : [],
      ),
      powerForm(model.channelCount, 1 / (MOST_POWER * factor)),
    ];
  }

  readings(w: Weights): SarReading[] {
    return this.#sets.map(({ forms, ...set }) => ({
      ...set,
      matrices: forms.length,
      value: largestOf(forms, w).value,
    }));
  }
}
