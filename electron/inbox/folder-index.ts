import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { codeOf, InputError } from '../../core/errors.ts';
import type { DicomHeader } from '../../core/formats/dicom-header.ts';
import { isArchive, isOtherArchive } from '../../core/io/archives.ts';
import { fileError } from '../../core/io/files.ts';
import { causeOf, dicomHeaderOf, lazyDigest } from '../../core/io/find-inputs.ts';
import { walkFolder } from '../../core/io/folder-walk.ts';
import { notesOn, type Stray } from '../../core/io/strays.ts';
import type { ArrivingFile } from '../../core/pipeline/import/arrivals.ts';

interface Seen {
  readonly stamp: string;
  readonly bytes: number;
  readonly changedMs: number;
  /** It was there, as it is, at the first look. */
  readonly isOld: boolean;
  readonly header?: DicomHeader;
  readonly digest: () => string;
}

export interface FolderContents {
  readonly dicom: readonly (ArrivingFile & { readonly isOld: boolean })[];
  readonly others: readonly string[];
  /** What was passed over, and why. */
  readonly notes: readonly string[];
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

  /** @param onEntry is called whenever the folder has answered */
  async look(onEntry?: () => void): Promise<FolderContents> {
    const seen = new Map<string, Seen>();
    const strays: Stray[] = [];
    try {
      for (const entry of walkFolder(this.#folder)) {
        onEntry?.();
        const { path } = entry;
        if (entry.kind === 'stray') strays.push({ name: path, cause: entry.cause });
        if (entry.kind !== 'file') continue;
        try {
          const file = await this.#examine(path);
          if (file) seen.set(path, file);
          if (file && (isArchive(path) || isOtherArchive(path)))
            strays.push({ name: path, cause: 'watchedArchive' });
        } catch (error) {
          // A file that is still locked by its writer gets another chance at the next look.
          strays.push({ name: path, cause: codeOf(error) || causeOf(error) });
        }
      }
    } catch (error) {
      throw error instanceof InputError ? error : fileError('read', this.#folder, error);
    }
    this.#seen = seen;
    const nowMs = performance.now();
    return {
      dicom: [...seen].flatMap(([path, { header, digest, bytes, changedMs, isOld }]) =>
        header
          ? { path, name: basename(path), header, digest, bytes, isOld, quietS: (nowMs - changedMs) / 1000 }
          : [],
      ),
      others: [...seen].flatMap(([path, { header }]) => (header ? [] : path)),
      notes: notesOn(strays).map(({ message }) => message),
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
    return {
      stamp,
      bytes: size,
      changedMs: performance.now(),
      isOld: !this.#seen,
      header,
      digest: lazyDigest(path),
    };
  }
}
