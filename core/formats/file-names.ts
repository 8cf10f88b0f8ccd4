import { InputError } from '../errors.ts';

/** Files by name, ready to be written into one folder. */
export type FileSet = ReadonlyMap<string, Uint8Array | string>;

const NIFTI_EXTENSION = /\.nii(\.gz)?$/i;

export function isNiftiName(path: string): boolean {
  return NIFTI_EXTENSION.test(path);
}

/** The path without its final `.nii` or `.nii.gz`. */
export function niftiStem(path: string): string {
  return path.replace(NIFTI_EXTENSION, '');
}

/** A user's text as part of a file name: nothing that leaves the folder, and nothing that Windows forbids. */
export function safeFileName(text: string): string {
  return text
    .replace(/[\p{Cc}<>:"/\\|?*]|\.{2,}|[. ]+$/gu, '_')
    .replace(/^(con|prn|aux|nul|(com|lpt)\d)(?=\.|$)/i, '$1_');
}

/** The folders and the name in a path from an archive, with either kind of slash. */
export function partsOf(entryPath: string): string[] {
  return entryPath.split(/[/\\]/).filter((part) => part !== '.');
}

/** Whether a path from an archive starts at a root or a drive, or climbs. */
export function leadsOut(entryPath: string): boolean {
  return /^([/\\]|[a-z]:)/i.test(entryPath) || partsOf(entryPath).includes('..');
}

export function safePath(entryPath: string): string {
  return partsOf(entryPath).map(safeFileName).join('/');
}

/**
 * A DICOM file's name for messages, which sessions and logs keep. Exports are often in a folder named after the patient,
 * and Siemens starts each file's name with the patient's.
 */
export function discreetFileName(path: string): string {
  return path.replace(/^.*[/\\]/, '').replace(/^.*(?=\.MR\.)/i, '…');
}

/** A name that will go into file names must be fit for that as it is. */
export function checkName(name: string, what: string): void {
  if (name.trim() === '') throw new InputError(`The ${what} has no name. Give it one.`);
  if (safeFileName(name) !== name || name.length > 100)
    throw new InputError(
      `"${name}" cannot name a ${what}, since the name goes into file names. Use up to 100 characters, without / \\ : * ? " < > | or "..", and no name that Windows keeps, such as AUX.`,
    );
}
