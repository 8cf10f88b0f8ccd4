/** A dcm2bids configuration, with the keys of version 3 or of the versions before it. */
import { InputError, messageOf } from '../errors.ts';
import type { Sidecar } from './sidecar.ts';
import { asNumber, asText, isJsonObject, type JsonObject, lookUp, parseJsonObject } from './text.ts';

export interface BidsDescription {
  /** `<datatype>/[<entities>_]<suffix>` */
  readonly name: string;
  readonly id?: string;
  readonly sidecarChanges: Sidecar;
  /** Other descriptions, by id or by position. */
  readonly intendedFor: readonly unknown[];
  matches(sidecar: Sidecar): boolean;
}

export interface BidsConfig {
  readonly descriptions: readonly BidsDescription[];
  readonly warnings: readonly string[];
}

/** The engine compiles a pattern only on its first use, and fails there if it is very long. */
const LONGEST_PATTERN = 5000;

const simplified = (key: string): string => key.replace(/[_\s]/g, '').toLowerCase();

/** The value under any of some keys, whether written in snake case or camel case. */
function setting(object: JsonObject, ...keys: string[]): unknown {
  return Object.entries(object).find(([key]) => keys.map(simplified).includes(simplified(key)))?.[1];
}

/** A value as Python prints it, which is what dcm2bids matches. */
function printed(value: unknown): string {
  return typeof value === 'boolean' ? (value ? 'True' : 'False') : asText(value ?? '').normalize();
}

function wildcardSource(pattern: string): string {
  const source = pattern
    .replace(/\*+/g, '*')
    .replace(/\[(!?)([^\]]+)\]|[^\w]/g, (token, negated: string, set?: string) => {
      if (set !== undefined) return `[${negated && '^'}${set.replace(/[\\^]/g, '\\$&')}]`;
      return token === '*' ? '.*' : token === '?' ? '.' : `\\${token}`;
    });
  return `${source}$`;
}

const COMPARISONS: Readonly<
  Record<string, ((value: number, low: number, high: number) => boolean) | undefined>
> = {
  gt: (value, bound) => value > bound,
  ge: (value, bound) => value >= bound,
  lt: (value, bound) => value < bound,
  le: (value, bound) => value <= bound,
  btw: (value, low, high) => value > low && value < high,
  btwe: (value, low, high) => value >= low && value <= high,
};

type Test = (value: unknown) => boolean;

function testFor(criterion: unknown, compile: (pattern: string) => RegExp): Test {
  if (Array.isArray(criterion)) {
    const tests = criterion.map((entry) => testFor(entry, compile));
    return (value) =>
      Array.isArray(value) && value.length === tests.length && tests.every((test, n) => test(value[n]));
  }
  if (!isJsonObject(criterion)) {
    const pattern = compile(printed(criterion));
    return (value) => !Array.isArray(value) && pattern.test(printed(value));
  }
  const tests = Object.entries(criterion).map(([typed, operand]): Test => {
    const operator = simplified(typed);
    const operands = [operand].flat();
    if (operator === 'any') {
      const options = operands.map((option) => testFor(option, compile));
      return (value) => options.some((test) => test(value));
    }
    const compare = Object.hasOwn(COMPARISONS, operator) ? COMPARISONS[operator] : undefined;
    if (!compare) throw new Error(`"${operator}" is not one of any, ${Object.keys(COMPARISONS).join(', ')}`);
    const [low = NaN, high = NaN] = operands.map(asNumber);
    if (Number.isNaN(operator.startsWith('btw') ? low + high : low))
      throw new Error(`"${operator}" compares with numbers, and has ${asText(operand)}`);
    return (value) => compare(asNumber(value) ?? NaN, low, high);
  });
  return (value) => tests.every((test) => test(value));
}

export function parseBidsConfig(bytes: Uint8Array, fileName: string): BidsConfig {
  const file = parseJsonObject(bytes, fileName);
  const entries = setting(file, 'descriptions');
  if (!Array.isArray(entries) || !entries.every(isJsonObject))
    throw new InputError(
      `${fileName} has no list of "descriptions", so it is not a dcm2bids configuration. Choose another file.`,
    );
  const isRegular = printed(setting(file, 'search_method')).toLowerCase() === 're';
  const ignoresCase = /^false$/i.test(printed(setting(file, 'case_sensitive')));
  const compile = (pattern: string): RegExp => {
    if (pattern.length > LONGEST_PATTERN) throw new Error(`a pattern has over ${LONGEST_PATTERN} characters`);
    // Python writes the flag for any letter case into the pattern, and names its groups with a P.
    const source = isRegular
      ? pattern.replace('(?i)', '').replaceAll('(?P<', '(?<')
      : wildcardSource(pattern);
    return new RegExp(`^(?:${source})`, ignoresCase || (isRegular && pattern.includes('(?i)')) ? 'is' : 's');
  };

  const descriptions = entries.map((entry, index): BidsDescription => {
    try {
      const criteria = setting(entry, 'criteria');
      if (!isJsonObject(criteria)) throw new Error('it has no criteria');
      const tests = Object.entries(criteria).map(
        ([key, criterion]) => [key, testFor(criterion, compile)] as const,
      );
      const changes = setting(entry, 'sidecar_changes');
      const sidecarChanges = isJsonObject(changes) ? changes : {};
      return {
        name: nameOf(entry),
        id: printed(setting(entry, 'id')) || undefined,
        sidecarChanges: Object.fromEntries(
          Object.entries(sidecarChanges).filter(([key]) => simplified(key) !== 'intendedfor'),
        ),
        intendedFor: [setting(entry, 'IntendedFor') ?? setting(sidecarChanges, 'IntendedFor') ?? []].flat(),
        matches: (sidecar) => tests.every(([key, test]) => test(lookUp(sidecar, key.trim()))),
      };
    } catch (error) {
      throw new InputError(
        `Description ${index + 1} of ${fileName} cannot be used: ${messageOf(error)}. Correct it.`,
      );
    }
  });
  const unused = ['extractors', 'post_op', 'defaceTpl', 'dup_method', 'compKeys', 'dcm2niixOptions'].filter(
    (key) => setting(file, key) !== undefined,
  );
  return {
    descriptions,
    warnings: unused.map((key) => `"${key}" in ${fileName} is not supported, and has no effect.`),
  };
}

function nameOf(entry: JsonObject): string {
  const [datatype, suffix] = [setting(entry, 'datatype'), setting(entry, 'suffix', 'modalityLabel')].map(
    printed,
  );
  if (!datatype || !suffix) throw new Error('it needs a datatype and a suffix');
  const entities = [setting(entry, 'custom_entities', 'customLabels') ?? []]
    .flat()
    .flatMap((text) => printed(text).split('_'));
  const parts = [...entities.filter(Boolean), suffix.replace(/^_/, '')];
  const stray = [datatype, ...parts].find((part) => !/^[\w+-]+$/.test(part));
  if (stray !== undefined) throw new Error(`"${stray}" cannot be part of a BIDS name`);
  return `${datatype}/${parts.join('_')}`;
}
