/** The folders that the operator names. */
import { accessSync, constants, existsSync } from 'node:fs';
import { isAbsolute, join, sep } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { fileError } from '../../core/io/files.ts';

/** It is never made: a share that is not mounted must not become a local folder of the same name. */
export function checkFolder(folder: string): void {
  if (!isAbsolute(folder))
    throw new InputError(`"${folder}" is not a whole path. Give one from the root or the drive.`);
  try {
    accessSync(folder + sep, constants.W_OK);
  } catch (error) {
    throw fileError('write', folder, error);
  }
}

/** A folder of its own for each export, named by the local time, so that an earlier one is never overwritten or mixed in. */
export function newExportFolder(parent: string): string {
  checkFolder(parent);
  const first = join(parent, `shim_${new Date().toLocaleString('sv').replace(' ', '_').replaceAll(':', '')}`);
  let folder = first;
  for (let copy = 2; existsSync(folder); copy++) folder = `${first}-${copy}`;
  return folder;
}
