import { niftiStem } from './file-names.ts';
import { type Sidecar, withoutPatient } from './sidecar.ts';
import { formatJson } from './text.ts';

/** An image's file and, if it has anything to say, its sidecar's. */
export function imageFiles(
  path: string,
  nifti: Uint8Array,
  sidecar: Sidecar = {},
): [string, Uint8Array | string][] {
  if (Object.keys(sidecar).length === 0) return [[path, nifti]];
  return [
    [path, nifti],
    [`${niftiStem(path)}.json`, formatJson(withoutPatient(sidecar))],
  ];
}
