import { constants, inflateRawSync } from 'node:zlib';
import { type Dataset, datasetAt, type Element, itemsOf } from './dicom-elements.ts';
import { withFileHeader } from './dicom-file-header.ts';
import { decodeDicomText, isPlain } from './dicom-text.ts';
import { asBuffer } from './vendors/bytes.ts';

export type { Dataset };

export const PIXEL_DATA = '7FE00010';
export const DEFLATED = '1.2.840.10008.1.2.1.99';
export const [IMPLICIT, BIG_ENDIAN] = ['1.2.840.10008.1.2', '1.2.840.10008.1.2.2'];
const META_START = 132;
/** Enough for the header of an enhanced file with thousands of frames. */
const MOST_HEADER_BYTES = 2 ** 25;

/** As much as the file holds of what comes before the pixels. `plain` is the file, or a deflated one's start unpacked. */
export function readDataset(bytes: Uint8Array): {
  meta: Dataset;
  dict: Dataset;
  transferSyntax: string;
  plain: Uint8Array;
} {
  const whole = withFileHeader(bytes);
  const file = asBuffer(inflatedHeader(whole) ?? whole);
  const meta = datasetAt(
    file,
    [META_START, file.length],
    { isExplicit: true },
    { isWanted: (tag) => tag >>> 16 === 2 },
  );
  const stated = text(meta, '00020010');
  const syntax = { isExplicit: stated !== IMPLICIT, isBigEndian: stated === BIG_ENDIAN };
  return {
    meta,
    dict: datasetAt(file, [stated ? meta.end : file.length, file.length], syntax),
    transferSyntax: file.buffer === whole.buffer && file.length === whole.length ? stated : DEFLATED,
    plain: file,
  };
}

/** The file, with its file header. Of a deflated one, the start unpacked. */
export function inflatedStart(bytes: Uint8Array): Uint8Array {
  const file = withFileHeader(bytes);
  return inflatedHeader(file) ?? file;
}

/** The start of a deflated file as a plain one; undefined for any other. */
function inflatedHeader(bytes: Uint8Array): Uint8Array | undefined {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const syntaxAt = file.subarray(0, 2048).indexOf(DEFLATED);
  const metaEnd = syntaxAt < 0 || file.length < 144 ? -Infinity : 144 + file.readUInt32LE(140);
  if (syntaxAt > metaEnd) return undefined;
  const options = { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: MOST_HEADER_BYTES };
  for (let length = file.length - metaEnd; length > 0; length = Math.floor(length / 4)) {
    try {
      const plain = Buffer.concat([
        file.subarray(0, metaEnd),
        inflateRawSync(file.subarray(metaEnd, metaEnd + length), options),
      ]);
      // Without its ".99", the syntax is plain explicit little endian.
      return plain.fill(0, syntaxAt + DEFLATED.length - 3, syntaxAt + DEFLATED.length);
    } catch {
      // Too large, or damaged further on: a shorter start may still hold the header.
    }
  }
  return file.subarray(0, 0);
}

/** Tags are eight hexadecimal digits. */
export const elementOf = (dataset: Dataset | undefined, tag: string): Element | undefined =>
  dataset?.elements.get(parseInt(tag, 16));

function storedText(dataset: Dataset | undefined, tag: string): string {
  const element = elementOf(dataset, tag);
  return (element && dataset?.file.toString('latin1', element.start, element.end)) ?? '';
}

/** The values of an element in plain letters, such as a code or a number. */
export function valuesOf(dataset: Dataset | undefined, tag: string): string[] {
  const stored = storedText(dataset, tag).replaceAll('\0', '').trim();
  return stored === '' ? [] : stored.split('\\').map((value) => value.trim());
}

/** An item has those of its sequence, unless it names its own. */
export function characterSetsOf(dataset: Dataset): string[] {
  return dataset.parent && !elementOf(dataset, '00080005')
    ? characterSetsOf(dataset.parent)
    : valuesOf(dataset, '00080005');
}

/** An element's values in the file's character set, parted by backslashes. A name keeps its `^` and `=`. */
export function text(dataset: Dataset, tag: string): string {
  const stored = storedText(dataset, tag);
  const isName = elementOf(dataset, tag)?.vr === 'PN' || tag === '00100010';
  const decoded = isPlain(stored)
    ? stored
    : decodeDicomText(Buffer.from(stored, 'latin1'), characterSetsOf(dataset), isName ? /[\\^=]/ : undefined);
  return decoded.replaceAll('\0', '').trim();
}

/** The binary numbers that ShimDesk reads, for files that state no VR. Any other is written as text. */
const BINARY_VRS: Readonly<Partial<Record<string, string>>> = {
  ...Object.fromEntries(['00280002', '00280010', '00280011', '00280100'].map((tag) => [tag, 'US'])),
  ...Object.fromEntries(['00189082', '00189104', '00189105', '00189106'].map((tag) => [tag, 'FD'])),
  '0021104F': 'SS',
  '0043102F': 'SS',
  '20011014': 'SL',
  '20011018': 'SL',
};

const READERS = {
  US: [2, 'getUint16'],
  SS: [2, 'getInt16'],
  UL: [4, 'getUint32'],
  SL: [4, 'getInt32'],
  FL: [4, 'getFloat32'],
  FD: [8, 'getFloat64'],
} as const;

export function numbers(dataset: Dataset | undefined, tag: string): number[] {
  const element = elementOf(dataset, tag);
  if (!dataset || !element) return [];
  const vr = element.vr === 'UN' ? (BINARY_VRS[tag] ?? 'DS') : element.vr;
  if (!(vr in READERS)) return valuesOf(dataset, tag).map(Number);
  const [size, read] = READERS[vr as keyof typeof READERS];
  const view = new DataView(
    dataset.file.buffer,
    dataset.file.byteOffset + element.start,
    element.end - element.start,
  );
  const isLittleEndian = element.vr === 'UN' || !dataset.isBigEndian;
  return Array.from({ length: Math.floor(view.byteLength / size) }, (_, n) =>
    view[read](n * size, isLittleEndian),
  );
}

export function items(dataset: Dataset | undefined, tag: string): Dataset[] {
  const element = elementOf(dataset, tag);
  return dataset && element ? itemsOf(dataset, element) : [];
}
