/** Gzip and zlib streams, within bounds: what a small file unpacks to may not fit in memory. */
import { constants, unzipSync } from 'node:zlib';

/** Deflate spends at least two bits on a run of 258 bytes. */
export const BEST_RATIO = 1032;
/** So much unpacks in a moment. */
const CHEAP_BYTES = 2 ** 26;
const MEMBER_START = Buffer.of(0x1f, 0x8b, 8);

export const isGzip = (file: Uint8Array): boolean =>
  file[0] === MEMBER_START[0] && file[1] === MEMBER_START[1];

/** At least the first `length` unpacked bytes, if the file holds them. Undefined if it is damaged. */
export function unpackStart(file: Uint8Array, length: number): Uint8Array | undefined {
  try {
    for (let packed = 1024; ; packed *= 2) {
      const start = unzipSync(file.subarray(0, packed), {
        finishFlush: constants.Z_SYNC_FLUSH,
        maxOutputLength: CHEAP_BYTES,
      });
      if (start.length >= length || packed >= file.length) return start;
    }
  } catch {
    return undefined;
  }
}

/** False where it is certain, without unpacking, that a gzip file does not hold so many bytes. */
export function mayUnpackTo(file: Uint8Array, length: number): boolean {
  if (length > BEST_RATIO * file.length) return false;
  if (length <= CHEAP_BYTES) return true;
  // The last four bytes give the length of the last member: of the whole, unless files were joined or padded with zeros.
  const buffer = Buffer.from(file.buffer, file.byteOffset, file.length);
  const stated = buffer.readUInt32LE(file.length - 4);
  return stated >= length || stated === 0 || buffer.includes(MEMBER_START, 1);
}

/** Undefined if the file is damaged, or unpacks to more than `mostBytes`. */
export function unpackWithin(file: Uint8Array, mostBytes: number): Uint8Array | undefined {
  try {
    return unzipSync(file, { maxOutputLength: mostBytes });
  } catch {
    return undefined;
  }
}
