import { randomUUID } from 'node:crypto';
import { renameSync, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { contentPath, hashesIn } from '../../core/io/content-store.ts';
import { openReader } from './database.ts';
import { markRun, namesIn, oldestRunMs } from './runs.ts';
import type { SessionStore } from './sessions.ts';

/** Every column that can name a content. */
const NAMING_ROWS = `SELECT settings FROM sessions UNION ALL SELECT result FROM results
  UNION ALL SELECT profile FROM profiles UNION ALL SELECT value FROM preferences`;

/** How long an unsaved form may keep a content that no row names. */
const UNSAVED_MS = 24 * 3600_000;
/** Some disks round a file's time by this much. */
const CLOCK_STEP_MS = 2000;
/** How long the rows are read at a stretch, before requests get their turn. */
const STRETCH_MS = 5;
/** How long the voxels of a replaced result stay, for a window that is still showing it. */
const RETIRED_MS = 5000;

/** The database at one moment. */
interface Census {
  readonly named: ReadonlySet<string>;
  /** When a session last took each content over from whoever put it. */
  readonly namedAtMs: ReadonlyMap<string, number>;
  readonly createdAtMs: number;
}

/** Removes the files in `images` that no row names, and that no job or unsaved form is about to name. */
export class Sweeper {
  readonly #sessions: SessionStore;
  readonly #jobs: { readonly busySinceMs: number };
  readonly #dataFolder: string;
  readonly #startedMs = Date.now();
  #last: Promise<unknown> = Promise.resolve();
  /** When a result last let go of each. */
  readonly #retiredAtMs = new Map<string, number>();
  #timer?: NodeJS.Timeout;

  constructor(sessions: SessionStore, jobs: { readonly busySinceMs: number }, dataFolder: string) {
    this.#sessions = sessions;
    this.#jobs = jobs;
    this.#dataFolder = dataFolder;
    markRun(dataFolder);
    sessions.onRetire = (hashes) => {
      for (const hash of hashes) this.#retiredAtMs.set(hash, Date.now());
      this.#sweepRetiredSoon();
    };
  }

  /** Removes the sessions that got no scans in a run that has ended. */
  async removeDrafts(): Promise<void> {
    this.#sessions.removeDrafts(await this.#oldestRunMs());
  }

  /** Gives the number of bytes freed. Sweeps take turns. @param only the contents to consider; by default, all */
  sweep(only?: readonly string[]): Promise<number> {
    const sweep = this.#last.then(() => this.#sweep(only));
    this.#last = sweep.catch(() => undefined);
    return sweep;
  }

  /** Attachments are left alone, since an undo may name them again. */
  #sweepRetiredSoon(): void {
    if (this.#timer || this.#retiredAtMs.size === 0 || !this.#sessions.isOpen) return;
    this.#timer = setTimeout(async () => {
      // A job that began while a result stood may have yet to read it.
      const dueMs = Math.min(Date.now() - RETIRED_MS, this.#jobs.busySinceMs - CLOCK_STEP_MS);
      const due = [...this.#retiredAtMs].flatMap(([hash, atMs]) => (atMs <= dueMs ? hash : []));
      for (const hash of due) this.#retiredAtMs.delete(hash);
      // What this leaves is cleared at the next start.
      if (due.length > 0) await this.sweep(due).catch(() => undefined);
      this.#timer = undefined;
      this.#sweepRetiredSoon();
    }, RETIRED_MS / 2).unref();
  }

  async #oldestRunMs(): Promise<number> {
    return Math.min(this.#startedMs, await oldestRunMs(this.#dataFolder));
  }

  async #sweep(only?: readonly string[]): Promise<number> {
    const abandonedMs = Math.max(await this.#oldestRunMs(), Date.now() - UNSAVED_MS);
    const inUseMs = Math.min(Date.now(), this.#jobs.busySinceMs - CLOCK_STEP_MS);
    const census = await this.#census();
    if (!census) return 0;
    const isSpent = (name: string, putMs: number): boolean => {
      if (putMs > inUseMs) return false;
      const namedMs = census.namedAtMs.get(name);
      if (namedMs !== undefined) return putMs <= namedMs || putMs < abandonedMs;
      // What is older than the database belongs to one that was moved away, and may come back.
      return putMs < abandonedMs && putMs >= census.createdAtMs;
    };

    let freedBytes = 0;
    const removed: string[] = [];
    const images = join(this.#dataFolder, 'images');
    for await (const path of only?.map((hash) => contentPath(images, hash)) ?? filesIn(images)) {
      if (!this.#sessions.isOpen) return freedBytes;
      const name = basename(path);
      // A result that was replaced just now is still shown, and may be being read.
      if (census.named.has(name) || (only && this.#retiredAtMs.has(name))) continue;
      const bytes = await removeIf(path, (putMs) => isSpent(name, putMs));
      if (bytes === undefined) continue;
      freedBytes += bytes;
      removed.push(name);
    }
    if (removed.length > 0 && this.#sessions.isOpen) this.#sessions.forget(removed);
    return freedBytes;
  }

  /** Undefined if the app has closed meanwhile. */
  async #census(): Promise<Census | undefined> {
    if (!this.#sessions.isOpen) return undefined;
    const reader = openReader(this.#sessions.path);
    try {
      reader.exec('BEGIN');
      const named = new Set<string>();
      let pauseMs = performance.now() + STRETCH_MS;
      const mustStop = async (): Promise<boolean> => {
        if (performance.now() < pauseMs) return false;
        await setImmediate();
        pauseMs = performance.now() + STRETCH_MS;
        return !this.#sessions.isOpen;
      };
      for (const json of reader.prepare<[], string>(NAMING_ROWS).pluck().iterate()) {
        for (const hash of hashesIn(json)) named.add(hash);
        if (await mustStop()) return undefined;
      }
      const namedAtMs = new Map<string, number>();
      const times = reader.prepare<[], [string, number]>('SELECT hash, named_at_ms FROM contents').raw();
      for (const [hash, timeMs] of times.iterate()) {
        if (!named.has(hash)) namedAtMs.set(hash, timeMs);
        if (await mustStop()) return undefined;
      }
      const createdAtMs = Number(reader.prepare('SELECT created_at_ms FROM origin').pluck().get());
      return { named, namedAtMs, createdAtMs };
    } finally {
      reader.close();
    }
  }
}

/** The contents, and those that are half written. */
async function* filesIn(images: string): AsyncGenerator<string> {
  for (const shelf of (await namesIn(images)).filter((name) => /^[0-9a-f]{2}$/.test(name)))
    for (const name of await namesIn(join(images, shelf)))
      if (/^([0-9a-f]{64}|\..+\.part)$/.test(name)) yield join(images, shelf, name);
}

/** Gives the file's size if it was removed. */
async function removeIf(path: string, isSpent: (putMs: number) => boolean): Promise<number | undefined> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || !isSpent(Math.round(stats.mtimeMs))) return undefined;
  // A worker may put the same content at this moment. Before the move that shows in the time; after it, it writes anew.
  const aside = join(dirname(path), `.${randomUUID()}.part`);
  try {
    renameSync(path, aside);
  } catch {
    // A full disk may have no room for another name. A file that cannot be removed either waits for the next sweep.
    return rm(path).then(
      () => stats.size,
      () => undefined,
    );
  }
  if (statSync(aside).mtimeMs !== stats.mtimeMs) {
    renameSync(aside, path);
    return undefined;
  }
  await rm(aside, { force: true });
  return stats.size;
}
