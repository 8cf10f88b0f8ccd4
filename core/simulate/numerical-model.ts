/** Gradient echoes of the modified Shepp-Logan phantom in a known field. See docs/commands.md. */
import { InputError } from '../errors.ts';
import type { FileSet } from '../formats/file-names.ts';
import { encodeMatFile } from '../formats/mat-write.ts';
import { encodeNifti } from '../formats/nifti-write.ts';
import { formatJson } from '../formats/text.ts';
import { affineFrom } from '../image/affine.ts';
import { extent } from '../image/statistics.ts';
import { type Grid, mapVolume, sampleOnIndices, type Volume } from '../image/volume.ts';
import { seededRandom } from '../random.ts';
import { type ComplexImage, echoOf, PARTS } from './echo.ts';

export interface Tissue {
  /** Of protons, in % of water's. */
  readonly density: number;
  readonly t2StarS: number;
}

export interface ModelOptions {
  /** Voxels along each side; by default 128. */
  readonly size?: number;
  readonly slices?: number;
  /** A ramp about the middle, or any field as a function of the voxel's indices. By default, none. */
  readonly field?:
    | { readonly axis: 'x' | 'y' | 'z'; readonly hzPerVoxel: number; readonly offsetHz: number }
    | ((i: number, j: number, k: number) => number);
  readonly echoTimesS: readonly number[];
  readonly flipAngleDeg: number;
  /** The brightest voxel over the noise's SD. By default there is no noise. */
  readonly snr?: number;
  /** `left`, the default, is Siemens' and Canon's: phase grows with the field. */
  readonly handedness?: 'left' | 'right';
  readonly seed?: number;
  /** By default, a brain's at 3 T. The phantom's other parts are mixtures of the first two. */
  readonly tissues?: Readonly<Partial<Record<'white' | 'grey' | 'fluid', Tissue>>>;
}

/** x runs along the second axis of each volume and y along the first, as in a matrix. */
export interface ModelScan extends Pick<ModelOptions, 'echoTimesS' | 'flipAngleDeg'> {
  readonly fieldHz: Volume;
  readonly echoes: readonly ComplexImage[];
}

/** Each adds its value, in tenths, within its half-axes about its centre, turned by an angle in degrees. */
const ELLIPSES = [
  [10, 0.69, 0.92, 0, 0, 0],
  [-8, 0.6624, 0.874, 0, -0.0184, 0],
  [-2, 0.11, 0.31, 0.22, 0, -18],
  [-2, 0.16, 0.41, -0.22, 0, 18],
  [1, 0.21, 0.25, 0, 0.35, 0],
  [1, 0.046, 0.046, 0, 0.1, 0],
  [1, 0.046, 0.046, 0, -0.1, 0],
  [1, 0.046, 0.023, -0.08, -0.605, 0],
  [1, 0.023, 0.023, 0, -0.606, 0],
  [1, 0.023, 0.046, 0.06, -0.605, 0],
];

/** By the phantom's value in tenths: ventricles, mixed, white, grey, dense grey, and the outer ring of fluid. */
function tissueTable({
  white = { density: 70, t2StarS: 0.053 },
  grey = { density: 82, t2StarS: 0.066 },
  fluid = { density: 100, t2StarS: 0.1 },
}: ModelOptions['tissues'] = {}): Readonly<Record<number, Tissue | undefined>> {
  if (![white, grey, fluid].every(({ density, t2StarS }) => density >= 0 && t2StarS > 0))
    throw new InputError('Each tissue needs a density of 0 or more, and a t2StarS above 0. Correct them.');
  const mixture = (ofWhite: number, ofGrey: number): Tissue => ({
    density: ofWhite * white.density + ofGrey * grey.density,
    t2StarS: ofWhite * white.t2StarS + ofGrey * grey.t2StarS,
  });
  return { 0: mixture(0.5, 0), 1: mixture(0.5, 0.5), 2: white, 3: grey, 4: mixture(0, 1.5), 10: fluid };
}

/** −1 outside the head. */
function phantomAt(x: number, y: number): number {
  const inside = ELLIPSES.filter(([, a, b, x0, y0, degrees]) => {
    const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
    return (((x - x0) * cos + (y - y0) * sin) / a) ** 2 + (((y - y0) * cos - (x - x0) * sin) / b) ** 2 <= 1;
  });
  return inside.length === 0 ? -1 : inside.reduce((total, [value]) => total + value, 0);
}

const unitGrid = (shape: Grid['shape']): Grid => ({ shape, affine: affineFrom((r, c) => Number(r === c)) });

export function simulateModel(options: ModelOptions): ModelScan {
  const {
    size = 128,
    slices = 1,
    field = () => 0,
    echoTimesS,
    flipAngleDeg,
    snr = Infinity,
    seed = 1,
  } = options;
  if (
    ![size - 1, slices].every((count) => Number.isInteger(count) && count > 0) ||
    echoTimesS.length === 0 ||
    !echoTimesS.every((timeS) => timeS >= 0) ||
    !(snr > 0)
  )
    throw new InputError(
      'The model needs a size of 2 or more, a slice, echo times from 0 up, and an SNR above 0. Correct them.',
    );
  const grid = unitGrid([size, size, slices]);
  const along = (index: number): number => (2 * index) / (size - 1) - 1;
  const tissues = sampleOnIndices(unitGrid([size, size, 1]), (i, j) => phantomAt(along(j), -along(i))).data;
  const table = tissueTable(options.tissues);
  const tissueAt = (voxel: number): Tissue | undefined => table[tissues[voxel % tissues.length]];
  const fieldHz = sampleOnIndices(grid, (...indices) => {
    if (typeof field === 'function') return field(...indices);
    const axis = 'yxz'.indexOf(field.axis);
    return field.offsetHz + field.hzPerVoxel * (indices[axis] - (grid.shape[axis] - 1) / 2);
  });
  const spins = {
    amplitude: mapVolume(
      fieldHz,
      (_, voxel) => (tissueAt(voxel)?.density ?? 0) * Math.sin((flipAngleDeg * Math.PI) / 180),
    ),
    fieldHz: options.handedness === 'right' ? mapVolume(fieldHz, (hz) => -hz) : fieldHz,
    t2StarS: (voxel: number) => tissueAt(voxel)?.t2StarS ?? 1,
  };
  const peak = extent(PARTS.magnitude(echoOf(spins, Math.min(...echoTimesS), 0, seededRandom(0))).data).max;
  const random = seededRandom(seed);
  return {
    fieldHz,
    echoTimesS,
    flipAngleDeg,
    echoes: echoTimesS.map((timeS) => echoOf(spins, timeS, peak / snr, random)),
  };
}

/** One part of each echo, as `<name>_TE<n>.nii` with sidecars, or all in `<name>.mat`. */
export function modelFiles(
  scan: ModelScan,
  part: keyof typeof PARTS,
  format: 'nifti' | 'mat',
  name: string = part,
  manufacturer = 'Simulated',
): FileSet {
  const volumes = scan.echoes.map(PARTS[part]);
  const sidecar = (EchoTime: number | readonly number[]): string =>
    formatJson({ EchoTime, FlipAngle: scan.flipAngleDeg, Manufacturer: manufacturer });
  if (format === 'mat') {
    const vol = {
      dims: [...scan.fieldHz.shape, volumes.length],
      real: Float64Array.from(volumes.flatMap(({ data }) => [...data])),
    };
    return new Map<string, string | Uint8Array>([
      [`${name}.mat`, encodeMatFile({ vol })],
      [`${name}.json`, sidecar(scan.echoTimesS)],
    ]);
  }
  return new Map<string, string | Uint8Array>(
    volumes.flatMap((volume, echo) => [
      [`${name}_TE${echo}.nii`, encodeNifti(turned(volume))],
      [`${name}_TE${echo}.json`, sidecar(scan.echoTimesS[echo])],
    ]),
  );
}

/** By 90° anticlockwise in the first two axes, as the NIfTI files have it. */
export function turned(volume: Volume): Volume {
  const [size] = volume.shape;
  return sampleOnIndices(volume, (i, j, k) => volume.data[j + size * (size - 1 - i + size * k)]);
}
