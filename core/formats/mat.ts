/** The numeric variables of a MATLAB level 5 file, which is what `save -v6` and `-v7` write. */
import { InputError } from '../errors.ts';
import { product } from '../lists.ts';
import { unpackStart, unpackWithin } from './deflate.ts';
import { checkLimit } from './input-limits.ts';

/** The first index runs fastest. */
export interface MatArray {
  readonly dims: readonly number[];
  readonly real: Float64Array;
  readonly imaginary?: Float64Array;
}

interface Element {
  readonly type: number;
  readonly data: Uint8Array;
}

const HEADER_BYTES = 128;
const TAG_BYTES = 8;
const [MATRIX, COMPRESSED] = [14, 15];
/** The classes from double to uint64. Below them are cells, structures, objects, text and sparse arrays. */
const NUMERIC_CLASSES = { first: 6, last: 15 };
const COMPLEX_FLAG = 0x800;

type Getter = Extract<keyof DataView, `get${string}`>;
const NUMBER_TYPES: Readonly<Record<number, readonly [bytes: number, Getter] | undefined>> = {
  1: [1, 'getInt8'],
  2: [1, 'getUint8'],
  3: [2, 'getInt16'],
  4: [2, 'getUint16'],
  5: [4, 'getInt32'],
  6: [4, 'getUint32'],
  7: [4, 'getFloat32'],
  9: [8, 'getFloat64'],
  12: [8, 'getBigInt64'],
  13: [8, 'getBigUint64'],
};

const viewOf = ({ buffer, byteOffset, byteLength }: Uint8Array): DataView =>
  new DataView(buffer, byteOffset, byteLength);

export function parseMatFile(bytes: Uint8Array, fileName: string): Map<string, MatArray> {
  const header = Buffer.from(bytes.subarray(0, HEADER_BYTES)).toString('latin1');
  if (/^(MATLAB 7\.3|\x89HDF)/.test(header))
    throw new InputError(
      `${fileName} is a MAT v7.3 (HDF5) file, which is not read. Save it from MATLAB with -v7.`,
    );
  const damaged = new InputError(`${fileName} is cut off or damaged. Copy it again.`);
  const order = header.slice(126);
  if (order !== 'IM' && order !== 'MI')
    throw header.startsWith('MATLAB') || header === ''
      ? damaged
      : new InputError(`${fileName} is not a MAT v5 file. Choose another, or save it from MATLAB with -v7.`);
  const isLittle = order === 'IM';

  function* elementsOf(stream: Uint8Array): Generator<Element> {
    const view = viewOf(stream);
    for (let at = 0; at < stream.length;) {
      if (at + 8 > stream.length) throw damaged;
      // An element of up to four bytes shares one word between its length and its type.
      const tag = view.getUint32(at, isLittle);
      const [start, length] = tag >>> 16 ? [at + 4, tag >>> 16] : [at + 8, view.getUint32(at + 4, isLittle)];
      if (start + length > stream.length) throw damaged;
      const element = { type: tag & 0xffff, data: stream.subarray(start, start + length) };
      yield element;
      at = element.type === COMPRESSED ? start + length : at + 8 * Math.ceil((start + length - at) / 8);
    }
  }

  let unpackedBytes = 0;
  /** A compressed element holds one plain one, whose tag tells the size before the rest is unpacked. */
  function unpacked({ data }: Element): Element {
    const start = unpackStart(data, TAG_BYTES);
    if (!start || start.length < TAG_BYTES) throw damaged;
    const length = TAG_BYTES + viewOf(start).getUint32(4, isLittle);
    checkLimit('matBytes', (unpackedBytes += length), fileName);
    const stream = unpackWithin(data, length + TAG_BYTES);
    if (!stream) throw damaged;
    const [element] = elementsOf(stream);
    return element;
  }

  function numbersIn(element?: Element, count?: number): Float64Array {
    const [size, getter] = NUMBER_TYPES[element?.type ?? 0] ?? [];
    if (
      !element ||
      !size ||
      !getter ||
      element.data.length !== size * (count ?? Math.floor(element.data.length / size))
    )
      throw damaged;
    const view = viewOf(element.data);
    return new Float64Array(element.data.length / size).map((_, n) =>
      Number(view[getter](n * size, isLittle)),
    );
  }

  const variables = new Map<string, MatArray>();
  for (const element of elementsOf(bytes.subarray(HEADER_BYTES))) {
    const { type, data } = element.type === COMPRESSED ? unpacked(element) : element;
    if (type !== MATRIX || data.length === 0) continue;
    const [flagPart, dimPart, name, real, imaginary] = elementsOf(data);
    const [flags] = numbersIn(flagPart);
    if ((flags & 0xff) < NUMERIC_CLASSES.first || (flags & 0xff) > NUMERIC_CLASSES.last) continue;
    const dims = [...numbersIn(dimPart)];
    const array = {
      dims,
      real: numbersIn(real, product(dims)),
      imaginary: flags & COMPLEX_FLAG ? numbersIn(imaginary, product(dims)) : undefined,
    };
    variables.set(Buffer.from(name.data).toString(), array);
  }
  return variables;
}
