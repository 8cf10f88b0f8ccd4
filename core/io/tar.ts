import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createTarDecoder } from 'modern-tar';
import { InputError, messageOf } from '../errors.ts';
import { isGzip } from '../formats/deflate.ts';
import { discreetFileName, leadsOut, safePath } from '../formats/file-names.ts';
import { checkLimit } from '../formats/input-limits.ts';
import { readStart, writeFiles } from './files.ts';
import type { Unpacking } from './unpacking.ts';

/**
 * Unpacks the plain files of a tar, gzipped or not, into a scratch folder. A link is never made, since a later entry could
 * be written through it.
 *
 * @param name what messages call it
 */
export async function unpackTar(
  path: string,
  name: string,
  folder: string,
  { signal, tally = { files: 0, bytes: 0 }, passOver, onEntry }: Unpacking = {},
): Promise<void> {
  const refuse = (cause: string): InputError => new InputError(`The archive ${name} ${cause}.`);
  const isGzipped = isGzip(readStart(path, 2));
  const file = Readable.toWeb(createReadStream(path));
  const entries = (isGzipped ? file.pipeThrough(new DecompressionStream('gzip')) : file).pipeThrough(
    createTarDecoder({ strict: true }),
    { signal },
  );
  try {
    for await (const { header, body } of entries) {
      onEntry?.(header.name);
      if (leadsOut(header.name))
        throw refuse(`holds the path "${header.name}", which leads out of its folder. Pack it again`);
      if (header.type !== 'file' && header.type !== 'directory') {
        if (!passOver)
          throw refuse(`holds "${header.name}", which is a link or a device. Pack it again with files only`);
        passOver({ name: header.name, cause: 'archivedLink' });
      }
      checkLimit('fileBytes', header.size, `"${discreetFileName(header.name)}" in ${name}`);
      checkLimit('zipBytes', (tally.bytes += header.size), name);
      checkLimit('files', ++tally.files, name);
      const content = await buffer(body);
      if (header.type === 'file') writeFiles(folder, new Map([[safePath(header.name), content]]));
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw error instanceof InputError
      ? error
      : refuse(`is cut off or damaged (${messageOf(error)}). Copy it again`);
  }
}
