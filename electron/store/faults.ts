/** Failures of the disk and of SQLite, in words for the operator. */
import { codeOf, InputError, messageOf } from '../../core/errors.ts';
import { fileError } from '../../core/io/files.ts';

export function isDamage(error: unknown): boolean {
  return /^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error));
}

export function damagedDatabase(path: string, cause: string): InputError {
  return new InputError(
    `Cannot open ${path}: it is damaged (${cause}). Nothing was changed. ` +
      'Close ShimDesk and restore the data folder from a backup, or move that folder away to start afresh.',
  );
}

/** An `InputError` for a failure that the operator can mend; any other error as it is. */
export function explained(error: unknown, database = 'shimdesk.sqlite in the data folder'): unknown {
  const code = codeOf(error);
  const unsaved = (cause: string, remedy: string): InputError =>
    new InputError(`Cannot save to ${database}: ${cause}. What was saved before is safe. ${remedy}.`, {
      cause: error,
    });
  if (isDamage(error)) return damagedDatabase(database, messageOf(error));
  if (code === 'SQLITE_FULL') return unsaved('the disk is full', 'Free some space, then try again');
  if (code.startsWith('SQLITE_IOERR'))
    return unsaved(
      'the disk is full, failing or disconnected',
      'Check it or free some space, then try again',
    );
  if (/^SQLITE_(BUSY|LOCKED)/.test(code))
    return unsaved('another program is using it', 'Close that program, then try again');
  if (/^SQLITE_(READONLY|CANTOPEN|PERM)/.test(code))
    return unsaved(
      'it may not be written',
      'Check the data folder and its permissions, then restart ShimDesk',
    );
  if (['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code))
    return fileError('write', (error as NodeJS.ErrnoException).path ?? 'a file', error);
  return error;
}
