import { extname, join } from 'node:path';
import { InputError } from '../errors.ts';
import { isNiftiName, niftiStem } from '../formats/file-names.ts';
import { type Sidecar, withoutPatient } from '../formats/sidecar.ts';
import { formatJson } from '../formats/text.ts';

/** A path without an extension is a folder. */
export function niftiPath(path: string, defaultName: string): string {
  if (isNiftiName(path)) return path;
  if (extname(path) === '' || /[/\\]$/.test(path)) return join(path, defaultName);
  throw new InputError(`${path} is neither a folder nor a NIfTI name. End it in .nii or .nii.gz.`);
}

/** An image's file and, if it has anything to say, its sidecar's. */
export function imageFiles(
  path: string,
  nifti: Uint8Array,
  sidecar: Sidecar = {},
): [string, Uint8Array | string][] {
  if (Object.keys(sidecar).length === 0) return [[path, nifti]];
  return [
    [path, nifti],
    [`${niftiStem(path)}.json`, formatJson(withoutPatient(sidecar))],
  ];
}
