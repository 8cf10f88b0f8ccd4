/** Shim values and limits as a console prints them, or as a person types them. The layout is not on record, so none is assumed. */
import { InputError } from '../errors.ts';
import { counted, range, unique } from '../lists.ts';
import { parseNumber } from './text.ts';

/** Numbers by the name of their channel. */
export type ByChannel<Entry> = Readonly<Partial<Record<string, Entry>>>;

/** In the order of every console. */
export const CONSOLE_CHANNELS = ['X', 'Y', 'Z', 'Z2', 'ZX', 'ZY', 'X2-Y2', 'XY'] as const;

/** Siemens' own names for them. */
export const SIEMENS_LABELS = ['A11', 'B11', 'A10', 'A20', 'A21', 'B21', 'A22', 'B22'] as const;

/** No shim value comes near this, and no scanner's frequency in Hz lies below it. */
const LEAST_FREQUENCY_HZ = 5e5;

function channelNamed(word: string): string | undefined {
  const plain = (name: string): string => name.toUpperCase().replace('-', '');
  if (/^(f0|freq(uency)?)$/i.test(word)) return 'f0';
  return [...CONSOLE_CHANNELS, 'Z3', 'Z2X', 'Z2Y'].find(
    (name, n) => plain(name) === plain(word) || SIEMENS_LABELS.at(n) === word.toUpperCase(),
  );
}

/** The numbers of a text, and the channels that it names, each in their order. Other words are passed over. */
function tokensOf(text: string): { numbers: number[]; names: string[] } {
  const plain = text
    .replace(/(?<=\d)[\u2009\u202f'’](?=\d{3})/g, '')
    .normalize('NFKC')
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/[μum]T\s*\/\s*m(\^?\d)?|\b(Hz|mA)\b|(?<=\d)(Hz|mA)|±|\+\/-|\.\.+|,(?=\s|$|[a-z])/gi, ' ')
    .trim();
  // Between numbers that something else parts, a comma is a decimal one.
  const hasDecimalCommas = !/\d\.\d/.test(plain) && /[\s;]/.test(plain) && !/,[-+]|,\d*,/.test(plain);
  const words = plain.split(hasDecimalCommas ? /[\s;:=|[\]()]+/ : /[\s,;:=|[\]()]+/).filter(Boolean);
  const unclear = words.find(
    (word) =>
      /^[+-]?[1-9]\d{0,2},\d{3}$/.test(word) || (/^[+-]?[.\d]/.test(word) && parseNumber(word) === undefined),
  );
  if (unclear)
    throw new InputError(
      `"${unclear}" is not one clear number. Write it with a decimal point, and without grouping its digits.`,
    );
  return {
    numbers: words.flatMap((word) => parseNumber(word) ?? []),
    names: unique(words.flatMap((word) => channelNamed(word) ?? [])),
  };
}

/** Whole orders: the first, the second, or both. */
function channelsFor(count: number): readonly string[] | undefined {
  return { 0: [], 3: CONSOLE_CHANNELS.slice(0, 3), 5: CONSOLE_CHANNELS.slice(3), 8: CONSOLE_CHANNELS }[count];
}

/** The values in use: by name, or else whole orders in the console's order, with or without f0. */
export function parseValuesInUse(text: string): Record<string, number> {
  const { numbers, names } = tokensOf(text);
  if (names.length > 0 && names.length === numbers.length)
    return Object.fromEntries(names.map((name, n) => [name, numbers[n]]));
  const [frequencies, shims] = [true, false].map((wanted) =>
    numbers.filter((value) => value > LEAST_FREQUENCY_HZ === wanted),
  );
  const named = names.filter((name) => name !== 'f0');
  const channels = named.length > 0 ? named : channelsFor(shims.length);
  if (numbers.length === 0 || frequencies.length > 1 || channels?.length !== shims.length)
    throw new InputError(
      `The values in use hold ${counted(numbers.length, 'number')}${named.length > 0 ? ` for ${counted(names.length, 'name')}` : ''}. Give X, Y and Z, the five of the second order, or all eight, with or without f0 in Hz; or name each, as in "Z2=-706.8".`,
    );
  return Object.fromEntries([
    ...frequencies.map((hz) => ['f0', hz] as const),
    ...channels.map((name, n) => [name, shims[n]] as const),
  ]);
}

/** For each channel one number, which holds both ways; or its minimum and its maximum, as pairs or as two rows. */
export function parseLimits(text: string): Record<string, [number, number]> {
  const { numbers, names } = tokensOf(text);
  const channels =
    names.length > 0 ? names : (channelsFor(numbers.length) ?? channelsFor(numbers.length / 2) ?? []);
  const { length } = channels;
  const layouts: ((n: number) => [number, number])[] =
    numbers.length === length
      ? [(n) => [-numbers[n], numbers[n]]]
      : numbers.length === 2 * length
        ? [(n) => [numbers[2 * n], numbers[2 * n + 1]], (n) => [numbers[n], numbers[length + n]]]
        : [];
  const isRange = ([min, max]: readonly number[], n: number): boolean =>
    channels[n] === 'f0' ? min > 0 && min < max : min < 0 && max > 0;
  const ranges = layouts.map((layout) => range(length).map(layout)).find((pairs) => pairs.every(isRange));
  if (!ranges || length === 0)
    throw new InputError(
      `The limits hold ${counted(numbers.length, 'number')}, which ${numbers.length === 1 ? 'makes' : 'make'} no range about 0 for each channel. Give one limit, or a minimum and a maximum, for X, Y and Z, the second order, or all eight.`,
    );
  return Object.fromEntries(channels.map((name, n) => [name, ranges[n]]));
}
