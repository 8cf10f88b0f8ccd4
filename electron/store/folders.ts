/** The folders that the operator names. */
import { randomUUID } from 'node:crypto';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { codeOf, InputError } from '../../core/errors.ts';
import { fileError } from '../../core/io/files.ts';

/**
 * Tries a folder by writing in it, since `access` knows nothing of Windows' permissions or a share's. It is never
 * made: a share that is not mounted must not become a local folder of the same name.
 */
export function checkFolder(folder: string): void {
  if (!isAbsolute(folder))
    throw new InputError(`"${folder}" is not a whole path. Give one from the root or the drive.`);
  const trial = join(folder, `.${randomUUID()}.part`);
  try {
    writeFileSync(trial, '');
    rmSync(trial, { force: true, recursive: true, maxRetries: 3 });
  } catch (error) {
    // On a full disk the app must still start, so that sessions can be deleted.
    if (!['ENOSPC', 'EDQUOT'].includes(codeOf(error))) throw fileError('write', folder, error);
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
