import { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from '@zip.js/zip.js';
import { packTar } from 'modern-tar';

export function tarOf(files, more = []) {
  const entries = [...files].map(([name, content]) => {
    const body = Buffer.from(content);
    return { header: { name, size: body.length }, body };
  });
  return packTar([...entries, ...more]);
}

/** @param isLocked says by its name whether a file gets a password */
export async function zipOf(files, isLocked = () => false) {
  const writer = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false, level: 0, zipCrypto: true });
  for (const [name, content] of files)
    await writer.add(
      name,
      new Uint8ArrayReader(new Uint8Array(Buffer.from(content))),
      isLocked(name) ? { password: 'secret' } : {},
    );
  return writer.close();
}
