/** An abdomen with fat, scanned by formulas that share nothing with the code under test. */
import { encodeNifti } from '../../core/formats/nifti-write.ts';
import { mapVolume, sampleOn } from '../../core/image/volume.ts';
import { seededRandom } from '../../core/random.ts';
import { axialGrid } from '../../core/simulate/scan.ts';
import { SIDECAR } from './phantoms.ts';

/** As [ppm, share]. Neither is the spectrum that ShimDesk fits. */
export const SPECTRA = {
  liver: [
    [0.6, 0.047],
    [-0.5, 0.039],
    [-1.95, 0.006],
    [-2.6, 0.12],
    [-3.4, 0.7],
    [-3.8, 0.088],
  ],
  onePeak: [[-3.4, 1]],
};

export const GRID = axialGrid([60, 42, 12], [6, 6, 12]);

const within = ([x, y], insetMm) => Math.hypot(x / (170 - insetMm), y / (115 - insetMm)) < 1;

export const TISSUE = sampleOn(GRID, (mm) => Number(within(mm, 0)));
export const FAT = sampleOn(GRID, (mm) => (within(mm, 20) ? 0 : 0.9));
export const WATER = sampleOn(GRID, (mm) => Number(within(mm, 20)));

/** A poor shim, and ripples that no polynomial of low order fits. It grows with the field strength. */
export const fieldOf = (megahertz) =>
  sampleOn(
    GRID,
    ([x, y, z]) =>
      (megahertz / 123.2) *
      (12 +
        0.5 * x -
        0.6 * y +
        0.5 * z +
        0.002 * (x * x - y * y) +
        28 * Math.sin(x / 23) * Math.cos(y / 19 + z / 40)),
  );

/** NIfTI files with sidecars. `extraRad` is a bipolar readout's phase, and `sign` that of the exported phase. */
export function abdomenNifti(megahertz, echoTimesMs, options = {}) {
  const { snr = 20, spectrum = SPECTRA.liver, fat = FAT, extraRad = () => 0, sign = 1, facts = {} } = options;
  const [random, fieldHz, extra] = [seededRandom(3), fieldOf(megahertz), sampleOn(GRID, extraRad)];
  return echoTimesMs.flatMap((timeMs, echo) => {
    const t = timeMs / 1000;
    const [real, imaginary] = [Math.cos, Math.sin].map((wave) =>
      mapVolume(TISSUE, (inside, voxel) => {
        const rad = 0.7 + 2 * Math.PI * fieldHz.data[voxel] * t + (echo % 2) * extra.data[voxel];
        const ofFat = spectrum.reduce(
          (all, [ppm, share]) => all + share * wave(rad + 2 * Math.PI * ppm * megahertz * t),
          0,
        );
        const signal = (1 - fat.data[voxel]) * wave(rad) + fat.data[voxel] * ofFat;
        return inside * Math.exp(-t / 0.04) * signal + random.normal() / snr;
      }),
    );
    const parts = {
      M: mapVolume(real, (x, voxel) => Math.hypot(x, imaginary.data[voxel]) * TISSUE.data[voxel]),
      P: mapVolume(real, (x, voxel) => sign * Math.atan2(imaginary.data[voxel], x)),
    };
    return Object.entries(parts).flatMap(([part, image]) => {
      const stem = `gre_e${echo + 1}${part === 'P' ? '_ph' : ''}`;
      const sidecar = {
        ...SIDECAR,
        DeviceSerialNumber: '9',
        ImagingFrequency: megahertz,
        SeriesNumber: 5,
        EchoNumber: echo + 1,
        EchoTime: t,
        ImageType: ['ORIGINAL', 'PRIMARY', part],
        ...facts,
      };
      return [
        [`${stem}.nii`, encodeNifti(image)],
        [`${stem}.json`, JSON.stringify(sidecar)],
      ];
    });
  });
}
