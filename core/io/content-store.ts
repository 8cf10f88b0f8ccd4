import { createHash } from 'node:crypto';
import { existsSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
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
  return [...new Set(json.match(/(?<="(hash|float32)":")[0-9a-f]{64}/g))];
}

function missing(hash: string): InputError {
  return new InputError(
    `An image of this session (${hash.slice(0, 12)}) is missing from the data folder. Import the scans again.`,
  );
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

/** A file is on the disk, whole, by the time `put` returns its name. */
export function folderStore(folder: string): ContentStore {
  const nameOf = (hash: string): string => join(hash.slice(0, 2), hash);
  return {
    put(bytes) {
      const hash = sha256(bytes);
      const path = join(folder, nameOf(hash));
      // Its time marks it as in use until a row names it. A file of the wrong size was damaged, and is mended.
      if (statSync(path, { throwIfNoEntry: false })?.size === bytes.length)
        utimesSync(path, new Date(), new Date());
      else writeFiles(folder, new Map([[nameOf(hash), bytes]]), { durable: true });
      return hash;
    },
    get(hash) {
      const path = join(folder, nameOf(hash));
      if (!/^[0-9a-f]{64}$/.test(hash) || !existsSync(path)) throw missing(hash);
      return readBytes(path);
    },
  };
}
