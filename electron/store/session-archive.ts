/** A session as one zip: `session.json`, and `images/<SHA-256>`. Only one image is in memory at a time. */
import { closeSync, openAsBlob, openSync, writeFileSync } from 'node:fs';
import type { FileEntry } from '@zip.js/zip.js';
import { InputError } from '../../core/errors.ts';
import { type ContentStore, sha256 } from '../../core/io/content-store.ts';
import { fileError } from '../../core/io/files.ts';
import { contentsOf, damagedFile, foreignFile, formatManifest, parseManifest } from './session-manifest.ts';
import type { SessionCopy } from './sessions.ts';

const MANIFEST = 'session.json';
/** Far more than a session holds, and less than would exhaust the memory or the disk. */
const MOST_BYTES = { manifest: 100e6, image: 2e9, all: 16e9 };

/** A session file on this disk. `name` is what messages call it. */
export interface SessionFile {
  readonly path: string;
  readonly name: string;
}

export async function writeArchive(path: string, copy: SessionCopy, store: ContentStore): Promise<void> {
  const { TextReader, Uint8ArrayReader, ZipWriter } = await import('@zip.js/zip.js');
  const handle = openSync(path, 'wx');
  try {
    const sink = new WritableStream<Uint8Array>({ write: (chunk) => writeFileSync(handle, chunk) });
    const writer = new ZipWriter(sink, { useWebWorkers: false });
    await writer.add(MANIFEST, new TextReader(formatManifest(copy)));
    for (const hash of contentsOf(copy))
      await writer.add(`images/${hash}`, new Uint8ArrayReader(new Uint8Array(store.get(hash))));
    await writer.close();
  } catch (error) {
    throw error instanceof InputError ? error : fileError('write', path, error);
  } finally {
    closeSync(handle);
  }
}

/** Hands over each image that the session names, once it has matched its hash, and then gives the session. */
export async function readArchive(
  { path, name }: SessionFile,
  onImage?: (bytes: Uint8Array) => void,
): Promise<SessionCopy> {
  const { BlobReader, Uint8ArrayWriter, ZipReader } = await import('@zip.js/zip.js');
  const blob = await openAsBlob(path);
  const reader = new ZipReader(new BlobReader(blob), { useWebWorkers: false, checkSignature: true });
  const listed = await reader.getEntries().catch(async () => {
    const isOurs = (await blob.slice(0, 64).text()).includes(MANIFEST);
    throw isOurs ? damagedFile(name, 'it is cut off') : foreignFile(name);
  });
  const entries = new Map(listed.flatMap((entry) => (entry.directory ? [] : [[entry.filename, entry]])));
  const bytesOf = async (entry: FileEntry, mostBytes: number): Promise<Uint8Array> => {
    if (entry.uncompressedSize > mostBytes) throw damagedFile(name, `${entry.filename} is far too large`);
    return entry.getData(new Uint8ArrayWriter()).catch(() => {
      throw damagedFile(name, `${entry.filename.slice(0, 19)} cannot be unpacked`);
    });
  };

  const manifest = entries.get(MANIFEST);
  if (!manifest) throw foreignFile(name);
  const copy = parseManifest(new TextDecoder().decode(await bytesOf(manifest, MOST_BYTES.manifest)), name);
  if (listed.reduce((total, entry) => total + entry.uncompressedSize, 0) > MOST_BYTES.all)
    throw damagedFile(name, `it would unpack to over ${MOST_BYTES.all / 1e9} GB`);
  for (const hash of contentsOf(copy)) {
    const entry = entries.get(`images/${hash}`);
    if (!entry) throw damagedFile(name, `the image ${hash.slice(0, 12)} is missing`);
    const bytes = await bytesOf(entry, MOST_BYTES.image);
    if (sha256(bytes) !== hash) throw damagedFile(name, `the image ${hash.slice(0, 12)} has changed`);
    onImage?.(bytes);
  }
  return copy;
}
