import { gzipSync } from 'node:zlib';
import { type Affine, axisDirection, column, determinant, scaled, voxelSizeMm } from '../image/affine.ts';
import type { Volume, VoxelData } from '../image/volume.ts';
import type { NiftiImage } from './nifti-read.ts';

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
  const bytes = new Uint8Array(DATA_OFFSET + volumes.length * data.byteLength);
  const view = new DataView(bytes.buffer);
  const shorts = (at: number, values: readonly number[]): void =>
    values.forEach((value, index) => view.setInt16(at + 2 * index, value, true));
  const floats = (at: number, values: readonly number[]): void =>
    values.forEach((value, index) => view.setFloat32(at + 4 * index, value, true));

  const handedness = Math.sign(determinant(affine));
  view.setInt32(0, 348, true);
  shorts(40, [volumes.length > 1 ? 4 : 3, ...shape, volumes.length, 1, 1, 1]);
  shorts(70, isMask ? [2, 8] : [16, 32]);
  floats(76, [handedness, ...voxelSizeMm(affine), like?.timeStepS ?? 1, 1, 1, 1]);
  const { frequency = -1, phase = -1, slice = -1 } = like?.axes ?? {};
  view.setUint8(39, frequency + 1 + 4 * (phase + 1) + 16 * (slice + 1));
  floats(108, [DATA_OFFSET, 1, 0]);
  view.setUint8(123, MM_AND_SECONDS);
  shorts(252, [SCANNER_COORDINATES, SCANNER_COORDINATES]);
  floats(256, [...quaternion(affine, handedness).slice(1), ...column(affine, 3), ...affine.flat()]);
  bytes.set(new TextEncoder().encode('n+1'), 344);

  const values = isMask ? bytes.subarray(DATA_OFFSET) : new Float32Array(bytes.buffer, DATA_OFFSET);
  volumes.forEach((volume, index) => values.set(volume.data, index * data.length));
  for (let at = 0; at < values.length; at++) if (Number.isNaN(values[at])) values[at] = 0;
  return bytes;
}

/** The same as `.nii.gz`. Higher levels take twice the time and gain little on measured data. */
export function encodeNiftiGz(image: Volumes, like?: HeaderFacts): Uint8Array {
  return gzipSync(encodeNifti(image, like), { level: 1 });
}

/** Gzipped or not, as the file's name says. */
export function encodeNiftiAs(fileName: string, image: Volumes, like?: HeaderFacts): Uint8Array {
  return /\.gz$/i.test(fileName) ? encodeNiftiGz(image, like) : encodeNifti(image, like);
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
