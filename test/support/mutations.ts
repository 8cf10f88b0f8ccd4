import { createContext, Script } from 'node:vm';
import fc from 'fast-check';
import { InputError } from '../../core/errors.ts';

/** MUTATION_RUNS=20000 searches longer. */
export const RUNS = Number(process.env.MUTATION_RUNS ?? 150);

const WORDS = [
  '00000000',
  'ffffffff',
  'ffffff7f',
  '00000080',
  'ff7f',
  '0080',
  '0000c07f',
  '0000807f',
  '01',
  'feff00e0',
];
const TOKENS = [
  ...'"\\{}[],:;#\t\n\0-.*(',
  'null',
  '1e999',
  '__proto__',
  '9'.repeat(30),
  '\ufeff',
  'NaN',
  '//',
  '/*',
];
const PIECES = [...WORDS.map((hex) => Buffer.from(hex, 'hex')), ...TOKENS.map((text) => Buffer.from(text))];

const EDITS = {
  overwrite: (bytes, at, piece) =>
    Buffer.concat([bytes.subarray(0, at), piece, bytes.subarray(at + piece.length)]),
  insert: (bytes, at, piece) => Buffer.concat([bytes.subarray(0, at), piece, bytes.subarray(at)]),
  remove: (bytes, at, _, length) => Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + length)]),
  repeat: (bytes, at, _, length) => Buffer.concat([bytes.subarray(0, at + length), bytes.subarray(at)]),
  cut: (bytes, at) => bytes.subarray(0, at),
};

/** A file with up to four edits, most of which keep its length. */
export function damaged(file) {
  const edit = fc.tuple(
    fc.oneof(
      { arbitrary: fc.constant('overwrite'), weight: 2 },
      { arbitrary: fc.constantFrom(...Object.keys(EDITS)), weight: 1 },
    ),
    fc.noBias(fc.nat(file.length - 1)),
    fc.oneof(fc.constantFrom(...PIECES), fc.uint8Array({ minLength: 1, maxLength: 2 })),
    fc.integer({ min: 1, max: 40 }),
  );
  return fc
    .array(edit, { minLength: 1, maxLength: 4 })
    .map((edits) => edits.reduce((bytes, [kind, ...how]) => EDITS[kind](bytes, ...how), Buffer.from(file)));
}

const STRANGERS = [
  null,
  true,
  -1,
  0.5,
  1e300,
  '',
  'constructor',
  '([',
  [],
  [[]],
  [null],
  {},
  { toString: 1 },
  [{ toString: 1 }],
];

/** Valid JSON with one value, at any depth, of another kind. */
export function retyped(text) {
  let count = 0;
  JSON.parse(text, (_, value) => (count++, value));
  return fc.tuple(fc.noBias(fc.nat(count - 1)), fc.constantFrom(...STRANGERS)).map(([wanted, stranger]) => {
    let index = 0;
    return Buffer.from(
      JSON.stringify(JSON.parse(text, (_, value) => (index++ === wanted ? stranger : value))),
    );
  });
}

const [call, context] = [new Script('work()'), createContext({})];

/** 'value', 'refusal', or the error that a user would see as a crash. A test's own timeout cannot stop a busy loop. */
export function outcomeOf(work) {
  try {
    call.runInContext(Object.assign(context, { work }), { timeout: 10_000 });
    return 'value';
  } catch (error) {
    return error instanceof InputError ? 'refusal' : error.stack;
  }
}
