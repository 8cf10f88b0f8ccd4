import { existsSync } from 'node:fs';
import { InputError } from '../errors.ts';
import { niftiStem } from '../formats/file-names.ts';
import { decodeNifti, type NiftiImage } from '../formats/nifti-read.ts';
import type { Scan } from '../formats/scan.ts';
import type { Sidecar } from '../formats/sidecar.ts';
import { parseJsonObject } from '../formats/text.ts';
import { readBytes } from './files.ts';

export function readNifti(path: string): NiftiImage {
  return decodeNifti(readBytes(path), path);
}

/** The sidecar beside an image, if there is one. */
export function readSidecar(imagePath: string): Sidecar | undefined {
  const path = ['.json', '.JSON'].map((extension) => niftiStem(imagePath) + extension).find(existsSync);
  return path === undefined ? undefined : parseJsonObject(readBytes(path), path);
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
