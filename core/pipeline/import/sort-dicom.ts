import { basename, extname, join, relative, sep } from 'node:path';
import { InputError } from '../../errors.ts';
import { safeFileName } from '../../formats/file-names.ts';
import { type FileContent, isInside, listFiles, writeFiles } from '../../io/files.ts';
import { findDicom } from '../../io/find-inputs.ts';
import { subtask, type Task } from '../../task.ts';

/**
 * Copies DICOM files into a folder for each series, `<number>-<description>`, and gives their new paths below `output`.
 *
 * @param depth how many levels of subfolders to look into
 */
export function sortDicom(input: string, output: string, depth = 0, task: Task = {}): string[] {
  // An output folder below the input holds the copies of an earlier run.
  const isEarlierCopy = (path: string): boolean => !isInside(input, output) && isInside(path, output);
  const candidates = listFiles(input)
    .map((path) => ({ path, name: relative(input, path) }))
    .filter(({ path, name }) => name.split(sep).length <= depth + 1 && !isEarlierCopy(path));
  const { files } = findDicom(candidates, subtask(task, 0, 0.7));
  if (files.length === 0)
    throw new InputError(
      `${input} holds no DICOM file. Choose another folder${depth === 0 ? ', or look into its subfolders too (-r)' : ''}.`,
    );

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
