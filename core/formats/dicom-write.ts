import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import type dcmjs from 'dcmjs';
import type { Dataset } from 'dcmjs';
import { axisDirection, transform, type Vec3, voxelSizeMm } from '../image/affine.ts';
import type { Volume } from '../image/volume.ts';

const MR_IMAGE_STORAGE = '1.2.840.10008.5.1.4.1.1.4';
const EXPLICIT_LITTLE_ENDIAN = '1.2.840.10008.1.2.1';

/** Loading it takes longer than many a command, and few write DICOM. */
let loaded: typeof dcmjs | undefined;
const writer = (): typeof dcmjs.data =>
  (loaded ??= createRequire(import.meta.url)('dcmjs') as typeof dcmjs).data;

/** A UID under the root for numbers that no authority assigned. */
export function uid(...parts: readonly unknown[]): string {
  return `2.25.${BigInt(`0x${createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 30)}`)}`;
}

/** A file with its meta header. Without elements, a data set's own bytes can follow it. */
export function dicomFile(
  sopClass: string,
  instanceUid: string,
  transferSyntax: string,
  elements: Dataset = {},
): Uint8Array {
  const file = new (writer().DicomDict)(
    writer().DicomMetaDictionary.denaturalizeDataset({
      FileMetaInformationVersion: Uint8Array.of(0, 1).buffer,
      MediaStorageSOPClassUID: sopClass,
      MediaStorageSOPInstanceUID: instanceUid,
      TransferSyntaxUID: transferSyntax,
      ImplementationClassUID: uid('ShimDesk'),
    }),
  );
  file.dict = elements;
  return new Uint8Array(file.write());
}

const toLps = ([x, y, z]: Vec3): number[] => [-x, -y, z].map((part) => Number(part.toFixed(6)) || 0);

/**
 * One slice of whole numbers as a classic MR image.
 *
 * @param attributes by keyword, beyond those of the slice's geometry and pixels
 * @param elements by tag, for private ones
 */
export function encodeMrSlice(
  { shape: [columns, rows], affine, data }: Volume,
  slice: number,
  attributes: { readonly SOPInstanceUID: string } & Readonly<Record<string, unknown>>,
  elements: Dataset = {},
): Uint8Array {
  const [columnMm, rowMm, sliceMm] = voxelSizeMm(affine).map((sizeMm) => Number(sizeMm.toFixed(6)));
  const pixels = Int16Array.from(data.subarray(slice * rows * columns, (slice + 1) * rows * columns));
  return dicomFile(MR_IMAGE_STORAGE, attributes.SOPInstanceUID, EXPLICIT_LITTLE_ENDIAN, {
    ...writer().DicomMetaDictionary.denaturalizeDataset({
      SOPClassUID: MR_IMAGE_STORAGE,
      Modality: 'MR',
      SliceThickness: sliceMm,
      SpacingBetweenSlices: sliceMm,
      ImagePositionPatient: toLps(transform(affine, [0, 0, slice])),
      ImageOrientationPatient: [0, 1].flatMap((axis) => toLps(axisDirection(affine, axis))),
      SamplesPerPixel: 1,
      PhotometricInterpretation: 'MONOCHROME2',
      Rows: rows,
      Columns: columns,
      PixelSpacing: [rowMm, columnMm],
      BitsAllocated: 16,
      ...attributes,
    }),
    ...elements,
    '7FE00010': { vr: 'OW', Value: [pixels.buffer] },
  });
}
