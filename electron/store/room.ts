/** Keeps a way out of a full disk: even a deletion has to be written to the log first. */
import { randomBytes } from 'node:crypto';
import { appendFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Database } from 'better-sqlite3';
import { codeOf } from '../../core/errors.ts';

/** Many times the rows of a large session. */
const RESERVE_BYTES = 4e6;

const reserveBeside = (databasePath: string): string => join(dirname(databasePath), 'reserve');

/** Whether an error, or the one that it explains, may come from a full disk. */
function lacksRoom(error: unknown): boolean {
  if (/^SQLITE_(FULL|IOERR|CANTOPEN)/.test(codeOf(error))) return true;
  return error instanceof Error && lacksRoom(error.cause);
}

/** Sets aside as much of the reserve as fits. Its bytes are random, since some disks compress. */
export function fillReserve(databasePath: string): void {
  const path = reserveBeside(databasePath);
  try {
    const missing = RESERVE_BYTES - (statSync(path, { throwIfNoEntry: false })?.size ?? 0);
    if (missing > 0) appendFileSync(path, randomBytes(missing));
  } catch {
    // The rest follows after the next deletion or start.
  }
}

/** Tries some work a second time, in the room of the reserve. */
export function withReserve<Result>(databasePath: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!lacksRoom(error)) throw error;
    rmSync(reserveBeside(databasePath), { force: true });
    return work();
  }
}

/** Folds the log into the database and cuts it to nothing. False if a reader or the disk is in the way. */
export function emptyLog(database: Database): boolean {
  const timeoutMs = Number(database.pragma('busy_timeout', { simple: true }));
  // The reader may be on this very thread, so waiting for it would not help.
  database.pragma('busy_timeout = 0');
  try {
    return database.pragma('wal_checkpoint(TRUNCATE)', { simple: true }) === 0;
  } catch {
    return false;
  } finally {
    database.pragma(`busy_timeout = ${timeoutMs}`);
  }
}

/** For a change that frees space or stops its loss, and so must succeed on a full disk. */
export function withRoom(database: Database, change: () => void): void {
  let tries = 0;
  try {
    withReserve(database.name, () => {
      if (tries++ > 0) emptyLog(database);
      change();
    });
  } finally {
    if (tries > 1) emptyLog(database);
    fillReserve(database.name);
  }
}
