/** The mark by which ShimDesk knows its own results again. It lies in the header's `descrip`, and so outlasts a new name. */
import { isGzip, unpackStart } from './deflate.ts';
import type { NiftiImage } from './nifti-read.ts';
import { encodeNifti, packedAs } from './nifti-write.ts';

const KINDS = ['measured field', 'predicted field', 'result'] as const;
export type ResultKind = (typeof KINDS)[number];

const [DESCRIPTION_AT, HEADER_BYTES] = [148, 348];
const markOf = (kind: ResultKind): string => `ShimDesk ${kind}\0`;

type Volumes = Parameters<typeof encodeNifti>[0];

/** Gzipped or not, as the file's name says. */
export function encodeResultAs(
  fileName: string,
  image: Volumes,
  kind: ResultKind,
  like?: Pick<NiftiImage, 'axes' | 'timeStepS'>,
): Uint8Array {
  const bytes = encodeNifti(image, like);
  bytes.set(new TextEncoder().encode(markOf(kind)), DESCRIPTION_AT);
  return packedAs(fileName, bytes);
}

export function encodeResultGz(image: Volumes, kind: ResultKind = 'result'): Uint8Array {
  return encodeResultAs('.gz', image, kind);
}

export function resultKindOf(file: Uint8Array): ResultKind | undefined {
  const head = isGzip(file) ? unpackStart(file, HEADER_BYTES) : file;
  const description = new TextDecoder().decode(head?.subarray(DESCRIPTION_AT, HEADER_BYTES));
  return KINDS.find((kind) => description.startsWith(markOf(kind)));
}
