import { randomUUID } from 'node:crypto';
import { VERSION } from '../about.ts';
import { encodeMrSlice, uid } from '../formats/dicom-write.ts';
import { type Described, textOf } from '../formats/sidecar.ts';
import { affineFrom, transform } from '../image/affine.ts';
import { extent } from '../image/statistics.ts';
import { mapVolume, sampleOnIndices, type Volume } from '../image/volume.ts';
import { range } from '../lists.ts';

/** With its rows in the scanner's order again, from the top down. dcm2niix turns them over. */
function topDown(volume: Volume): Volume {
  const { shape, affine, data } = volume;
  const originMm = transform(affine, [0, shape[1] - 1, 0]);
  const grid = {
    shape,
    affine: affineFrom((r, c) => (c === 3 ? originMm[r] : affine[r][c] * (c === 1 ? -1 : 1))),
  };
  return sampleOnIndices(grid, (i, j, k) => data[i + shape[0] * (shape[1] - 1 - j + shape[1] * k)]);
}

/**
 * A map in Hz as a derived MR series, by file name. It has no patient, and a study of its own.
 *
 * @param frameUid the frame of reference of the scans, by which a viewer lays it over them
 */
export function derivedDicom(fieldHz: Volume, source: Described, frameUid?: string): [string, Uint8Array][] {
  const { min, max } = extent(fieldHz.data);
  const stepHz = Math.max(1, Math.ceil(Math.max(-min, max) / 3276.7)) / 10;
  const stored = topDown(mapVolume(fieldHz, (hz) => Math.round(hz / stepHz) || 0));
  const [seed, [date, time]] = [
    randomUUID(),
    new Date().toLocaleString('sv').replace(/[-:]/g, '').split(' '),
  ];
  return range(stored.shape[2]).map((slice) => [
    `predicted_dicom/${String(slice + 1).padStart(4, '0')}.dcm`,
    encodeMrSlice(stored, slice, {
      SOPInstanceUID: uid(seed, slice),
      StudyInstanceUID: uid(seed, 'study'),
      SeriesInstanceUID: uid(seed, 'series'),
      FrameOfReferenceUID: frameUid || uid(seed, 'frame'),
      ImageType: ['DERIVED', 'SECONDARY', 'OTHER'],
      SeriesDescription: 'ShimDesk predicted field (Hz)',
      DerivationDescription:
        'Predicted off-resonance after the shim, in Hz; 0 where not measured. For research only.',
      Manufacturer: 'ShimDesk',
      SoftwareVersions: VERSION,
      ...Object.fromEntries(
        [
          'PatientName',
          'PatientID',
          'PatientBirthDate',
          'PatientSex',
          'ReferringPhysicianName',
          'StudyID',
          'AccessionNumber',
          'PositionReferenceIndicator',
          'ScanOptions',
          'MRAcquisitionType',
          'RepetitionTime',
          'EchoTime',
          'EchoTrainLength',
        ].map((keyword) => [keyword, '']),
      ),
      PatientPosition: textOf(source, 'PatientPosition') ?? '',
      StudyDate: date,
      StudyTime: time,
      SeriesNumber: 9001,
      InstanceNumber: slice + 1,
      ScanningSequence: 'RM',
      SequenceVariant: 'NONE',
      BitsStored: 16,
      HighBit: 15,
      PixelRepresentation: 1,
      RescaleIntercept: 0,
      RescaleSlope: stepHz,
      RescaleType: 'Hz',
      WindowCenter: 0,
      WindowWidth: 200,
    }),
  ]);
}
