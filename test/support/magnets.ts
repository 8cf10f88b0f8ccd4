/** Magnets of other makes, written out here so that they share nothing with the code under test. All are head first, supine. */
import { encodeNifti } from '../../core/formats/nifti-write.ts';
import { mapVolume } from '../../core/image/volume.ts';
import { acquireEchoes, axialGrid } from '../../core/simulate/scan.ts';
import { retagged } from './dicom.ts';
import { ballDicom, ballIn } from './phantoms.ts';

/** GE's counts are positive towards right, anterior and superior. */
export const geFieldHz =
  (microteslaPerCount) =>
  ([f0, X, Y, Z], [right, anterior, superior]) =>
    (42.577478 * microteslaPerCount * (X * right + Y * anterior + Z * superior)) / 1000 - f0;

/** In mT/m and mT/m². X is anterior and Y left, and ZX and ZY lack the factor 2. */
export function philipsFieldHz([f0, X, Y, Z, Z2, ZX, ZY, X2Y2, XY], [right, anterior, superior]) {
  const [x, y, z] = [anterior / 1000, -right / 1000, -superior / 1000];
  const second =
    Z2 * (z * z - (x * x + y * y) / 2) + z * (ZX * x + ZY * y) + X2Y2 * (x * x - y * y) + 2 * XY * x * y;
  return 42577.478 * (X * x + Y * y + Z * z + second) - f0;
}

export const GE_SIDECAR = {
  Manufacturer: 'GE',
  ManufacturersModelName: 'SIGNA',
  DeviceSerialNumber: '7',
  PatientPosition: 'HFS',
  TablePosition: [0, 0, 0],
  ImagingFrequency: 127.740123,
  MagneticFieldStrength: 3,
  ShimSetting: [12, -7, 30],
};

/** Magnitude and phase of two echoes, as NIfTI with sidecars. GE's phase falls as the field rises. */
export function ballNifti(
  fieldHzAt,
  sidecar,
  { subject = ballIn(fieldHzAt), number = 5, seed = 3, ...rest } = {},
) {
  const acquisition = {
    grid: axialGrid([32, 30, 14], [5, 5, 9], [8, -5, 10]),
    echoTimesS: [0.003, 0.006],
    snr: 300,
    seed,
    ...rest,
  };
  const sign = sidecar.Manufacturer === 'GE' ? -1 : 1;
  return new Map(
    acquireEchoes(subject, acquisition).flatMap(({ timeS, magnitude, phaseRad }, echo) =>
      [
        ['', 'MAGNITUDE', magnitude],
        ['_ph', 'PHASE', mapVolume(phaseRad, (rad) => sign * rad)],
      ].flatMap(([suffix, type, image]) => [
        [`s${number}_e${echo + 1}${suffix}.nii`, encodeNifti(image)],
        [
          `s${number}_e${echo + 1}${suffix}.json`,
          Buffer.from(
            JSON.stringify({
              ...sidecar,
              SeriesNumber: number,
              EchoNumber: echo + 1,
              EchoTime: timeS,
              ImageType: ['ORIGINAL', 'PRIMARY', type],
            }),
          ),
        ],
      ]),
    ),
  );
}

const PRISMA_SCALES = [0.1594, 0.1603, 0.1641, 0.496, 0.3552, 0.3504, 0.3552, 0.3488];

/** A Prisma that no profile lists, at some settings, as DICOM. It is flat at `ideal`. Its hardware takes whole counts. */
export function prismaDicom([frequencyHz, ...shims], ideal, options = {}) {
  const shimCounts = shims.map((value, n) => Math.round(value / PRISMA_SCALES[n]));
  const error = [frequencyHz, ...shimCounts.map((count, n) => count * PRISMA_SCALES[n])].map(
    (value, n) => value - ideal[n],
  );
  const scanner = {
    frequencyHz,
    shimCounts,
    sensitivity: PRISMA_SCALES.slice(0, 3),
    gradientCoil: 'AS82',
    ...options.scanner,
  };
  return retagged(ballDicom({ ...options, error, scanner }), () => ({
    '00081090': ['LO', 'Prisma'],
    '00181000': ['LO', '12345'],
  }));
}

/** The rows of the table that a command prints, as numbers by channel. */
export function printedRows(stdout) {
  const rows = stdout.matchAll(/^(f0|[XYZ][\w-]*) +([-\d. ]+|[-\d. ]*unknown.*?) +\S+$/gm);
  return Object.fromEntries([...rows].map(([, name, cells]) => [name, cells.trim().split(/ +/).map(Number)]));
}
