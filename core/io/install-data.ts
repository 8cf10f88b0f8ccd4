import { chmodSync, copyFileSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { InputError } from '../errors.ts';
import { isGzip } from '../formats/deflate.ts';
import { subtask } from '../task.ts';
import { download, type DownloadOptions } from './download.ts';
import { fileError, readStart, writeFiles } from './files.ts';
import { withScratchFolder } from './scratch.ts';
import { unpackZip } from './zip.ts';

/** A `.zip` or `.tar.gz` on the disk, or at any of some addresses. With `program`, it is one bare program of that name. */
export type DataSource = ({ readonly file: string } | { readonly mirrors: readonly string[] }) & {
  readonly program?: string;
};

/** An archive is known by its signature, since an address need not end in a file's name. */
async function unpack(path: string, name: string, folder: string, signal?: AbortSignal): Promise<void> {
  const start = readStart(path, 2);
  if (start[0] === 0x50 && start[1] === 0x4b) return unpackZip(path, name, folder, { signal });
  if (isGzip(start)) return (await import('./tar.ts')).unpackTar(path, name, folder, { signal });
  throw new InputError(`${name} is neither a .zip nor a .tar.gz. Give the archive as it is published.`);
}

function copyProgram(from: string, to: string): void {
  try {
    copyFileSync(from, to);
    chmodSync(to, 0o755);
  } catch (error) {
    throw fileError('read', from, error);
  }
}

/** Each file's path by its name: without the one folder that wraps them all, and without what macOS adds to a zip. */
function contentsOf(folder: string): [name: string, path: string][] {
  const top = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => name !== '__MACOSX');
  const root = top.length === 1 && top[0].isDirectory() ? join(folder, top[0].name) : folder;
  return readdirSync(root, { recursive: true, encoding: 'utf8' })
    .map((name) => join(root, name))
    .filter((path) => statSync(path).isFile())
    .map((path): [string, string] => [relative(root, path).replaceAll(sep, '/'), path])
    .filter(([name]) => !name.startsWith('__MACOSX/'));
}

/**
 * Unpacks some sources into one folder, and gives the files' names. The folder is touched only once all are whole.
 * Files of the same names are replaced, by a later source too; nothing else is removed.
 */
export function installData(
  sources: readonly DataSource[],
  folder: string,
  options: DownloadOptions = {},
): Promise<string[]> {
  return withScratchFolder(async (scratch) => {
    const files = new Map<string, { copyOf: string }>();
    for (const [index, source] of sources.entries()) {
      const task = subtask(options, index / sources.length, (index + 1) / sources.length);
      const unpacked = join(scratch, String(index));
      const [path, name] =
        'file' in source ? [source.file, source.file] : [`${unpacked}.download`, source.mirrors.join(' or ')];
      if ('mirrors' in source) await download(source.mirrors, path, { ...options, ...task });

      task.onProgress?.(1, 'Unpacking');
      mkdirSync(unpacked);
      if (source.program === undefined) await unpack(path, name, unpacked, options.signal);
      else copyProgram(path, join(unpacked, source.program));
      const contents = contentsOf(unpacked);
      if (contents.length === 0) throw new InputError(`${name} holds no files. Fetch it again.`);
      for (const [file, copyOf] of contents) files.set(file, { copyOf });
    }
    options.signal?.throwIfAborted();
    writeFiles(folder, files);
    return [...files.keys()].sort();
  });
}
