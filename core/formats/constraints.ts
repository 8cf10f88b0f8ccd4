import { InputError } from '../errors.ts';
import { likelyMeant } from '../spelling.ts';
import { checkLimit } from './input-limits.ts';
import { asNumber, isJsonObject, type JsonObject, lookUp, parseJsonObject } from './text.ts';

/** Lists under the keys of a constraints file: orders for a scanner, usually `coil` for a custom coil. */
type Sections<Entry> = Readonly<Record<string, readonly Entry[]>>;

/** A constraints file of a coil or a scanner. Null is no limit, or an unknown value. */
export interface Constraints {
  /** What messages call the file. */
  readonly source: string;
  readonly name?: string;
  readonly limits: Sections<readonly [min: number | null, max: number | null]>;
  readonly inUse: Sections<number | null>;
  readonly totalLimit?: number;
  readonly unit?: string;
  /** What an exported profile says beyond Shimming Toolbox's keys. */
  readonly extras?: JsonObject;
}

export const EXTRAS_KEY = 'ShimDesk';
const KEYS = ['coef_channel_minmax', 'coef_sum_max', 'coefs_used', 'Units', EXTRAS_KEY];

export function parseConstraints(bytes: Uint8Array, fileName: string): Constraints {
  return constraintsIn(parseJsonObject(bytes, fileName), fileName);
}

export function constraintsIn(file: JsonObject, fileName: string): Constraints {
  checkSpelling(file, fileName);
  const refuse = (where: string, value: unknown, expected: string): InputError =>
    new InputError(`${where} of ${fileName} is ${JSON.stringify(value)}. Write ${expected}.`);
  const numberOrNull = (value: unknown, where: string): number | null => {
    const number = value === null ? null : asNumber(value);
    if (number === undefined) throw refuse(where, value, 'a number with a decimal point, or null for none');
    return number;
  };
  const sections = <Entry>(key: string, entry: (value: unknown, where: string) => Entry): Sections<Entry> => {
    const value = lookUp(file, key) ?? {};
    const byKey = Array.isArray(value) ? { coil: value } : value;
    if (!isJsonObject(byKey))
      throw refuse(key, value, 'an object with a list for each order, or one under "coil"');
    return Object.fromEntries(
      Object.entries(byKey).flatMap(([section, list]) => {
        if (list === null) return [];
        if (!Array.isArray(list))
          throw refuse(`${key} "${section}"`, list, 'a list with one entry for each channel');
        checkLimit('channels', list.length, fileName);
        return [
          [
            section.trim().toLowerCase(),
            list.map((item, index) => entry(item, `Entry ${index} of ${key} "${section}"`)),
          ],
        ];
      }),
    );
  };

  const totalLimit = numberOrNull(lookUp(file, 'coef_sum_max') ?? null, 'coef_sum_max') ?? undefined;
  if (totalLimit !== undefined && totalLimit < 0)
    throw refuse('coef_sum_max', totalLimit, '0 or more, or null for no limit');
  const constraints: Constraints = {
    source: fileName,
    name: textUnder(file, 'name'),
    limits: sections('coef_channel_minmax', (pair, where) => {
      if (pair === null) return [null, null] as const;
      if (!Array.isArray(pair) || pair.length !== 2)
        throw refuse(where, pair, '[min, max], with a decimal point in each number');
      const [min, max] = [numberOrNull(pair[0], where), numberOrNull(pair[1], where)];
      if (min !== null && max !== null && min > max)
        throw refuse(where, pair, 'the minimum first: it cannot be above the maximum');
      return [min, max] as const;
    }),
    inUse: sections('coefs_used', numberOrNull),
    totalLimit,
    unit: textUnder(file, 'Units'),
    extras: [lookUp(file, EXTRAS_KEY)].find(isJsonObject),
  };
  if (['coef_channel_minmax', 'coefs_used', 'coef_sum_max'].every((key) => lookUp(file, key) === undefined)) {
    throw new InputError(
      `${fileName} has no coef_channel_minmax, so it is not a constraints file. Choose the file with the limits.`,
    );
  }
  return constraints;
}

/** Other keys are passed over, but a misspelt one would silently lift a limit or change the unit. */
function checkSpelling(file: JsonObject, fileName: string): void {
  const absent = KEYS.filter((key) => lookUp(file, key) === undefined);
  for (const typed of Object.keys(file)) {
    const meant = likelyMeant(typed, absent);
    if (meant) throw new InputError(`${fileName} has the key "${typed}". Write "${meant}", or remove it.`);
  }
}

function textUnder(file: JsonObject, key: string): string | undefined {
  const value = lookUp(file, key);
  return typeof value === 'string' ? value.trim() || undefined : undefined;
}
