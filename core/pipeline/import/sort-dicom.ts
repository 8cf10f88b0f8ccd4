import { basename, extname, join, relative, sep } from 'node:path';
import { InputError } from '../../errors.ts';
import { safeFileName } from '../../formats/file-names.ts';
import { type FileContent, isInside, listFiles, writeFiles } from '../../io/files.ts';
import { findDicom } from '../../io/find-inputs.ts';
import type { Stray } from '../../io/strays.ts';
import type { Notify } from '../../notice.ts';
import { subtask, type Task } from '../../task.ts';

/**
 * Copies DICOM files into a folder for each series, `<number>-<description>`, and gives their new paths below `output`.
 *
 * @param depth how many levels of subfolders to look into
 * @param task its `notify` is told what was passed over
 */
export function sortDicom(
  input: string,
  output: string,
  depth = 0,
  task: Task & { readonly notify?: Notify } = {},
): string[] {
  // An output folder below the input holds the copies of an earlier run.
  const isEarlierCopy = (path: string): boolean => !isInside(input, output) && isInside(path, output);
  const isWanted = (path: string): boolean =>
    relative(input, path).split(sep).length <= depth + 1 && !isEarlierCopy(path);
  const strays: Stray[] = [];
  const candidates = listFiles(input, (stray) => strays.push(stray))
    .filter(isWanted)
    .map((path) => ({ path, name: relative(input, path) }));
  const { files, notices } = findDicom(
    candidates,
    subtask(task, 0, 0.7),
    strays.filter(({ name }) => isWanted(name)),
  );
  const notes = notices.filter(({ code }) => code === 'passed-over');
  if (files.length === 0)
    throw new InputError(
      [
        `${input} holds no DICOM file.`,
        ...notes.map(({ message }) => message),
        `Choose another folder${depth === 0 ? ', or look into its subfolders too (-r)' : ''}.`,
      ].join(' '),
    );
  for (const note of notes) task.notify?.(note);

  const copies = new Map<string, FileContent>();
  const taken = new Set<string>();
  const clashes = new Map<string, number>();
  for (const { path, header } of files) {
    const { seriesNumber, description } = header;
    const folder =
      seriesNumber === undefined || description === ''
        ? ''
        : safeFileName(`${String(seriesNumber).padStart(2, '0')}-${description}`);
    let name = join(folder, basename(path));
    // Names that differ only in case are one file on Windows and macOS.
    while (taken.has(name.toLowerCase())) {
      const count = clashes.get(folder) ?? 0;
      clashes.set(folder, count + 1);
      name = join(folder, `${basename(path, extname(path))}_${count}${extname(path)}`);
    }
    taken.add(name.toLowerCase());
    copies.set(name, { copyOf: path });
  }
  task.onProgress?.(0.7, 'Copying');
  writeFiles(output, copies);
  return [...copies.keys()];
}
