import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { FileEntry } from '@zip.js/zip.js';
import { InputError, messageOf } from '../errors.ts';
import { BEST_RATIO } from '../formats/deflate.ts';
import { discreetFileName, leadsOut, partsOf, safePath } from '../formats/file-names.ts';
import { checkLimit } from '../formats/input-limits.ts';
import { fileError, writeFiles } from './files.ts';
import type { Unpacking } from './unpacking.ts';

const DEFLATE = 8;

const refusal = (name: string, cause: string): InputError => new InputError(`The zip ${name} ${cause}.`);

/**
 * Unpacks a zip into a folder, checking each entry's checksum.
 *
 * @param name what messages call it
 */
export async function unpackZip(
  path: string,
  name: string,
  folder: string,
  unpacking: Unpacking = {},
): Promise<void> {
  const { signal, onEntry } = unpacking;
  const { Uint8ArrayWriter } = await import('@zip.js/zip.js');
  const descriptor = open(path);
  try {
    for (const entry of await checkedEntries(descriptor, name, unpacking)) {
      onEntry?.(entry.filename);
      const bytes = await entry.getData(new Uint8ArrayWriter(), { signal });
      writeFiles(folder, new Map([[safePath(entry.filename), bytes]]));
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw error instanceof InputError
      ? error
      : refusal(name, `is cut off or damaged (${messageOf(error)}). Copy it again`);
  } finally {
    closeSync(descriptor);
  }
}

function open(path: string): number {
  try {
    return openSync(path, 'r');
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** The files of a zip, once its whole directory is found fit to unpack. The zip itself stays on the disk. */
async function checkedEntries(
  descriptor: number,
  name: string,
  { tally = { files: 0, bytes: 0 }, passOver, onEntry }: Unpacking,
): Promise<FileEntry[]> {
  const { Reader, ZipReader } = await import('@zip.js/zip.js');
  const { size } = fstatSync(descriptor);
  const file = Object.assign(new Reader(descriptor), {
    size,
    readUint8Array(start: number, length: number): Promise<Uint8Array> {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, size - start)));
      return Promise.resolve(bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, start)));
    },
  });
  const reader = new ZipReader(file, {
    useWebWorkers: false,
    checkSignature: true,
    filenameValidation: 'tolerant',
  });
  const files: FileEntry[] = [];
  const locked: string[] = [];
  const filesBefore = tally.files;
  let [count, totalBytes] = [0, tally.bytes];
  for await (const entry of reader.getEntriesGenerator({ onprogress: (_, total) => void (count = total) })) {
    const { filename, compressedSize, uncompressedSize } = entry;
    onEntry?.(filename);
    checkLimit('files', Math.max(filesBefore + count, ++tally.files), `The zip ${name}`);
    checkLimit('nesting', partsOf(filename).length - 1, `The zip ${name}`);
    checkLimit('fileBytes', uncompressedSize, `${discreetFileName(filename)} in the zip ${name}`);
    checkLimit('zipBytes', (totalBytes += uncompressedSize), `The zip ${name}`);
    if (leadsOut(filename))
      throw refusal(
        name,
        `holds the path "${filename}", which leads out of its folder. Nothing was unpacked; pack or fetch it again`,
      );
    const mostBytes = entry.compressionMethod <= DEFLATE ? BEST_RATIO * compressedSize : Infinity;
    if (compressedSize > size || uncompressedSize > mostBytes)
      throw new Error(`${discreetFileName(filename)} claims more than it holds`);
    if (entry.directory) continue;
    if (entry.encrypted) locked.push(filename);
    else files.push(entry);
  }
  if (locked.length > 0 && (files.length === 0 || !passOver))
    throw refusal(name, 'has a password. Unpack it, and choose the folder');
  for (const filename of locked) passOver?.({ name: filename, cause: 'encrypted' });
  tally.bytes = totalBytes;
  return files;
}
