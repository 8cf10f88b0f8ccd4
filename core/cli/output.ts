import { extname, join } from 'node:path';
import { InputError } from '../errors.ts';
import { isNiftiName } from '../formats/file-names.ts';

/** A path without an extension is a folder. */
export function niftiPath(path: string, defaultName: string): string {
  if (isNiftiName(path)) return path;
  if (extname(path) === '' || /[/\\]$/.test(path)) return join(path, defaultName);
  throw new InputError(`${path} is neither a folder nor a NIfTI name. End it in .nii or .nii.gz.`);
}
