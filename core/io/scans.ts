import { existsSync, statSync } from 'node:fs';
import { InputError } from '../errors.ts';
import { type Constraints, parseConstraints } from '../formats/constraints.ts';
import { type BidsConfig, parseBidsConfig } from '../formats/dcm2bids.ts';
import { isGzip } from '../formats/deflate.ts';
import { isNiftiName, niftiStem } from '../formats/file-names.ts';
import { imageFiles } from '../formats/image-files.ts';
import { checkLimit } from '../formats/input-limits.ts';
import {
  checkedLayout,
  decodeNdImage,
  decodeNifti,
  type NdImage,
  type NiftiImage,
} from '../formats/nifti-read.ts';
import { encodeNdImage, encodeNiftiAs, packedAs } from '../formats/nifti-write.ts';
import { parseNumberTable } from '../formats/number-table.ts';
import { type LogFile, parseLog } from '../formats/physio-log.ts';
import type { RespiratoryLog } from '../formats/respiratory-log.ts';
import { parseSarFile, type SarModel } from '../formats/sar-file.ts';
import type { Scan } from '../formats/scan.ts';
import type { Sidecar } from '../formats/sidecar.ts';
import { parseJsonObject } from '../formats/text.ts';
import { uncombinedMaps } from '../formats/turboflash.ts';
import type { Volume, VoxelData } from '../image/volume.ts';
import { decodeMaskImage, maskFromImage } from '../mask/from-image.ts';
import { readBytes, readStart, readTextBytes, withFileParts, writeFile, writeFiles } from './files.ts';
import { logSidecars } from './log-sidecars.ts';

/** A larger file has its header checked before the rest is read. */
const QUICK_BYTES = 2 ** 26;
/** A larger one that is not gzipped is read piece by piece. */
const PIECEWISE_BYTES = 2 ** 20;
const HEAD_BYTES = 2 ** 17;

/** @param name what messages call it */
export function readNiftiBytes(path: string, name = path): Uint8Array {
  const length = existsSync(path) ? statSync(path).size : 0;
  if (length > QUICK_BYTES) checkedLayout(readStart(path, HEAD_BYTES), length, name);
  return readBytes(path);
}

export function readNifti(path: string): NiftiImage {
  const length = existsSync(path) ? statSync(path).size : 0;
  const head = length > PIECEWISE_BYTES && readStart(path, HEAD_BYTES);
  if (!head || isGzip(head)) return decodeNifti(readNiftiBytes(path), path);
  checkedLayout(head, length, path);
  checkLimit('fileBytes', length, path);
  return withFileParts(path, (bytesAt) => decodeNifti({ head, length, bytesAt }, path));
}

/** The sidecar beside an image, if there is one. */
export function readSidecar(imagePath: string): Sidecar | undefined {
  const path = ['.json', '.JSON'].map((extension) => niftiStem(imagePath) + extension).find(existsSync);
  return path === undefined ? undefined : parseJsonObject(readTextBytes(path), path);
}

/** An image with the sidecar that it must have. */
export function readScan(path: string): Scan {
  const image = readNifti(path);
  const sidecar = readSidecar(path);
  if (!sidecar)
    throw new InputError(
      `${path} has no sidecar. Put ${niftiStem(path)}.json beside it, as dcm2niix writes it.`,
    );
  return { name: path, image, sidecar };
}

export function readMaskImage(path: string): NiftiImage {
  return decodeMaskImage(readNiftiBytes(path), path);
}

/** Weights from 0 to 1. A NIfTI-MRS file gives its voxel. */
export function readMask(path: string): Volume {
  return maskFromImage(readMaskImage(path), path);
}

export function readConstraints(path: string): Constraints {
  return parseConstraints(readTextBytes(path), path);
}

export function readBidsConfig(path: string): BidsConfig {
  return parseBidsConfig(readTextBytes(path), path);
}

export function readNumberTable(path: string): number[][] {
  return parseNumberTable(readTextBytes(path), path);
}

/** As float32, or uint8 for a binary mask; gzipped if the name ends in `.gz`. NaN is written as 0. */
export function writeNifti(path: string, image: Volume<VoxelData> | readonly Volume<VoxelData>[]): void {
  writeFile(path, encodeNiftiAs(path, image));
}

/** The same with a sidecar, from which the patient's name and ID are left out. `like` gives the encoding axes and the time step. */
export function writeScan(
  path: string,
  image: Volume<VoxelData> | readonly Volume<VoxelData>[],
  sidecar: Sidecar,
  like?: Pick<NiftiImage, 'axes' | 'timeStepS'>,
): void {
  if (!isNiftiName(path)) throw new InputError(`${path} is no NIfTI name. End it in .nii or .nii.gz.`);
  writeFiles('', new Map(imageFiles(path, encodeNiftiAs(path, image, like), sidecar)));
}

export function readNdImage(path: string): NdImage {
  return decodeNdImage(readNiftiBytes(path), path);
}

export function writeNdImage(path: string, image: NdImage): void {
  writeFile(path, packedAs(path, encodeNdImage(image)));
}

/** A Siemens `.resp` file, or a BIDS `_physio.tsv.gz` with its sidecar. */
export function readRespiratoryLog(path: string): RespiratoryLog {
  const read = (name: string): LogFile => ({ name, bytes: readTextBytes(name) });
  return parseLog(read(path), logSidecars(path).map(read));
}

/** Complex maps of each transmit channel, whose sidecar is optional; or a raw TurboFLASH map, which is converted. */
export function readB1Scan(path: string): Scan {
  const [bytes, sidecar] = [readNiftiBytes(path), readSidecar(path) ?? {}];
  const converted = uncombinedMaps(bytes, { name: path, sidecar });
  return {
    name: path,
    sidecar: converted?.sidecar ?? sidecar,
    image: decodeNifti(converted?.nifti ?? bytes, path),
  };
}

export function readSarFile(path: string): SarModel {
  return parseSarFile(readBytes(path, 'matBytes'), path);
}
