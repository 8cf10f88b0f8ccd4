import { createHash } from 'node:crypto';
import { closeSync, existsSync, fsyncSync, openSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../errors.ts';
import { readBytes, writeFiles } from './files.ts';

/** Bytes under the name of their SHA-256. */
export interface ContentStore {
  put(bytes: Uint8Array): string;
  get(hash: string): Uint8Array;
}

export function sha256(content: Uint8Array | string): string {
  return createHash('sha256').update(content).digest('hex');
}

/** The contents that some JSON names, as attachments or as voxels. */
export function hashesIn(json: string): string[] {
  return [...new Set(json.match(/(?<="(hash|float32)":")[0-9a-f]{64}(?=")/g))];
}

const REMEDY = 'Restore that file from a backup, or import the scans again.';

function missing(name: string): InputError {
  return new InputError(`An image of this session is missing from the data folder: ${name}. ${REMEDY}`);
}

export function memoryStore(): ContentStore {
  const contents = new Map<string, Uint8Array>();
  return {
    put(bytes) {
      const hash = sha256(bytes);
      contents.set(hash, bytes);
      return hash;
    },
    get(hash) {
      const bytes = contents.get(hash);
      if (!bytes) throw missing(hash);
      return bytes;
    },
  };
}

/** Where a content lies in a store's folder. */
export function contentPath(folder: string, hash: string): string {
  return join(folder, hash.slice(0, 2), hash);
}

/** Sets a file's time, which marks it as in use until a row names it. False if there is no such file. */
function touch(path: string): boolean {
  try {
    utimesSync(path, new Date(), new Date());
    return true;
  } catch {
    return false;
  }
}

/** Makes a new name outlast a power cut. Windows and some network disks cannot, and the file is whole without it. */
function flushFolder(folder: string): void {
  try {
    const handle = openSync(folder, 'r');
    try {
      fsyncSync(handle);
    } finally {
      closeSync(handle);
    }
  } catch {
    return;
  }
}

/** A file is on the disk, whole, by the time `put` returns its name. `get` never returns bytes that have changed. */
export function folderStore(folder: string): ContentStore {
  return {
    put(bytes) {
      const hash = sha256(bytes);
      const path = contentPath(folder, hash);
      // A file with other bytes was damaged, and is mended.
      if (touch(path) && Buffer.compare(readBytes(path), bytes) === 0) return hash;
      writeFiles(dirname(path), new Map([[hash, bytes]]), { durable: true });
      touch(path);
      flushFolder(dirname(path));
      return hash;
    },
    get(hash) {
      if (!/^[0-9a-f]{64}$/.test(hash)) throw missing(hash);
      const path = contentPath(folder, hash);
      if (!existsSync(path)) throw missing(path);
      const bytes = readBytes(path);
      if (sha256(bytes) !== hash)
        throw new InputError(`An image of this session is damaged: ${path}. ${REMEDY}`);
      return bytes;
    },
  };
}
