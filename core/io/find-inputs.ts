import { closeSync, openSync, readSync } from 'node:fs';
import { relative } from 'node:path';
import { DICOM_SIGNATURE_BYTES, isDicom, readDicomHeader } from '../formats/dicom-header.ts';
import { type DicomFile, type DicomSeries, sortIntoSeries } from '../formats/dicom-series.ts';
import { isNiftiName } from '../formats/file-names.ts';
import type { Task } from '../task.ts';
import { fileError, listFiles, readBytes } from './files.ts';

export interface Inputs {
  readonly dicomSeries: readonly DicomSeries[];
  readonly niftiPaths: readonly string[];
  /** The names of files that are DICOM, but end before they say which series they belong to. */
  readonly unreadable: readonly string[];
  readonly fileCount: number;
}

function startOf(path: string): Uint8Array {
  try {
    const start = new Uint8Array(DICOM_SIGNATURE_BYTES);
    const descriptor = openSync(path, 'r');
    try {
      return start.subarray(0, readSync(descriptor, start));
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** The DICOM series and NIfTI images anywhere below a folder. DICOM is known by its signature, whatever its name. */
export function findInputs(folder: string, task: Task = {}): Inputs {
  const paths = listFiles(folder);
  const files: DicomFile[] = [];
  const unreadable: string[] = [];
  paths.forEach((path, index) => {
    task.onProgress?.(index / paths.length, 'Reading headers');
    const name = relative(folder, path);
    const start = startOf(path);
    if (!isDicom(start)) {
      if (start.length < DICOM_SIGNATURE_BYTES && /\.(dcm|ima)$/i.test(path)) unreadable.push(name);
      return;
    }
    const header = readDicomHeader(readBytes(path));
    if (header.content === 'cutOff' && header.seriesUid === '') unreadable.push(name);
    files.push({ path, name, header });
  });
  return {
    dicomSeries: sortIntoSeries(files),
    niftiPaths: paths.filter(isNiftiName),
    unreadable,
    fileCount: paths.length,
  };
}
