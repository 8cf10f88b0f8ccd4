import { isNIFTI, isNIFTI2, type NIFTI1, type NIFTI2, readHeader } from 'nifti-reader-js';
import { InputError } from '../errors.ts';
import { type Affine, affineFrom, determinant, type Vec3, vec3 } from '../image/affine.ts';
import { type Grid, onGrid, type Volume, voxelCount } from '../image/volume.ts';
import { product, range } from '../lists.ts';
import { isGzip, mayUnpackTo, unpackStart, unpackWithin } from './deflate.ts';
import { checkImageSize, checkLimit } from './input-limits.ts';
import { DATA_TYPES, type DataType, TYPE_NAMES, type TypeName } from './nifti-types.ts';

/** The array axes (0 to 2) of the three encodings, where the header names them. */
export interface EncodingAxes {
  readonly frequency?: number;
  readonly phase?: number;
  readonly slice?: number;
}

export interface NiftiImage extends Grid {
  /** One volume for each step along the axes beyond the third, with slope and intercept applied. */
  readonly volumes: readonly Volume[];
  /** The imaginary parts of a complex image, whose real parts are `volumes`. */
  readonly imaginary?: readonly Volume[];
  readonly axes: EncodingAxes;
  /** The gap between neighbouring values that the file can hold: its slope for integers, otherwise 0. */
  readonly quantum: number;
  /** What was applied to the stored values. */
  readonly scale: { readonly slope: number; readonly intercept: number };
  /** The time from one volume to the next. */
  readonly timeStepS: number;
}

type Header = NIFTI1 | NIFTI2;

const LONGEST_HEADER_BYTES = 544;
/** What some writers leave after the last voxel is far less than this. */
const MOST_TRAILING_BYTES = 2 ** 24;
const DOES_NOT_UNPACK = 'is cut off or damaged: it does not unpack';

/** An image with any number of axes, in double precision, for maths on it. The first index runs fastest. */
export interface NdImage {
  /** What messages call it. */
  readonly name: string;
  readonly dims: readonly number[];
  readonly affine: Affine;
  readonly axes: EncodingAxes;
  /** The spacing of the four axes beyond the third; time is in seconds. */
  readonly stepsBeyond: readonly number[];
  /** A type that holds the values, and in which they are written. */
  readonly type: TypeName;
  readonly data: Float64Array;
  readonly imaginary?: Float64Array;
}

interface Opened extends Omit<NdImage, 'data' | 'imaginary'>, Pick<NiftiImage, 'scale' | 'quantum'> {
  readonly grid: Grid;
  readonly isComplex: boolean;
  /** Fills an array with the scaled real (0) or imaginary (1) parts, from one voxel on. */
  read<Data extends Float32Array | Float64Array>(data: Data, part: number, first?: number): Data;
}

/** A file that is not gzipped, and is read piece by piece so that it is never held beside its voxels. */
export interface UnreadFile {
  readonly head: Uint8Array;
  readonly length: number;
  /** They are valid until the next call. */
  bytesAt(start: number, end: number): Uint8Array;
}

/** Small enough to stay in the processor's cache. */
const VOXELS_PER_PIECE = 2 ** 16;

/** Reads NIfTI-1 or NIfTI-2, gzipped or not, in either byte order. */
export function decodeNifti(file: Uint8Array | UnreadFile, fileName: string): NiftiImage {
  const { grid, dims, axes, stepsBeyond, scale, quantum, isComplex, read } = open(file, fileName);
  const size = voxelCount(grid);
  const volumesOf = (part: number): Volume[] =>
    range(product(dims.slice(3))).map((n) => onGrid(grid, read(new Float32Array(size), part, n * size)));
  return {
    ...grid,
    volumes: volumesOf(0),
    imaginary: isComplex ? volumesOf(1) : undefined,
    axes,
    quantum,
    scale,
    timeStepS: stepsBeyond[0],
  };
}

/** Gives an affine, from what the header's qform says, to an image whose own cannot be trusted. */
export type Placement = (header: { voxelMm: Vec3; handedness: number; originMm: Vec3 }) => Affine;

export function decodeNdImage(file: Uint8Array, fileName: string, place?: Placement): NdImage {
  const { name, dims, affine, axes, stepsBeyond, type, isComplex, read } = open(file, fileName, place);
  const partOf = (part: number): Float64Array => read(new Float64Array(product(dims)), part);
  return {
    name,
    dims,
    affine,
    axes,
    stepsBeyond,
    type,
    data: partOf(0),
    imaginary: isComplex ? partOf(1) : undefined,
  };
}

const refusal = (fileName: string, cause: string): InputError =>
  new InputError(`${fileName} ${cause}. Copy or convert it again.`);

/** What a header says of the voxels, which lie from `start` to `end` of the unpacked file. */
export interface Layout {
  readonly head: Uint8Array;
  readonly header: Header;
  readonly typeName: TypeName;
  readonly dims: number[];
  readonly parts: number;
  readonly start: number;
  readonly end: number;
}

/**
 * Refuses a file that is past the limits or cut off, and needs only its first kilobytes for that.
 *
 * @param length of the whole file
 */
export function checkedLayout(file: Uint8Array, length: number, fileName: string): Layout {
  const refuse = (cause: string): InputError => refusal(fileName, cause);
  const head = isGzip(file) ? unpackStart(file, LONGEST_HEADER_BYTES) : file;
  if (!head) throw refuse(DOES_NOT_UNPACK);
  const header = parseHeader(head);
  if (!header) throw refuse('is not a NIfTI image, or its header is cut off');
  const typeName = TYPE_NAMES.find((name) => DATA_TYPES[name].code === header.datatypeCode);
  if (!typeName)
    throw refuse(`holds NIfTI data type ${header.datatypeCode}, which is not a number per voxel`);
  const type: DataType = DATA_TYPES[typeName];

  const dims = header.dims.slice(1, header.dims[0] + 1);
  if (dims.length !== header.dims[0] || dims.length === 0 || !dims.every((length) => length >= 1))
    throw refuse(`has an impossible size, ${dims.join('×')}`);
  checkImageSize(dims, fileName);
  const parts = type.kind === 'complex' ? 2 : 1;
  const start = Math.max(Math.floor(header.vox_offset) || 0, isNIFTI2(headerBuffer(head)) ? 544 : 352);
  const end = start + product(dims) * parts * type.array.BYTES_PER_ELEMENT;
  checkLimit('unpackedBytes', end, fileName);
  if (!isGzip(file) && end > length) throw refuse(`is cut off: it holds ${length} of ${end} bytes`);
  return { head, header, typeName, dims, parts, start, end };
}

function unpacked(file: Uint8Array, end: number, fileName: string): UnreadFile {
  const bytes = isGzip(file) ? mayUnpackTo(file, end) && unpackWithin(file, end + MOST_TRAILING_BYTES) : file;
  if (!bytes) throw refusal(fileName, `${DOES_NOT_UNPACK} to the ${end} bytes that its header calls for`);
  if (end > bytes.length) throw refusal(fileName, `is cut off: it holds ${bytes.length} of ${end} bytes`);
  return { head: bytes, length: bytes.length, bytesAt: (from, to) => bytes.subarray(from, to) };
}

function open(file: Uint8Array | UnreadFile, fileName: string, place?: Placement): Opened {
  const refuse = (cause: string): InputError => refusal(fileName, cause);
  const { head, header, typeName, dims, parts, start, end } = checkedLayout(
    'head' in file ? file.head : file,
    file.length,
    fileName,
  );
  const type: DataType = DATA_TYPES[typeName];
  const affine = place?.({
    voxelMm: vec3((axis) => header.pixDims[axis + 1]),
    handedness: header.pixDims[0] < 0 ? -1 : 1,
    originMm: [header.qoffset_x, header.qoffset_y, header.qoffset_z],
  });
  const grid: Grid = { shape: vec3((axis) => dims[axis] ?? 1), affine: affine ?? affineOf(header, head) };
  if (!(Math.abs(determinant(grid.affine)) > 0) || !grid.affine.flat().every(Number.isFinite)) {
    throw refuse('has no usable position: its affine is singular');
  }

  const source = 'head' in file ? file : unpacked(file, end, fileName);
  const offsetOf = (voxel: number): number => start + voxel * parts * type.array.BYTES_PER_ELEMENT;

  // The standard: a slope of 0 means that the values are not scaled at all.
  const isScaled = Number.isFinite(header.scl_slope) && header.scl_slope !== 0;
  const slope = isScaled ? header.scl_slope : 1;
  const intercept = isScaled && Number.isFinite(header.scl_inter) ? header.scl_inter : 0;
  const axis = (shift: number): number | undefined => {
    const code = (header.dim_info >> shift) & 3;
    return code === 0 ? undefined : code - 1;
  };
  const secondsPerUnit = [1, 1, 1e-3, 1e-6][(header.xyzt_units >> 3) & 7] ?? 1;
  return {
    name: fileName,
    dims,
    grid,
    affine: grid.affine,
    axes: { frequency: axis(0), phase: axis(2), slice: axis(4) },
    stepsBeyond: range(4).map((n) => header.pixDims[4 + n] * (n === 0 ? secondsPerUnit : 1) || 1),
    type: type.kind === 'integer' && (slope !== 1 || intercept !== 0) ? 'float64' : typeName,
    isComplex: parts === 2,
    quantum: type.kind === 'integer' ? Math.abs(slope) : 0,
    scale: { slope, intercept },
    read(data, part, first = 0) {
      const isPlain = parts === 1 && !typeName.endsWith('int64') && slope === 1 && intercept === 0;
      for (let done = 0; done < data.length; done += VOXELS_PER_PIECE) {
        const count = Math.min(VOXELS_PER_PIECE, data.length - done);
        const bytes = source.bytesAt(offsetOf(first + done), offsetOf(first + done + count));
        const stored = storedValues(bytes, type, header.littleEndian);
        if (isPlain) data.set(stored as Float64Array, done);
        else
          for (let n = 0; n < count; n++)
            data[done + n] = Number(stored[n * parts + part]) * slope + intercept;
      }
      return data;
    },
  };
}

/** The header alone, with its extension flag cleared. */
function headerBuffer(bytes: Uint8Array): ArrayBuffer {
  const copy = new Uint8Array(LONGEST_HEADER_BYTES);
  copy.set(bytes.subarray(0, 540));
  return isNIFTI2(copy.buffer) ? copy.buffer : copy.fill(0, 348).buffer;
}

function parseHeader(bytes: Uint8Array): Header | undefined {
  const buffer = headerBuffer(bytes);
  try {
    return isNIFTI(buffer) ? readHeader(buffer) : undefined;
  } catch {
    return undefined;
  }
}

/** The sform, else the qform, else the voxel size. nifti-reader-js would choose by the larger code instead. */
export function affineOf(header: Header, bytes: Uint8Array, hasSform = header.sform_code > 0): Affine {
  const toMm = [1, 1000, 1, 0.001][header.xyzt_units & 7] ?? 1;
  if (hasSform) {
    const buffer = headerBuffer(bytes);
    const view = new DataView(buffer);
    const entry = (index: number): number =>
      isNIFTI2(buffer)
        ? view.getFloat64(400 + 8 * index, header.littleEndian)
        : view.getFloat32(280 + 4 * index, header.littleEndian);
    return affineFrom((r, c) => toMm * entry(4 * r + c));
  }
  if (header.qform_code > 0) {
    const qform = header.getQformMat();
    return affineFrom((r, c) => toMm * qform[r][c]);
  }
  return affineFrom((r, c) => (r === c ? toMm * (header.pixDims[r + 1] || 1) : 0));
}

function storedValues(
  bytes: Uint8Array,
  { array }: DataType,
  littleEndian: boolean,
): ArrayLike<number | bigint> {
  const width = array.BYTES_PER_ELEMENT;
  if (littleEndian && bytes.byteOffset % width === 0)
    return new array(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length / width);
  const aligned = new Uint8Array(bytes);
  if (!littleEndian)
    for (let at = 0; at < aligned.length; at += width) aligned.subarray(at, at + width).reverse();
  return new array(aligned.buffer);
}
