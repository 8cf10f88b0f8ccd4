import { createHash } from 'node:crypto';
import { closeSync, existsSync, fsyncSync, openSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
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

const LEAST_PACKED_BYTES = 2 ** 18;
const [SAMPLES, SAMPLE_BYTES] = [32, 2048];
const QUICKEST = { level: 1 };

/** A large content is gzipped if samples of it shrink to a fifth, as a mask's do. Noisy images would be slow, and gain little. */
function packed(bytes: Uint8Array): Uint8Array {
  if (bytes.length < LEAST_PACKED_BYTES) return bytes;
  const stride = 4 * Math.floor(bytes.length / SAMPLES / 4);
  const sample = Buffer.concat(
    Array.from({ length: SAMPLES }, (_, n) => bytes.subarray(n * stride, n * stride + SAMPLE_BYTES)),
  );
  return 5 * gzipSync(sample, QUICKEST).length < sample.length ? gzipSync(bytes, QUICKEST) : bytes;
}

/** The content of a file, packed or not, if it passes a test. A content may itself be a gzip file. */
function contentIn(path: string, isRight: (bytes: Uint8Array) => boolean): Uint8Array | undefined {
  const stored = readBytes(path);
  if (isRight(stored)) return stored;
  try {
    const unpacked = gunzipSync(stored, { chunkSize: 2 ** 20 });
    return isRight(unpacked) ? unpacked : undefined;
  } catch {
    return undefined;
  }
}

/** A file is on the disk, whole, by the time `put` returns its name. `get` never returns bytes that have changed. */
export function folderStore(folder: string): ContentStore {
  return {
    put(bytes) {
      const hash = sha256(bytes);
      const path = contentPath(folder, hash);
      // A file with other bytes was damaged, and is mended.
      if (touch(path) && contentIn(path, (stored) => Buffer.compare(stored, bytes) === 0)) return hash;
      writeFiles(dirname(path), new Map([[hash, packed(bytes)]]), { durable: true });
      touch(path);
      flushFolder(dirname(path));
      return hash;
    },
    get(hash) {
      if (!/^[0-9a-f]{64}$/.test(hash)) throw missing(hash);
      const path = contentPath(folder, hash);
      if (!existsSync(path)) throw missing(path);
      const bytes = contentIn(path, (stored) => sha256(stored) === hash);
      if (!bytes) throw new InputError(`An image of this session is damaged: ${path}. ${REMEDY}`);
      return bytes;
    },
  };
}
