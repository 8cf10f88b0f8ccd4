/** Parsers for the values of flags. Each refuses with a message that the command's usage error completes. */
import { InvalidArgumentError, Option } from 'commander';
import { parseNumber } from '../formats/text.ts';
import { unique } from '../lists.ts';

export function numberFrom(min: number, max = Infinity): (text: string) => number {
  return (text) => {
    const value = parseNumber(text);
    if (value !== undefined && value >= min && value <= max) return value;
    throw new InvalidArgumentError(
      max < Infinity ? `Give a number from ${min} to ${max}.` : `Give a number, ${min} or more.`,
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
