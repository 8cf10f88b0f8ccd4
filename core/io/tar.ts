import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createTarDecoder } from 'modern-tar';
import { InputError, messageOf } from '../errors.ts';
import { leadsOut, safePath } from '../formats/file-names.ts';
import { checkLimit } from '../formats/input-limits.ts';
import { writeFiles } from './files.ts';

/**
 * Unpacks the plain files of a `.tar.gz` into a scratch folder. A link is refused, since a later entry could be written
 * through it.
 *
 * @param name what messages call it
 */
export async function unpackTarGz(
  path: string,
  name: string,
  folder: string,
  signal?: AbortSignal,
): Promise<void> {
  const refuse = (cause: string): InputError => new InputError(`The archive ${name} ${cause}.`);
  const entries = Readable.toWeb(createReadStream(path))
    .pipeThrough(new DecompressionStream('gzip'))
    .pipeThrough(createTarDecoder({ strict: true }), { signal });
  let [bytes, count] = [0, 0];
  try {
    for await (const { header, body } of entries) {
      if (leadsOut(header.name))
        throw refuse(`holds the path "${header.name}", which leads out of its folder. Pack it again`);
      if (header.type !== 'file' && header.type !== 'directory')
        throw refuse(`holds "${header.name}", which is a link or a device. Pack it again with files only`);
      checkLimit('fileBytes', header.size, `"${header.name}" in ${name}`);
      checkLimit('zipBytes', (bytes += header.size), name);
      checkLimit('files', ++count, name);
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
