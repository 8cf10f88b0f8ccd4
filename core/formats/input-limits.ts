/** How much ShimDesk takes in. Each limit lies well above real data; see docs/limits.md. */
import { InputError } from '../errors.ts';
import { product } from '../lists.ts';

interface Limit {
  readonly most: number;
  readonly unit: string;
  readonly remedy: string;
}

export const INPUT_LIMITS = {
  voxels: { most: 300e6, unit: 'voxels in a volume', remedy: 'Crop it, or resample it' },
  volumes: { most: 100_000, unit: 'volumes', remedy: 'Split it' },
  values: { most: 1e9, unit: 'values', remedy: 'Crop it, or split it' },
  channels: { most: 1024, unit: 'channels', remedy: 'Check that it is the right file' },
  /** The most that Node reads in one piece. */
  fileBytes: { most: 2 ** 31 - 1, unit: 'bytes', remedy: 'Compress it, or split it' },
  unpackedBytes: { most: 4e9, unit: 'bytes when unpacked', remedy: 'Crop it, or split it' },
  textBytes: { most: 50e6, unit: 'bytes of text', remedy: 'Check that it is the right file' },
  /** A preset holds its coils' profiles, and must fit in one string. */
  presetBytes: { most: 500e6, unit: 'bytes', remedy: 'Export it without its coils' },
  sarMatrices: { most: 200_000, unit: 'SAR matrices', remedy: 'Compress them to virtual observation points' },
  matBytes: { most: 500e6, unit: 'bytes when unpacked', remedy: 'Save only the variables that are needed' },
  zipBytes: {
    most: 16e9,
    unit: 'bytes when unpacked',
    remedy: 'Pack only the series that the shim needs',
  },
  files: { most: 100_000, unit: 'files', remedy: 'Choose only the scans of one session' },
  nesting: { most: 64, unit: 'levels of nesting', remedy: 'Check that it is the right one' },
  archiveNesting: { most: 4, unit: 'levels of archives within archives', remedy: 'Unpack the outer ones' },
  /** Of the box about a dilation's or an erosion's shape. */
  kernelVoxels: { most: 2e6, unit: 'voxels', remedy: 'Use a smaller one, several times' },
  medianVoxels: { most: 10_000, unit: 'voxels', remedy: 'Use a radius of 10 or less' },
  sigmaVoxels: { most: 1000, unit: 'voxels of σ', remedy: 'Check its unit' },
  bins: { most: 2 ** 24, unit: 'bins', remedy: 'Use 256, say' },
} as const satisfies Record<string, Limit>;

export type LimitName = keyof typeof INPUT_LIMITS;

/** @param name what messages call the file or folder */
function overLimit(limit: LimitName, name: string): InputError {
  const { most, unit, remedy } = INPUT_LIMITS[limit];
  const digits = String(most).replace(/\B(?=(\d{3})+$)/g, ',');
  return new InputError(`${name} has more than ${digits} ${unit}, which is the limit. ${remedy}.`);
}

export function checkLimit(limit: LimitName, count: number, name: string): void {
  if (count > INPUT_LIMITS[limit].most) throw overLimit(limit, name);
}

/** Of an image that is about to be read or made. The first three axes are space. */
export function checkImageSize(dims: readonly number[], name: string): void {
  const [voxels, volumes] = [product(dims.slice(0, 3)), product(dims.slice(3))];
  const sized = `${name}, of ${dims.join('×')},`;
  checkLimit('voxels', voxels, sized);
  checkLimit('volumes', volumes, sized);
  checkLimit('values', voxels * volumes, sized);
}
