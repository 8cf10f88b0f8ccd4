import { readdirSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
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
  /** How long ago any file was last seen to change. */
  readonly quietS: number;
}

/** Older files are not even opened, so the folder may be an archive. */
const RECENT_MS = 24 * 3600e3;

/** Changes as entries come and go. Not every file system keeps a folder's time, so they are counted too. */
function stampOfFolder(folder: string): string {
  try {
    return `${statSync(folder).mtimeMs} ${readdirSync(folder).length}`;
  } catch (error) {
    return codeOf(error);
  }
}

/**
 * What a folder holds, found by looking again and again, since a network share's change events cannot be trusted.
 * Nor can its clock: a file is quiet for as long as it has been seen unchanged here.
 */
export class FolderIndex {
  readonly #folder: string;
  #seen?: ReadonlyMap<string, Seen>;
  #folderStamps = new Map<string, string>();

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Whether a file has come or gone since the last look. It asks nothing about the files, and so is far quicker. */
  hasOtherEntries(onEntry?: () => void): boolean {
    return [...this.#folderStamps].some(([folder, stamp]) => {
      onEntry?.();
      return stampOfFolder(folder) !== stamp;
    });
  }

  /** @param onEntry is called whenever the folder has answered */
  async look(onEntry?: () => void): Promise<FolderContents> {
    const seen = new Map<string, Seen>();
    const strays: Stray[] = [];
    this.#folderStamps = new Map([[this.#folder, stampOfFolder(this.#folder)]]);
    try {
      for (const entry of walkFolder(this.#folder)) {
        onEntry?.();
        const { path } = entry;
        if (entry.kind === 'stray') strays.push({ name: path, cause: entry.cause });
        if (entry.kind === 'folder') this.#folderStamps.set(path, stampOfFolder(path));
        if (entry.kind !== 'file') continue;
        try {
          const file = this.#examine(path);
          // Reading many new headers must not keep the receiver from its senders.
          if (file && file !== this.#seen?.get(path)) await nextTurn();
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
      quietS:
        (nowMs - [...seen.values()].reduce((last, { changedMs }) => Math.max(last, changedMs), -Infinity)) /
        1000,
    };
  }

  #examine(path: string): Seen | undefined {
    const stats = statSync(path);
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
