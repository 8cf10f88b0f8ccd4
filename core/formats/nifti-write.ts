import { gzipSync } from 'node:zlib';
import { InputError } from '../errors.ts';
import { type Affine, axisDirection, column, determinant, scaled, voxelSizeMm } from '../image/affine.ts';
import type { Volume, VoxelData } from '../image/volume.ts';
import { product } from '../lists.ts';
import type { NdImage, NiftiImage } from './nifti-read.ts';
import { DATA_TYPES, type DataType } from './nifti-types.ts';

type Volumes = Volume<VoxelData> | readonly Volume<VoxelData>[];
/** What an image inherits from the one that it was made of. */
type HeaderFacts = Pick<NiftiImage, 'axes' | 'timeStepS'>;

const DATA_OFFSET = 352;
const SCANNER_COORDINATES = 1;
const MM_AND_SECONDS = 10;

/**
 * Writes NIfTI-1 as float32, or uint8 for a binary mask; several volumes make a 4D image.
 * NaN, which marks an unmeasured voxel in memory, is written as 0.
 */
export function encodeNifti(image: Volumes, like?: HeaderFacts): Uint8Array {
  const volumes = [image].flat();
  const { shape, affine, data } = volumes[0];
  const isMask = data instanceof Uint8Array;
  const bytes = emptyFile({
    dims: volumes.length > 1 ? [...shape, volumes.length] : shape,
    affine,
    axes: like?.axes ?? {},
    stepsBeyond: [like?.timeStepS ?? 1, 1, 1, 1],
    type: isMask ? 'uint8' : 'float32',
  });
  const values = isMask ? bytes.subarray(DATA_OFFSET) : new Float32Array(bytes.buffer, DATA_OFFSET);
  volumes.forEach((volume, index) => values.set(volume.data, index * data.length));
  for (let at = 0; at < values.length; at++) if (Number.isNaN(values[at])) values[at] = 0;
  return bytes;
}

/** In the image's own type, with its values as they are. */
export function encodeNdImage(image: NdImage): Uint8Array {
  const { data, imaginary, type } = image;
  const { array, kind }: DataType = DATA_TYPES[type];
  const bytes = emptyFile(image);
  const values = new array(bytes.buffer);
  const [first, parts] = [DATA_OFFSET / array.BYTES_PER_ELEMENT, kind === 'complex' ? 2 : 1];
  const stored = type.endsWith('int64') ? BigInt : Number;
  data.forEach((value, index) => (values[first + parts * index] = stored(value)));
  if (parts === 2) imaginary?.forEach((value, index) => (values[first + 2 * index + 1] = value));
  return bytes;
}

/** Gzipped or not, as the file's name says. Higher levels take twice the time and gain little on measured data. */
export function packedAs(fileName: string, nifti: Uint8Array): Uint8Array {
  return /\.gz$/i.test(fileName) ? gzipSync(nifti, { level: 1 }) : nifti;
}

export function encodeNiftiAs(fileName: string, image: Volumes, like?: HeaderFacts): Uint8Array {
  return packedAs(fileName, encodeNifti(image, like));
}

export function encodeNiftiGz(image: Volumes): Uint8Array {
  return encodeNiftiAs('.gz', image);
}

/** The header, and room for the values. */
function emptyFile({
  dims,
  affine,
  axes,
  stepsBeyond,
  type,
}: Omit<NdImage, 'name' | 'data'>): Uint8Array<ArrayBuffer> {
  if (Math.max(...dims) >= 2 ** 15)
    throw new InputError(`An image of ${dims.join('×')} is too long for NIfTI-1. Split it.`);
  const { code, array, kind } = DATA_TYPES[type];
  const bytesPerVoxel = array.BYTES_PER_ELEMENT * (kind === 'complex' ? 2 : 1);
  const bytes = new Uint8Array(DATA_OFFSET + product(dims) * bytesPerVoxel);
  const view = new DataView(bytes.buffer);
  const shorts = (at: number, values: readonly number[]): void =>
    values.forEach((value, index) => view.setInt16(at + 2 * index, value, true));
  const floats = (at: number, values: readonly number[]): void =>
    values.forEach((value, index) => view.setFloat32(at + 4 * index, value, true));

  const handedness = Math.sign(determinant(affine));
  const { frequency = -1, phase = -1, slice = -1 } = axes;
  view.setInt32(0, 348, true);
  view.setUint8(39, frequency + 1 + 4 * (phase + 1) + 16 * (slice + 1));
  shorts(40, [dims.length, ...dims, 1, 1, 1, 1, 1, 1].slice(0, 8));
  shorts(70, [code, 8 * bytesPerVoxel]);
  floats(76, [handedness, ...voxelSizeMm(affine), ...stepsBeyond]);
  floats(108, [DATA_OFFSET, 1, 0]);
  view.setUint8(123, MM_AND_SECONDS);
  shorts(252, [SCANNER_COORDINATES, SCANNER_COORDINATES]);
  floats(256, [...quaternion(affine, handedness).slice(1), ...column(affine, 3), ...affine.flat()]);
  bytes.set(new TextEncoder().encode('n+1'), 344);
  return bytes;
}

/** The grid's rotation as a unit quaternion (a, b, c, d) with a ≥ 0, once its third axis makes it right-handed. */
function quaternion(affine: Affine, handedness: number): number[] {
  const [x, y] = [axisDirection(affine, 0), axisDirection(affine, 1)];
  const z = scaled(axisDirection(affine, 2), handedness);
  // Row n is 4·qₙ·(a, b, c, d); the one with the largest diagonal entry loses the least precision.
  const rows = [
    [1 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]],
    [y[2] - z[1], 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]],
    [z[0] - x[2], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]],
    [x[1] - y[0], z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2]],
  ];
  const diagonal = rows.map((row, n) => row[n]);
  const best = rows[diagonal.indexOf(Math.max(...diagonal))];
  const norm = Math.hypot(...best) * (best[0] < 0 ? -1 : 1);
  return best.map((part) => part / norm);
}
