/** Parsers for the values of flags. Each refuses with a message that the command's usage error completes. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../errors.ts';
import { parseNumber } from '../formats/text.ts';
import { type Vec3, vec3 } from '../image/affine.ts';
import { unique } from '../lists.ts';

export function numberFrom(min: number, max = Infinity): (text: string) => number {
  return (text) => {
    const value = parseNumber(text);
    if (value !== undefined && value >= min && value <= max) return value;
    throw new InvalidArgumentError(
      max < Infinity
        ? `Give a number from ${min} to ${max}.`
        : `Give a number${min > -Infinity ? `, ${min} or more` : ''}.`,
    );
  };
}

export function integerFrom(min: number): (text: string) => number {
  return (text) => {
    if (/^\s*[+-]?\d+\s*$/.test(text) && Number(text) >= min) return Number(text);
    throw new InvalidArgumentError(`Give a whole number, ${min} or more.`);
  };
}

/** Whole numbers between commas, sorted. */
export function indexList(text: string): number[] {
  const fields = text
    .split(',')
    .map((field) => field.trim())
    .filter(Boolean);
  if (fields.length === 0 || !fields.every((field) => /^\d+$/.test(field)))
    throw new InvalidArgumentError('Give whole numbers between commas, such as 0,1,2.');
  const indices = fields.map(Number).sort((a, b) => a - b);
  if (unique(indices).length < indices.length) throw new InvalidArgumentError('Give each number once.');
  return indices;
}

export function orderList(text: string): number[] {
  const orders = ['-1', 'none'].includes(text.trim().toLowerCase()) ? [] : indexList(text);
  if (orders.some((order) => order > 3))
    throw new InvalidArgumentError('The orders are 0, 1, 2 and 3; -1 is none.');
  return orders;
}

/** A flag that takes one of some words, in any letter case. */
export function choice(
  flags: string,
  description: string,
  choices: readonly string[],
  aliases: Readonly<Record<string, string>> = {},
): Option {
  return new Option(flags, description).choices(choices).argParser((text: string) => {
    const word = new Map(Object.entries(aliases)).get(text.toLowerCase()) ?? text.toLowerCase();
    const found = choices.find((candidate) => candidate.toLowerCase() === word);
    if (found === undefined) throw new InvalidArgumentError(`Choose from ${choices.join(', ')}.`);
    return found;
  });
}

export function verbosity(): Option {
  return choice('-v, --verbose <level>', 'how much to tell', ['info', 'debug']).default('info');
}

export function positiveNumber(text: string): number {
  const value = parseNumber(text);
  if (value !== undefined && value > 0) return value;
  throw new InvalidArgumentError('Give a number above 0.');
}

/** Numbers between commas; or between semicolons or spaces, which leaves the comma free for decimals. */
export function numberList(text: string): number[] {
  const numbers = text
    .trim()
    .split(/[;\s]/.test(text.trim()) ? /\s*;\s*|,?\s+/ : ',')
    .map(parseNumber);
  if (numbers.every((number) => number !== undefined)) return numbers;
  throw new InvalidArgumentError('Give numbers between commas, such as 2.46,4.92.');
}

/** Gathers points, each given as x,y,z. One argument may hold several, with spaces between them. */
export function pointList(text: string, earlier: readonly Vec3[] = []): Vec3[] {
  const points = text
    .trim()
    .split(/\s+/)
    .map((point) => numberList(point.replace(/[()]/g, '')));
  if (points.every((point) => point.length === 3))
    return [...earlier, ...points.map((point) => vec3((axis) => point[axis]))];
  throw new InvalidArgumentError('Give each point as x,y,z.');
}

/** A flag that is followed by true or false, as in Shimming Toolbox. */
export function switchFlag(flag: string, description: string, byDefault: boolean): Option {
  return new Option(`${flag} <true|false>`, description).default(byDefault).argParser((text: string) => {
    if (/^(1|0|t(rue)?|f(alse)?|y(es)?|no?|on|off)$/i.test(text)) return /^([1ty]|on)/i.test(text);
    throw new InvalidArgumentError('Give true or false.');
  });
}

export function dcm2niixFlag(): Option {
  return new Option('--dcm2niix <program>', 'a native dcm2niix to use in place of the bundled one').env(
    'SHIMDESK_DCM2NIIX',
  );
}

export const anyNumber = (text: string): number => numberFrom(-Infinity)(text);

/** Gathers the numbers of a flag that takes several. */
export const moreNumbers = (text: string, earlier: number[] = []): number[] => [...earlier, anyNumber(text)];

/** @param counts how many numbers each of some flags takes */
export function checkCounts(command: Command, counts: Readonly<Record<string, number>>): void {
  for (const [flag, count] of Object.entries(counts)) {
    const given = command.getOptionValue(flag) as number[] | undefined;
    if (given && given.length !== count)
      command.error(`error: --${flag} takes ${count} numbers, and has ${given.length}.`);
  }
}

export function strictFlag(): Option {
  return new Option('--strict', 'on a stop notice, write nothing and exit with 3');
}

/** A reader whose refusals are usage errors. */
export function asArgument<Value>(parse: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw error instanceof InputError ? new InvalidArgumentError(error.message) : error;
    }
  };
}
