/**
 * Makes what was deleted unreadable. `secure_delete` blanks a row where it lies, but the log holds its pages as they
 * were, and a page keeps stale copies of rows that have moved, or that a version without that setting deleted.
 */
import type { Database } from 'better-sqlite3';
import { emptyLog } from './room.ts';

/** A row among the preferences: nothing was deleted since the file was last written anew. */
const REWRITTEN = 'isRewritten';
/** Rewriting more than this would stall the window, and waits for the next start. */
const QUICK_BYTES = 20e6;
const RETRY_MS = 200;

function bytesOf(database: Database): number {
  const [pages, size] = ['page_count', 'page_size'].map((name) => database.pragma(name, { simple: true }));
  return Number(pages) * Number(size);
}

/** Belongs in the transaction that deletes, so that a start after a crash finishes the erasure. */
export function noteDeletion(database: Database): void {
  database.prepare('DELETE FROM preferences WHERE name = ?').run(REWRITTEN);
}

/** @param mostBytes the largest file to rewrite now */
export function eraseTraces(database: Database, mostBytes = QUICK_BYTES): void {
  try {
    if (database.prepare('SELECT 1 FROM preferences WHERE name = ?').get(REWRITTEN)) return;
    if (bytesOf(database) <= mostBytes) {
      database.exec('VACUUM');
      database.prepare("INSERT OR REPLACE INTO preferences VALUES (?, 'true')").run(REWRITTEN);
    }
  } catch {
    // A full disk has no room for the copy. The next deletion or start tries again.
  }
  const empty = (): void => {
    if (database.open && !emptyLog(database)) setTimeout(empty, RETRY_MS).unref();
  };
  empty();
}
