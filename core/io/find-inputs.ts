import { statSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { DICOM_SIGNATURE_BYTES, isDicom, readDicomHeader } from '../formats/dicom-header.ts';
import { type DicomFile, type DicomSeries, sortIntoSeries } from '../formats/dicom-series.ts';
import { discreetFileName } from '../formats/file-names.ts';
import { checkLimit } from '../formats/input-limits.ts';
import { inWords } from '../lists.ts';
import type { Task } from '../task.ts';
import { exists, listFiles, readBytes, readStart } from './files.ts';
import { unpackZip } from './zip.ts';

export interface InputFile {
  readonly path: string;
  /** Its path below what the user chose. */
  readonly name: string;
}

export interface DicomInputs {
  readonly files: readonly DicomFile[];
  readonly series: readonly DicomSeries[];
  /** About files that are DICOM, but end before they say which series they belong to. */
  readonly warnings: readonly string[];
}

function filesOf(source: string): InputFile[] {
  if (exists(source) && statSync(source).isFile()) return [{ path: source, name: basename(source) }];
  return listFiles(source).map((path) => ({ path, name: relative(source, path) }));
}

/** The files below a folder, one file, or several. A zip among them is unpacked into `scratch`, and stands for its contents. */
export async function gatherFiles(
  source: string | readonly string[],
  scratch: string,
  signal?: AbortSignal,
): Promise<InputFile[]> {
  const gathered: InputFile[][] = [];
  let count = 0;
  for (const file of [source].flat().flatMap(filesOf)) {
    if (/\.zip$/i.test(file.name)) {
      const folder = join(scratch, String(gathered.length));
      await unpackZip(file.path, file.name, folder, signal);
      const contents = exists(folder) ? filesOf(folder) : [];
      gathered.push(contents.map(({ path, name }) => ({ path, name: join(file.name, name) })));
    } else gathered.push([file]);
    count += gathered[gathered.length - 1].length;
    checkLimit('files', count, typeof source === 'string' ? source : 'The selection');
  }
  return gathered.flat();
}

export const startOf = (path: string): Uint8Array => readStart(path, DICOM_SIGNATURE_BYTES);

/** DICOM is known by its signature, whatever its name. */
export function findDicom(candidates: readonly InputFile[], task: Task = {}): DicomInputs {
  const files: DicomFile[] = [];
  const unreadable: string[] = [];
  candidates.forEach(({ path, name }, index) => {
    task.onProgress?.(index / candidates.length, 'Reading headers');
    const start = startOf(path);
    if (!isDicom(start)) {
      if (start.length < DICOM_SIGNATURE_BYTES && /\.(dcm|ima)$/i.test(path)) unreadable.push(name);
      return;
    }
    const header = readDicomHeader(readBytes(path));
    if (header.content === 'cutOff' && header.seriesUid === '') unreadable.push(name);
    files.push({ path, name, header });
  });
  const cutOff = `${inWords(unreadable.map(discreetFileName), 3)} ${unreadable.length > 1 ? 'are' : 'is'} cut off. Export the scans again.`;
  return { files, series: sortIntoSeries(files), warnings: unreadable.length > 0 ? [cutOff] : [] };
}
