import { InputError } from '../errors.ts';
import { readStart } from './files.ts';
import type { Unpacking } from './unpacking.ts';
import { unpackZip } from './zip.ts';

/** By the name, since documents and session files are zips too. */
export const isArchive = (name: string): boolean => /\.(zip|tar|tar\.gz|tgz)$/i.test(name);

export const isOtherArchive = (name: string): boolean =>
  /\.(7z|rar|iso|zipx|z\d\d|tbz2?|txz|(tar|dcm|ima)\.(bz2|xz|zst)|(dcm|ima)\.gz|(zip|7z)\.\d{3})$/i.test(
    name,
  );

/** What a browser or a copying program calls an archive until it has all of it. */
export const isUnfinishedArchive = (name: string): boolean =>
  isArchive(/^(.*)\.(part|partial|filepart|crdownload|download|tmp)$/i.exec(name)?.[1] ?? '');

/**
 * Unpacks a zip or a tar. Its first bytes say which it is; failing that, its name.
 *
 * @param name what messages call it
 */
export async function unpackArchive(
  path: string,
  name: string,
  folder: string,
  unpacking: Unpacking,
): Promise<void> {
  const start = Buffer.from(readStart(path, 262)).toString('latin1');
  if (start === '') throw new InputError(`The archive ${name} is empty. Copy it again.`);
  const isTar = start.startsWith('\x1f\x8b') || start.slice(257) === 'ustar';
  if (!isTar && (start.startsWith('PK') || /\.zip$/i.test(path)))
    return unpackZip(path, name, folder, unpacking);
  return (await import('./tar.ts')).unpackTar(path, name, folder, unpacking);
}
