import { statSync } from 'node:fs';
import { codeOf, InputError } from '../errors.ts';
import { imageDigest } from '../formats/dicom-copies.ts';
import {
  DICOM_SIGNATURE_BYTES,
  type DicomHeader,
  isDicom,
  readDicomHeader,
} from '../formats/dicom-header.ts';
import { type DicomFile, type DicomSeries, sortIntoSeries } from '../formats/dicom-series.ts';
import { discreetFileName } from '../formats/file-names.ts';
import { inParallel } from '../kernels/threads.ts';
import { inWords, unique } from '../lists.ts';
import { type Notice, noticeIf } from '../notice.ts';
import type { Task } from '../task.ts';
import { readBytes, readStart } from './files.ts';
import type { InputFile } from './gather-files.ts';
import { namesInNotes, notesOn, type Stray } from './strays.ts';

export { gatherFiles, type InputFile } from './gather-files.ts';

export interface DicomInputs {
  readonly files: readonly DicomFile[];
  readonly series: readonly DicomSeries[];
  /** About what was passed over, and DICOM files that end before they say which series they belong to. */
  readonly notices: readonly Notice[];
  /** What the notices call those that were passed over. */
  readonly strayNames: readonly string[];
}

/** The headers of single-frame files are shorter than this, with Siemens' protocol too. */
const USUAL_HEADER_BYTES = 2 ** 18;
const [FILES_PER_PART, PARTS_PER_REPORT] = [8, 64];

/** DICOM is known by its first bytes, whatever its name. The pixels are read only where nothing else shows that it is whole. */
export function dicomHeaderOf(path: string): DicomHeader | undefined {
  if (!isDicom(readStart(path, DICOM_SIGNATURE_BYTES))) return undefined;
  const length = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  const header = length > USUAL_HEADER_BYTES && readDicomHeader(readStart(path, USUAL_HEADER_BYTES), length);
  return header && header.content === 'image' ? header : readDicomHeader(readBytes(path));
}

/** Why `dicomHeaderOf` failed, as the cause of a stray. */
export function causeOf(error: unknown): string {
  if (!(error instanceof InputError)) throw error;
  return error.cause === undefined ? 'tooLarge' : codeOf(error.cause);
}

/** Reads the file when it is first asked, which is only where another file may be its copy. */
export function lazyDigest(path: string): () => string {
  let digest: string | undefined;
  return () => {
    try {
      return (digest ??= imageDigest(readBytes(path)));
    } catch (error) {
      if (error instanceof InputError) return path;
      throw error;
    }
  };
}

interface Examined {
  readonly header?: DicomHeader;
  /** Why it cannot be read. */
  readonly cause?: string;
}

export function headersOfPart(paths: readonly string[], part: number): Examined[] {
  return paths.slice(part * FILES_PER_PART, (part + 1) * FILES_PER_PART).map((path) => {
    try {
      return { header: dicomHeaderOf(path) };
    } catch (error) {
      return { cause: causeOf(error) };
    }
  });
}

/** The parts of the patients' names, and their IDs. */
function namesIn(files: readonly DicomFile[]): string[] {
  const words = files.flatMap(({ header: { identity } }) => [
    ...(identity.name ?? '').split(/[^\p{L}\p{N}]+/u),
    identity.id ?? '',
  ]);
  return unique(words).filter(Boolean);
}

/** @param strays what was passed over on the way to the candidates */
export function findDicom(
  candidates: readonly InputFile[],
  task: Task = {},
  strays: readonly Stray[] = [],
): DicomInputs {
  const examined: Examined[] = [];
  while (examined.length < candidates.length) {
    task.onProgress?.(examined.length / candidates.length, 'Reading headers');
    const paths = candidates
      .slice(examined.length, examined.length + FILES_PER_PART * PARTS_PER_REPORT)
      .map(({ path }) => path);
    examined.push(
      ...inParallel(import.meta.url, headersOfPart, paths, Math.ceil(paths.length / FILES_PER_PART)).flat(),
    );
  }
  const all = candidates.map((file, n) => ({ ...file, ...examined[n] }));
  const files = all.flatMap(({ path, name, header }): DicomFile[] =>
    header ? [{ path, name, header, digest: lazyDigest(path) }] : [],
  );
  const passedOver = [
    ...strays,
    ...all.flatMap(({ name, cause }) => (cause === undefined ? [] : { name, cause })),
  ];
  const unreadable = all
    .filter(({ path, header, cause }) =>
      header
        ? header.content === 'cutOff' && header.seriesUid === ''
        : cause === undefined &&
          /\.(dcm|ima)$/i.test(path) &&
          readStart(path, DICOM_SIGNATURE_BYTES).length < DICOM_SIGNATURE_BYTES,
    )
    .map(({ name }) => name);
  const cutOff = `${inWords(unreadable.map(discreetFileName), 3)} ${unreadable.length > 1 ? 'are' : 'is'} cut off. Export the scans again.`;
  const secrets = passedOver.length > 0 ? namesIn(files) : [];
  return {
    files,
    series: sortIntoSeries(files),
    notices: [...noticeIf(unreadable.length > 0, 'files-cut-off', cutOff), ...notesOn(passedOver, secrets)],
    strayNames: namesInNotes(passedOver, secrets),
  };
}
