import { InputError } from '../errors.ts';
import { range } from '../lists.ts';
import { checkLimit } from './input-limits.ts';
import { parseMatFile } from './mat.ts';

/** A Hermitian matrix, column by column, whose quadratic form in the weights is a SAR or a power. */
export interface SarMatrix {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
  /** Siemens' label: 6 for tissue, 8 for forward power. Absent if the file has none. */
  readonly type?: number;
}

export interface SarModel {
  readonly name: string;
  readonly channelCount: number;
  readonly matrices: readonly SarMatrix[];
}

/** Siemens' `SarDataUser.mat`. */
export function parseSarFile(bytes: Uint8Array, name: string): SarModel {
  const refuse = (cause: string): InputError =>
    new InputError(
      `${name} ${cause}. Use the scanner's SarDataUser.mat, from C:/Medcom/MriProduct/PhysConfig.`,
    );
  const variables = parseMatFile(bytes, name);
  const [values, types] = [variables.get('ZZ'), variables.get('ZZtype')?.real];
  if (!values) throw refuse('has no variable ZZ, which holds the SAR matrices');
  const { dims, real, imaginary = new Float64Array(real.length) } = values;
  const [channelCount, columns, count = 1] = dims;
  if (channelCount !== columns || dims.length > 3 || real.length === 0)
    throw refuse(`has a ZZ of ${dims.join('×')}, which is no stack of square matrices`);
  checkLimit('channels', channelCount, name);
  checkLimit('sarMatrices', count, name);
  if (![real, imaginary].every((part) => part.every(Number.isFinite)))
    throw refuse('has NaN or infinity in ZZ');
  if (types && types.length !== count)
    throw refuse(`has ${count} matrices, but ${types.length} entries in ZZtype`);
  const partOf = (part: Float64Array, k: number): Float64Array =>
    part.slice(k * columns ** 2, (k + 1) * columns ** 2);
  return {
    name,
    channelCount,
    matrices: range(count).map((k) => ({
      real: partOf(real, k),
      imaginary: partOf(imaginary, k),
      type: types?.[k],
    })),
  };
}
