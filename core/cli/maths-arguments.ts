/** `sct_maths` has long flags with one dash, whose order matters, so its arguments are read here and not by commander. */
import { InvalidArgumentError } from 'commander';
import { TYPE_NAMES, type TypeName } from '../formats/nifti-types.ts';
import { parseNumber } from '../formats/text.ts';
import { type Vec3, vec3 } from '../image/affine.ts';
import type { Operand } from '../maths/arithmetic.ts';
import type { Footprint } from '../maths/filters.ts';
import type { MathsOperation } from '../maths/operations.ts';
import { integerFrom, numberFrom, numberList } from './flags.ts';
import { suggestion } from './mistyped-flags.ts';

export interface MathsRequest {
  readonly input: string;
  readonly output: string;
  /** @param read gives the image at a path */
  operations(read: (path: string) => Operand): MathsOperation[];
  readonly comparison?: { readonly measure: 'mi' | 'minorm' | 'corr'; readonly path: string };
  readonly type?: TypeName;
  readonly volumewise: boolean;
  readonly isQuiet: boolean;
  readonly timeProfile?: string;
  readonly memoryFolder?: string;
}

interface Flag {
  readonly name: string;
  readonly values: string[];
}

const SETTINGS = ['i', 'o', 'shape', 'dim', 'type', 'volumewise', 'v', 'profile-time', 'trace-memory'];
const MEASURES = ['mi', 'minorm', 'corr'] as const;
const OPERATIONS = [
  ...['add', 'sub', 'mul', 'div', 'mean', 'rms', 'std', 'slicewise-mean', 'symmetrize', 'bin', 'thr', 'uthr'],
  ...['percent', 'otsu', 'adap', 'otsu-median', 'dilate', 'erode', 'smooth', 'laplacian', 'denoise'],
];
const FLAGS = [...SETTINGS, ...OPERATIONS, ...MEASURES].map((name) => `-${name}`);

function refuse(message: string): never {
  throw new InvalidArgumentError(message);
}

function flagsIn(args: readonly string[]): Flag[] {
  const flags: Flag[] = [];
  for (const arg of args) {
    const [, flag, value] = /^((?:--?|[\u2013\u2014])[a-z][\w-]*)(?:=(.*))?$/i.exec(arg) ?? [];
    if (flag && !FLAGS.includes(flag)) refuse(`there is no flag ${flag}.${suggestion(flag, FLAGS)}`);
    if (flag) flags.push({ name: flag.slice(1), values: value === undefined ? [] : [value] });
    else (flags.at(-1) ?? refuse(`"${arg}" follows no flag.`)).values.push(arg);
  }
  return flags;
}

/** A flag's one value, read by a parser whose complaint then names the flag. */
function valueOf<Value>({ name, values }: Flag, parse: (text: string) => Value): Value {
  if (values.length !== 1) refuse(`-${name} takes one value, and has ${values.length}.`);
  try {
    return parse(values[0]);
  } catch (error) {
    throw error instanceof InvalidArgumentError
      ? refuse(`-${name} ${values[0]} is invalid. ${error.message}`)
      : error;
  }
}

const oneOf =
  <Word extends string>(words: readonly Word[]) =>
  (text: string): Word =>
    words.find((word) => word === text.toLowerCase()) ?? refuse(`Choose from ${words.join(', ')}.`);

function pair(text: string): number[] {
  const numbers = numberList(text);
  return numbers.length === 2 && Number.isInteger(numbers[0]) && numbers[0] > 0
    ? numbers
    : refuse('Give a whole number above 0, a comma, and a second number.');
}

function perAxis(numbers: readonly number[]): Vec3 {
  if (numbers.length !== 1 && numbers.length !== 3) refuse('Give one value, or one for each of three axes.');
  return numbers.some((number) => number < 0)
    ? refuse('None can be negative.')
    : vec3((axis) => numbers[axis % numbers.length]);
}

function footprintOf(text: string, shape = 'ball', dim?: string): Footprint {
  const isFlat = ['disk', 'square'].includes(shape);
  if (isFlat !== (dim !== undefined))
    refuse(
      isFlat
        ? `A ${shape} needs -dim, the axis that it lies across.`
        : `-dim goes with a disk or a square, not a ${shape}.`,
    );
  const numbers = text.split('x').map(integerFrom(0));
  const sizes = perAxis(isFlat && numbers.length === 2 ? numbers.toSpliced(Number(dim), 0, 0) : numbers);
  return {
    sizes: vec3((axis) => (axis === Number(dim) ? 0 : sizes[axis])),
    isBall: ['ball', 'disk'].includes(shape),
  };
}

function denoising(text: string): MathsOperation {
  if (!/^(1|[pb]=\d+(,[pb]=\d+)?)$/.test(text)) refuse('Give 1 for the defaults, or radii such as p=1,b=5.');
  return {
    name: 'denoise',
    patchRadius: Number(/p=(\d+)/.exec(text)?.[1] ?? 1),
    blockRadius: Number(/b=(\d+)/.exec(text)?.[1] ?? 5),
  };
}

function operationOf(
  flag: Flag,
  footprint: (text: string) => Footprint,
): (read: (path: string) => Operand) => MathsOperation {
  const { name, values } = flag;
  const fixed = (operation: MathsOperation) => () => operation;
  switch (name) {
    case 'add':
    case 'sub':
    case 'mul':
    case 'div':
      if (values.length === 0 && ['sub', 'div'].includes(name))
        refuse(`-${name} needs a number or an image.`);
      return (read) => ({ name, operands: values.map((text) => parseNumber(text) ?? read(text)) });
    case 'mean':
    case 'rms':
    case 'std':
      return fixed({ name, axis: 'xyzt'.indexOf(valueOf(flag, oneOf([...'xyzt']))) });
    case 'slicewise-mean':
    case 'symmetrize':
      return fixed({ name, axis: Number(valueOf(flag, oneOf([...'012']))) });
    case 'bin':
    case 'thr':
    case 'uthr':
      return fixed({ name, value: valueOf(flag, (text) => parseNumber(text) ?? refuse('Give a number.')) });
    case 'percent':
    case 'otsu':
      return fixed({ name, value: valueOf(flag, name === 'otsu' ? integerFrom(2) : numberFrom(0, 100)) });
    case 'adap':
    case 'otsu-median': {
      const [first, second] = valueOf(flag, pair);
      return fixed(
        name === 'adap' ? { name, block: first, offset: second } : { name, radius: first, passes: second },
      );
    }
    case 'dilate':
    case 'erode':
      return fixed({ name, footprint: valueOf(flag, footprint) });
    case 'smooth':
    case 'laplacian': {
      const sigmasMm = valueOf(flag, (text) => perAxis(numberList(text)));
      return name === 'laplacian' && sigmasMm.includes(0)
        ? refuse('-laplacian needs a σ above 0 on every axis.')
        : fixed({ name, sigmasMm });
    }
    case 'denoise':
      return fixed(valueOf(flag, denoising));
    default:
      return refuse(`-${name} gives a number, and so must come last.`);
  }
}

export function parseMathsArguments(args: readonly string[]): MathsRequest {
  const flags = flagsIn(args);
  const named = (name: string): Flag[] => flags.filter((flag) => flag.name === name);
  const all = <Value>(name: string, parse: (text: string) => Value): Value[] =>
    named(name).map((flag) => valueOf(flag, parse));
  const path = (name: string): string => all(name, String).at(-1) ?? refuse(`-${name} is required.`);
  const optional = (name: string, byDefault: string): string | undefined =>
    named(name)
      .map(({ values }) => values.at(0) ?? byDefault)
      .at(-1);

  const steps = flags.filter(({ name }) => !SETTINGS.includes(name));
  const last = steps.at(-1) ?? refuse('there is nothing to do. Give at least one operation.');
  const measure = MEASURES.find((name) => name === last.name);
  // One shape or axis serves the whole run. Several are taken in turn.
  const [shapes, dims] = [
    all('shape', oneOf(['square', 'cube', 'disk', 'ball'])),
    all('dim', oneOf([...'012'])),
  ];
  const hasFlat = shapes.some((shape) => ['disk', 'square'].includes(shape));
  const footprint = (text: string): Footprint => {
    const shape = shapes.length > 1 ? shapes.shift() : shapes.at(0);
    const takesDim = !hasFlat || shape === 'disk' || shape === 'square';
    return footprintOf(text, shape, !takesDim ? undefined : dims.length > 1 ? dims.shift() : dims.at(0));
  };
  const makers = steps.slice(0, measure ? -1 : undefined).map((flag) => operationOf(flag, footprint));
  return {
    input: path('i'),
    output: path('o'),
    operations: (read) => makers.map((make) => make(read)),
    comparison: measure && { measure, path: valueOf(last, String) },
    type: all('type', oneOf(TYPE_NAMES)).at(-1),
    volumewise: all('volumewise', oneOf(['0', '1'])).at(-1) === '1',
    isQuiet: all('v', oneOf([...'012'])).at(-1) === '0',
    timeProfile: optional('profile-time', 'time_profiling_results.txt'),
    memoryFolder: optional('trace-memory', '.'),
  };
}
