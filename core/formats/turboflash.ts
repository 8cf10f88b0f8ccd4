/** Siemens' TurboFLASH maps of each transmit channel, from what dcm2niix makes of them to complex nT/V. */
import { InputError } from '../errors.ts';
import { affineFrom, cross, scaled, type Vec3 } from '../image/affine.ts';
import { decodeNdImage, type Placement } from './nifti-read.ts';
import { encodeNdImage } from './nifti-write.ts';
import { type Described, numberOf, numbersOf, sequenceOf, type Sidecar, textOf } from './sidecar.ts';

export const UNCOMBINED_COMMENT = 'Complex uncombined B1+ map (nT/V)';

/** In rad/s/T. */
const GAMMA = 2.675e8;
/** The reference voltage gives 180° with a pulse of this length, and the map is of a 90° one. */
const REFERENCE_PULSE_S = 1e-3;
/** 1.9 dB are lost on the way to the coil. */
const CABLE_GAIN = 10 ** -0.095;

export const isTurboFlash = (scan: Described): boolean => /tfl2d1_16/i.test(sequenceOf(scan) ?? '');

/** Undefined for any other image, and for one that is complex already. */
export function uncombinedMaps(
  bytes: Uint8Array,
  scan: Described,
): { nifti: Uint8Array; sidecar: Sidecar } | undefined {
  if (!isTurboFlash(scan)) return undefined;
  const refuse = (cause: string, remedy: string): InputError =>
    new InputError(`The B1+ map ${scan.name} ${cause}. ${remedy}.`);
  const cosines = numbersOf(scan, 'ImageOrientationPatientDICOM');
  const raw = decodeNdImage(bytes, scan.name, cosines?.length === 6 ? placementBy(cosines) : undefined);
  const [nx, ny, sliceCount, volumeCount = 1] = raw.dims;
  if (raw.imaginary || volumeCount < 3) return undefined;
  if (volumeCount % 2 === 1)
    throw refuse(
      `has ${volumeCount} volumes, and not a magnitude and a phase for each channel`,
      'Export the whole series again',
    );
  const referenceVolts = numberOf(scan, 'TxRefAmp');
  if (!(referenceVolts && referenceVolts > 0) || cosines?.length !== 6)
    throw refuse(
      `has no ${cosines?.length === 6 ? 'TxRefAmp' : 'ImageOrientationPatientDICOM'}`,
      'Add it to the sidecar',
    );
  if (raw.data.some((value) => !(value >= 0)))
    throw refuse(
      'holds negative values, which are neither flip angles nor stored phases',
      'Convert the DICOM again',
    );

  const nanoteslaPerVoltAt90 = (1e9 * Math.PI) / (GAMMA * referenceVolts * CABLE_GAIN * REFERENCE_PULSE_S);
  const [channelCount, sliceSize] = [volumeCount / 2, nx * ny];
  const [data, imaginary] = [0, 1].map(() => new Float64Array(raw.data.length / 2));
  const normal = raw.affine.map((row) => Math.abs(row[2]));
  const isSagittal = (
    textOf(scan, 'ImageOrientationText') ?? (normal[0] === Math.max(...normal) ? 'sag' : '')
  )
    .toLowerCase()
    .startsWith('sag');
  for (let channel = 0; channel < channelCount; channel++) {
    for (let slice = 0; slice < sliceCount; slice++) {
      // The scanner sends all channels of one slice, and the converter takes them for the slices of one volume.
      const sent = slice * channelCount + channel;
      const within = isSagittal ? sliceCount - 1 - (sent % sliceCount) : sent % sliceCount;
      const from = sliceSize * (within + sliceCount * Math.floor(sent / sliceCount));
      const to = sliceSize * (slice + sliceCount * channel);
      for (let at = 0; at < sliceSize; at++) {
        const magnitude = (Math.min(raw.data[from + at] / 10, 180) / 90) * nanoteslaPerVoltAt90;
        const storedPhase = raw.data[data.length + from + at];
        const phaseRad = storedPhase && ((storedPhase - 2048) * Math.PI) / 1800;
        data[to + at] = magnitude * Math.cos(phaseRad);
        imaginary[to + at] = magnitude * Math.sin(phaseRad);
      }
    }
  }
  return {
    nifti: encodeNdImage({
      ...raw,
      dims: [nx, ny, sliceCount, channelCount],
      type: 'complex64',
      data,
      imaginary,
    }),
    sidecar: { ...scan.sidecar, ImageComments: UNCOMBINED_COMMENT },
  };
}

/** The converter's own affine is no use, since its first "slices" all lie in one place. It flips the rows, as always. */
function placementBy([a, b, c, d, e, f]: readonly number[]): Placement {
  const [along, down]: Vec3[] = [
    [-a, -b, c],
    [d, e, -f],
  ];
  return ({ voxelMm, handedness, originMm }) => {
    const axes = [along, down, scaled(cross(along, down), handedness)];
    return affineFrom((row, column) => (column < 3 ? axes[column][row] * voxelMm[column] : originMm[row]));
  };
}
