/** Whether a field takes what was typed, asks about it, or refuses it. */
import type { Reading } from './read.ts';

export interface Rules {
  readonly unit?: string;
  /** What lies outside `min` and `max` is refused. */
  readonly min?: number;
  readonly max?: number;
  /** Zero is refused too. */
  readonly positive?: boolean;
  readonly only?: 'whole' | 'odd';
  /** What lies outside this range is taken only once the operator confirms it. */
  readonly usual?: readonly [low: number, high: number];
  /** How many numbers there must be, if that is fixed. */
  readonly count?: number;
}

export interface Objection {
  readonly kind: 'refused' | 'ambiguous' | 'unusual';
  readonly message: string;
  /** What the operator may choose to use. */
  readonly choices: readonly (readonly number[])[];
}

export type Verdict = { readonly kind: 'taken'; readonly values: readonly number[] } | Objection;

/** Numbers with their unit, for a message. */
export function spoken(values: readonly number[], unit?: string): string {
  return withUnit(values.map(signed).join('; '), unit);
}

const signed = (value: number): string => String(value).replace(/^-/, '−');
const withUnit = (text: string, unit = ''): string =>
  unit === '×' ? text + unit : `${text}\u00a0${unit}`.trim();

/** @param inUse the field's present numbers, which are not queried a second time */
export function judge(readings: readonly Reading[], rules: Rules, inUse: readonly number[] = []): Verdict {
  const { unit, count, usual: [low, high] = [-Infinity, Infinity] } = rules;
  const isUsual = (value: number): boolean => (value >= low && value <= high) || inUse.includes(value);
  const faultOf = (values: readonly number[]): string | undefined =>
    values.map((value) => brokenRule(value, rules)).find(Boolean);

  const meanings = readings
    .filter(({ values }) => values.length === (count ?? values.length))
    .filter(({ values, isUnlikely }) => !isUnlikely || (!faultOf(values) && values.every(isUsual)))
    .map(({ values }) => values);
  if (meanings.length === 0) return refused(expectation(count));

  const choices = meanings.filter((values) => !faultOf(values));
  const fault = meanings.map(faultOf).find(Boolean);
  if (fault && choices.length === 0) return refused(fault);
  if (meanings.length > 1) {
    const question = `This can mean ${meanings.map((values) => spoken(values, unit)).join(' or ')}.`;
    return { kind: 'ambiguous', message: `${question} ${fault ?? 'Which is it?'}`, choices };
  }

  const [values] = choices;
  if (values.every(isUsual)) return { kind: 'taken', values };
  const unusual = spoken(
    values.filter((value) => !isUsual(value)),
    unit,
  );
  const message = `${unusual} is outside the usual range, ${signed(low)} to ${spoken([high], unit)}. Use it anyway?`;
  return { kind: 'unusual', message, choices };
}

const refused = (message: string): Objection => ({ kind: 'refused', message, choices: [] });

function expectation(count?: number): string {
  if (count === 1) return 'This is not a number.';
  return `Give ${count === undefined ? '' : `${count} `}numbers, with semicolons or spaces between them.`;
}

function brokenRule(value: number, { unit, min, max, positive, only }: Rules): string | undefined {
  if (positive && value <= 0) return 'It must be more than 0.';
  if (min !== undefined && value < min) return `It must be at least ${spoken([min], unit)}.`;
  if (max !== undefined && value > max) return `It must be at most ${spoken([max], unit)}.`;
  if (only === 'whole' && !Number.isSafeInteger(value)) return 'It must be a whole number.';
  if (only === 'odd' && Math.abs(value % 2) !== 1) return 'It must be an odd whole number.';
  return undefined;
}
