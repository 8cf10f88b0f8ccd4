import { statSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import {
  DICOM_SIGNATURE_BYTES,
  type DicomHeader,
  isDicom,
  readDicomHeader,
} from '../formats/dicom-header.ts';
import { type DicomFile, type DicomSeries, sortIntoSeries } from '../formats/dicom-series.ts';
import { discreetFileName } from '../formats/file-names.ts';
import { checkLimit } from '../formats/input-limits.ts';
import { inParallel } from '../kernels/threads.ts';
import { inWords } from '../lists.ts';
import { type Notice, noticeIf } from '../notice.ts';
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
  readonly notices: readonly Notice[];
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

/** The headers of single-frame files are shorter than this, with Siemens' protocol too. */
const USUAL_HEADER_BYTES = 2 ** 18;
const [FILES_PER_PART, PARTS_PER_REPORT] = [8, 64];

/** DICOM is known by its signature, whatever its name. The pixels are read only where nothing else shows that it is whole. */
export function dicomHeaderOf(path: string): DicomHeader | undefined {
  if (!isDicom(readStart(path, DICOM_SIGNATURE_BYTES))) return undefined;
  const length = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  const header = length > USUAL_HEADER_BYTES && readDicomHeader(readStart(path, USUAL_HEADER_BYTES), length);
  return header && header.content === 'image' ? header : readDicomHeader(readBytes(path));
}

export function headersOfPart(paths: readonly string[], part: number): (DicomHeader | undefined)[] {
  return paths.slice(part * FILES_PER_PART, (part + 1) * FILES_PER_PART).map(dicomHeaderOf);
}

export function findDicom(candidates: readonly InputFile[], task: Task = {}): DicomInputs {
  const headers: (DicomHeader | undefined)[] = [];
  while (headers.length < candidates.length) {
    task.onProgress?.(headers.length / candidates.length, 'Reading headers');
    const paths = candidates
      .slice(headers.length, headers.length + FILES_PER_PART * PARTS_PER_REPORT)
      .map(({ path }) => path);
    headers.push(
      ...inParallel(import.meta.url, headersOfPart, paths, Math.ceil(paths.length / FILES_PER_PART)).flat(),
    );
  }
  const files = candidates.flatMap((file, n): DicomFile[] =>
    headers[n] ? [{ ...file, header: headers[n] }] : [],
  );
  const unreadable = candidates
    .filter(({ path }, n) =>
      headers[n]
        ? headers[n].content === 'cutOff' && headers[n].seriesUid === ''
        : /\.(dcm|ima)$/i.test(path) && statSync(path).size < DICOM_SIGNATURE_BYTES,
    )
    .map(({ name }) => name);
  const cutOff = `${inWords(unreadable.map(discreetFileName), 3)} ${unreadable.length > 1 ? 'are' : 'is'} cut off. Export the scans again.`;
  return {
    files,
    series: sortIntoSeries(files),
    notices: noticeIf(unreadable.length > 0, 'files-cut-off', cutOff),
  };
}
