import { readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { DicomHeader } from '../../core/formats/dicom-header.ts';
import { fileError } from '../../core/io/files.ts';
import { dicomHeaderOf } from '../../core/io/find-inputs.ts';
import type { ArrivingFile } from '../../core/pipeline/import/arrivals.ts';

interface Seen {
  readonly stamp: string;
  readonly bytes: number;
  readonly changedMs: number;
  /** It was there, as it is, at the first look. */
  readonly isOld: boolean;
  readonly header?: DicomHeader;
}

export interface FolderContents {
  readonly dicom: readonly (ArrivingFile & { readonly isOld: boolean })[];
  readonly others: readonly string[];
}

/** Older files are not even opened, so the folder may be an archive. */
const RECENT_MS = 24 * 3600e3;

/**
 * What a folder holds, found by looking again and again, since a network share's change events cannot be trusted.
 * Nor can its clock: a file is quiet for as long as it has been seen unchanged here.
 */
export class FolderIndex {
  readonly #folder: string;
  #seen?: ReadonlyMap<string, Seen>;

  constructor(folder: string) {
    this.#folder = folder;
  }

  async look(): Promise<FolderContents> {
    const entries = await readdir(this.#folder, { recursive: true, withFileTypes: true }).catch(
      (error: unknown) => {
        throw fileError('read', this.#folder, error);
      },
    );
    const seen = new Map<string, Seen>();
    for (const entry of entries.filter((one) => !one.isDirectory() && !one.name.startsWith('.'))) {
      const path = join(entry.parentPath, entry.name);
      // A file that is gone or still locked by its writer gets another chance at the next look.
      const file = await this.#examine(path).catch(() => undefined);
      if (file) seen.set(path, file);
    }
    this.#seen = seen;
    const nowMs = performance.now();
    return {
      dicom: [...seen].flatMap(([path, { header, bytes, changedMs, isOld }]) =>
        header
          ? { path, name: basename(path), header, bytes, isOld, quietS: (nowMs - changedMs) / 1000 }
          : [],
      ),
      others: [...seen].flatMap(([path, { header }]) => (header ? [] : path)),
    };
  }

  async #examine(path: string): Promise<Seen | undefined> {
    const stats = await stat(path);
    const { size, mtimeMs, ctimeMs, birthtimeMs } = stats;
    if (!stats.isFile() || Date.now() - Math.max(mtimeMs, ctimeMs, birthtimeMs) > RECENT_MS) return undefined;
    const stamp = `${size} ${mtimeMs}`;
    const before = this.#seen?.get(path);
    if (before?.stamp === stamp) return before;
    const header = dicomHeaderOf(path);
    return { stamp, bytes: size, changedMs: performance.now(), isOld: !this.#seen, header };
  }
}
