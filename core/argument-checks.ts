/**
 * What the type checker would have said, for callers in plain JavaScript. The build describes each export's parameters
 * from their types, and wraps it with `checked`.
 */
import { InputError } from './errors.ts';

export interface Member {
  readonly name: string;
  /** A position in the table of types. */
  readonly type: number;
  readonly isOptional: boolean;
}

export type Expected =
  | { readonly kind: 'anything' | 'number' | 'string' | 'boolean' | 'function' | 'numbers' }
  | { readonly kind: 'choice'; readonly values: readonly unknown[] }
  | { readonly kind: 'list'; readonly of: number; readonly length?: number }
  | { readonly kind: 'object'; readonly members: readonly Member[] }
  | { readonly kind: 'either'; readonly types: readonly number[] };

interface Fault {
  /** From the argument's name down, such as `.mask.shape[2]`. */
  readonly path: string;
  readonly wanted: readonly Expected[];
  readonly found: unknown;
  /** Something is missing that would make the call fail if it were needed. The call is tried all the same. */
  readonly isHarmless?: boolean;
}

/** Of a long list, only the start is looked at. */
const LOOKED_AT = 16;

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value);

function isOfKind(expected: Expected, value: unknown): boolean {
  switch (expected.kind) {
    case 'anything':
    case 'either':
      return true;
    case 'choice':
      return expected.values.includes(value);
    case 'numbers':
      return isList(value);
    case 'list':
      return isList(value) && value.length === (expected.length ?? value.length);
    default:
      return typeof value === expected.kind;
  }
}

/** Arithmetic goes on without a number, and a branch without its choice: neither would fail by itself. */
const goesUnnoticed = ({ kind }: Expected): boolean => kind === 'number' || kind === 'choice';

/** The first fault that is not harmless, or else the first. @param depth 0 for an argument, 1 for its members */
function faultIn(types: readonly Expected[], type: number, found: unknown, depth: number): Fault | undefined {
  const expected = types[type];
  if (expected.kind === 'anything') return undefined;
  if (found === undefined || found === null) {
    const isHarmless = depth === 0 ? expected.kind === 'function' : depth > 1 || !goesUnnoticed(expected);
    const wanted = expected.kind === 'either' ? expected.types.map((one) => types[one]) : [expected];
    return { path: '', wanted, found, isHarmless };
  }
  if (!isOfKind(expected, found)) return { path: '', wanted: [expected], found };
  if (expected.kind === 'object')
    return faultAmong(types, expected.members, (name) => (found as Record<string, unknown>)[name], depth + 1);
  if (expected.kind === 'either')
    return nearestOf(expected.types.map((one) => faultIn(types, one, found, depth)));
  if (expected.kind !== 'list' || !isList(found)) return undefined;
  let first: Fault | undefined;
  for (let n = 0; n < Math.min(found.length, LOOKED_AT) && (!first || first.isHarmless); n++)
    first = worseOf(first, faultIn(types, expected.of, found[n], depth + 1), n);
  return first;
}

function faultAmong(
  types: readonly Expected[],
  members: readonly Member[],
  valueOf: (name: string, position: number) => unknown,
  depth: number,
): Fault | undefined {
  let first: Fault | undefined;
  for (let n = 0; n < members.length && (!first || first.isHarmless); n++) {
    const { name, type, isOptional } = members[n];
    const found = valueOf(name, n);
    // Code that gives an option a default does so for `undefined` alone.
    if (isOptional && found === null)
      first ??= { path: `.${name}`, wanted: [types[type]], found, isHarmless: true };
    else if (!isOptional || found !== undefined)
      first = worseOf(first, faultIn(types, type, found, depth), name);
  }
  return first;
}

function worseOf(
  earlier: Fault | undefined,
  next: Fault | undefined,
  step: string | number,
): Fault | undefined {
  if (!next || (earlier && next.isHarmless)) return earlier;
  return { ...next, path: (typeof step === 'number' ? `[${step}]` : `.${step}`) + next.path };
}

/** Of the faults by each alternative, that of the one which was most likely meant. */
function nearestOf(faults: readonly (Fault | undefined)[]): Fault | undefined {
  if (!faults.every((fault) => fault !== undefined)) return undefined;
  const rank = ({ isHarmless, path, wanted }: Fault): number =>
    isHarmless ? 3 : path === '' ? 0 : wanted[0].kind === 'choice' ? 1 : 2;
  const nearest = faults.reduce((best, fault) => (rank(fault) > rank(best) ? fault : best));
  return { ...nearest, wanted: faults.flatMap(({ path, wanted }) => (path === nearest.path ? wanted : [])) };
}

function wantedInWords(expected: Expected): string[] {
  switch (expected.kind) {
    case 'choice':
      return expected.values.map((value) => JSON.stringify(value));
    case 'numbers':
      return ['a typed array'];
    case 'list':
      return [expected.length === undefined ? 'a list' : `a list of ${expected.length}`];
    case 'object': {
      const names = expected.members.flatMap(({ name, isOptional }) => (isOptional ? [] : name));
      return [names.length > 0 ? `an object { ${names.slice(0, 8).join(', ')} }` : 'an object'];
    }
    case 'anything':
    case 'either':
      return ['another value'];
    default:
      return [`a ${expected.kind}`];
  }
}

function foundInWords(found: unknown): string {
  if (found === undefined) return 'is missing';
  if (isList(found)) return `is a list of ${found.length}`;
  if (found instanceof Promise) return 'is a promise that has not been awaited';
  if (typeof found === 'function') return 'is a function';
  return typeof found === 'object' && found !== null
    ? 'is an object'
    : `is ${JSON.stringify(found)?.slice(0, 60) ?? typeof found}`;
}

function errorOf(name: string, { path, wanted, found }: Fault, cause?: unknown): InputError {
  const choices = [...new Set(wanted.flatMap(wantedInWords))].join(' or ');
  return new InputError(
    `${name}: ${path.slice(1)} ${foundInWords(typeof found === 'bigint' ? `${found}n` : found)}. Give ${choices}.`,
    { cause },
  );
}

export interface Signature {
  readonly name: string;
  readonly parameters: readonly Member[];
  readonly isAsync: boolean;
}

/** The same function, which names a wrong or missing argument in an `InputError`. */
export function checked(
  work: (...args: unknown[]) => unknown,
  { name, parameters, isAsync }: Signature,
  types: readonly Expected[],
): (...args: unknown[]) => unknown {
  const wrapped = (...args: unknown[]): unknown => {
    const fault = faultAmong(types, parameters, (_, position) => args[position], 0);
    if (!fault) return work(...args);
    const blame = (error?: unknown): never => {
      throw error instanceof InputError ? error : errorOf(name, fault, error);
    };
    const attempt = (): unknown => (fault.isHarmless ? work(...args) : blame());
    if (isAsync) return new Promise((resolve) => resolve(attempt())).catch(blame);
    try {
      return attempt();
    } catch (error) {
      return blame(error);
    }
  };
  return Object.defineProperties(wrapped, { name: { value: name }, length: { value: work.length } });
}
