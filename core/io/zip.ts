import { InputError, messageOf } from '../errors.ts';
import { safeFileName } from '../formats/file-names.ts';
import { readBytes, writeFiles } from './files.ts';

/** Far more than a session's scans, and less than would fill a disk. */
const MOST_BYTES = 16e9;

/**
 * Unpacks a zip into a folder, checking each entry's checksum.
 *
 * @param name what messages call it
 */
export async function unpackZip(
  path: string,
  name: string,
  folder: string,
  signal?: AbortSignal,
): Promise<void> {
  const { Uint8ArrayReader, Uint8ArrayWriter, ZipReader } = await import('@zip.js/zip.js');
  const refuse = (cause: string): InputError => new InputError(`The zip ${name} ${cause}.`);
  const reader = new ZipReader(new Uint8ArrayReader(new Uint8Array(readBytes(path))), {
    useWebWorkers: false,
    checkSignature: true,
    filenameValidation: 'tolerant',
  });
  try {
    const entries = await reader.getEntries();
    const escaping = entries.find(({ filename }) => /^([/\\]|[a-z]:)|(^|[/\\])\.\.([/\\]|$)/i.test(filename));
    if (escaping)
      throw refuse(
        `holds the path "${escaping.filename}", which leads out of its folder. Nothing was unpacked; pack the scans again`,
      );
    if (entries.some(({ encrypted }) => encrypted))
      throw refuse('has a password. Unpack it, and choose the folder');
    if (entries.reduce((total, entry) => total + entry.uncompressedSize, 0) > MOST_BYTES)
      throw refuse(`would unpack to over ${MOST_BYTES / 1e9} GB. Pack only the series that the shim needs`);
    for (const entry of entries) {
      if (entry.directory) continue;
      const parts = entry.filename.split(/[/\\]/).filter((part) => part !== '.');
      writeFiles(
        folder,
        new Map([
          [parts.map(safeFileName).join('/'), await entry.getData(new Uint8ArrayWriter(), { signal })],
        ]),
      );
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw error instanceof InputError
      ? error
      : refuse(`is cut off or damaged (${messageOf(error)}). Copy it again`);
  }
}
