/** Small NIfTI scans of one ball in one field, under whatever names and labels a test wants. */
import { encodeNifti } from '../../core/formats/nifti-write.ts';
import { mapVolume, sampleOn, sampleOnIndices } from '../../core/image/volume.ts';
import { seededRandom } from '../../core/random.ts';
import { obliqueGrid, SIDECAR } from './phantoms.ts';

export const GRID = obliqueGrid([24, 24, 12], [7, 7, 12], [0.1, 0, 0.2], [0, 0, 0]);
export const plantedHz = ([x, y, z]) => 15 + 0.8 * x - 0.5 * y + 0.6 * z + 0.004 * (x * x - y * y);
export const isInside = ([x, y, z]) => Math.hypot(x, y, z) < 62;
export const PLANTED = sampleOn(GRID, (mm) => (isInside(mm) ? plantedHz(mm) : 0));

/** The parts of one echo, with noise in the air. The phase at an echo time of 0 is the receiver's. */
export function echoAt(timeS, { fieldHzAt = plantedHz, receiverRad = 0.7, seed = 1 } = {}) {
  const random = seededRandom(seed + Math.round(1e5 * timeS));
  const [real, imaginary] = [Math.cos, Math.sin].map((wave) =>
    sampleOn(GRID, (mm) => {
      const size = isInside(mm) ? 900 + 2 * mm[0] : 0;
      return size * wave(receiverRad + 2 * Math.PI * fieldHzAt(mm) * timeS) + 12 * (random.uniform() - 0.5);
    }),
  );
  return {
    real,
    imaginary,
    magnitude: mapVolume(real, (x, voxel) => Math.hypot(x, imaginary.data[voxel])),
    phase: mapVolume(real, (x, voxel) => Math.atan2(imaginary.data[voxel], x)),
  };
}

/** An image's file and, unless there is none to give, its sidecar's. */
export function niftiFiles(stem, volumes, sidecar) {
  const image = [`${stem}.nii`, encodeNifti(volumes)];
  const all = { ...SIDECAR, AcquisitionTime: '10:00:00', ...sidecar };
  return sidecar ? [image, [`${stem}.json`, JSON.stringify(all)]] : [image];
}

/** A gradient echo as dcm2niix writes Siemens': the magnitudes in one series, and the phases in the next. */
export function gradientEcho({ number = 5, timesS = [0.004, 0.0065], sidecar = {}, ...scan } = {}) {
  return timesS.flatMap((EchoTime, n) => {
    const { magnitude, phase } = echoAt(EchoTime, { seed: number, ...scan });
    const described = (SeriesNumber, part) => ({
      SeriesNumber,
      SequenceName: '*fl2d2',
      EchoNumber: n + 1,
      EchoTime,
      ImageType: ['ORIGINAL', 'PRIMARY', part],
      ...sidecar,
    });
    return [
      ...niftiFiles(`${number}_gre_e${n + 1}`, magnitude, described(number, 'M')),
      ...niftiFiles(`${number + 1}_gre_e${n + 1}_ph`, phase, described(number + 1, 'P')),
    ];
  });
}

export const stripped = (volume) =>
  mapVolume(volume, (value, voxel) => (PLANTED.data[voxel] > 20 ? value : 0));
export const REGION = stripped(sampleOn(GRID, () => 1));

export const smoothed = (volume) =>
  mapVolume(
    volume,
    (value, voxel) => (value + (volume.data[voxel + 1] ?? 0) + (volume.data[voxel - 1] ?? 0)) / 3,
  );

/** The same voxels, stored with the slices first and the first axis reversed. */
export function reordered({ shape: [nx, ny, nz], affine, data }) {
  const grid = { shape: [nz, nx, ny], affine: affine.map(([a, b, c, d]) => [c, -a, b, d + (nx - 1) * a]) };
  return sampleOnIndices(grid, (k, i, j) => data[nx - 1 - i + nx * (j + ny * k)]);
}
