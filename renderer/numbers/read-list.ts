import { type Context, plainText, type Reading, readNumber } from './read.ts';

export interface ListContext extends Context {
  /** In a list of whole numbers, `0,4` is two of them. */
  readonly isWhole?: boolean;
}

/** What text can mean as a list. Semicolons, spaces or commas part the numbers, and each is read by `readNumber`. */
export function readList(text: string, { unit, shown, isWhole = false }: ListContext = {}): Reading[] {
  const plain = plainText(text, unit).replace(/\s*[;,]$/, '');
  const parts = plain.split(/\s*;\s*|\s*,\s+/);
  const words = (part: string): string[] => part.split(/[ \t]+/);
  const read = (fields: readonly string[]): Reading[] => readEach(fields, shown);

  if (parts.length > 1)
    return read(parts.flatMap((part) => (readNumber(part).length > 0 ? part : words(part))));

  const asOne = read([plain]);
  if (words(plain).length > 1) {
    // Nobody writes 96 as 096, so the space in `4 096` groups digits.
    if (asOne.length > 0 && words(plain).some(hasLeadingZero)) return asOne;
    return [...read(words(plain)), ...asOne.map((reading) => ({ ...reading, isUnlikely: true }))];
  }

  const pieces = plain.split(',');
  const apart = pieces.some(hasLeadingZero) ? [] : read(pieces);
  if (isWhole && apart.length > 0) return apart;
  const paired = plain.includes('.')
    ? []
    : [0, pieces.length % 2].flatMap((lone) => read(inPairs(pieces, lone)));
  return distinct([...paired, ...asOne, ...apart]);
}

const hasLeadingZero = (field: string): boolean => /^0\d/.test(field);

/** One writer keeps to one habit: the doubtful marks of a list all set off decimals, or all thousands. */
function readEach(fields: readonly string[], shown?: readonly number[]): Reading[] {
  const each = fields.map((field) => readNumber(field, { shown }));
  if (each.some((readings) => readings.length === 0)) return [];
  const decimals = { values: each.flatMap(([first]) => first.values) };
  const doubtful = each.filter((readings) => readings.length > 1);
  if (doubtful.length === 0) return [decimals];
  const thousands = {
    values: each.flatMap(([first, second = first]) => second.values),
    isUnlikely: doubtful.every(([, second]) => second.isUnlikely),
  };
  return [decimals, thousands];
}

/** Joins every two pieces by a decimal comma, after the first `lone` ones. */
function inPairs(pieces: readonly string[], lone: number): string[] {
  const fields = pieces.slice(0, lone);
  for (let n = lone; n < pieces.length; n += 2) fields.push(pieces.slice(n, n + 2).join(','));
  return fields;
}

function distinct(readings: readonly Reading[]): Reading[] {
  return [...new Map(readings.map((reading) => [reading.values.join(), reading])).values()];
}
