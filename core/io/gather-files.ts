import { statSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { InputError } from '../errors.ts';
import { discreetFileName } from '../formats/file-names.ts';
import { checkLimit } from '../formats/input-limits.ts';
import { isArchive, isOtherArchive, isUnfinishedArchive, unpackArchive } from './archives.ts';
import { exists, listFiles } from './files.ts';
import { removeScratchFolder } from './scratch.ts';
import type { Tally, Unpacking } from './unpacking.ts';

export interface InputFile {
  readonly path: string;
  /** Its path below what the user chose. */
  readonly name: string;
}

type PassOver = NonNullable<Unpacking['passOver']>;

function filesOf(source: string, passOver: PassOver): InputFile[] {
  if (exists(source) && statSync(source).isFile()) return [{ path: source, name: basename(source) }];
  return listFiles(source, passOver).map((path) => ({ path, name: relative(source, path) }));
}

/**
 * The files below a folder, one file, or several. An archive among them is unpacked into `scratch`, and stands for its
 * contents; one that cannot be unpacked to its end gives none of them.
 */
export async function gatherFiles(
  source: string | readonly string[],
  scratch: string,
  { signal, passOver = () => undefined }: Omit<Unpacking, 'tally'> = {},
): Promise<InputFile[]> {
  let archives = 0;

  async function contentsOf(file: InputFile, tally: Tally, depth: number): Promise<InputFile[]> {
    const name = discreetFileName(file.name);
    if (isOtherArchive(file.name)) passOver({ name, cause: 'otherArchive' });
    if (isUnfinishedArchive(file.name)) passOver({ name, cause: 'unfinished' });
    if (!isArchive(file.name)) return [file];
    const folder = join(scratch, String(archives++));
    let entry: string | undefined;
    try {
      checkLimit('archiveNesting', depth + 1, name);
      await unpackArchive(file.path, name, folder, {
        signal,
        tally,
        passOver,
        onEntry: (path) => (entry = path),
      });
      const contents: InputFile[][] = [];
      for (const inner of exists(folder) ? filesOf(folder, passOver) : [])
        contents.push(await contentsOf({ ...inner, name: join(file.name, inner.name) }, tally, depth + 1));
      return contents.flat();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      passOver({ name, refusal: error.message.replaceAll(file.path, () => name), entry });
      await removeScratchFolder(folder);
      return [];
    }
  }

  const gathered: InputFile[][] = [];
  let count = 0;
  for (const file of [source].flat().flatMap((one) => filesOf(one, passOver))) {
    gathered.push(await contentsOf(file, { files: 0, bytes: 0 }, 0));
    count += gathered[gathered.length - 1].length;
    checkLimit('files', count, typeof source === 'string' ? source : 'The selection');
  }
  return gathered.flat();
}
