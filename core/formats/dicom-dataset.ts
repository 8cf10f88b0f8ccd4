import { constants, inflateRawSync } from 'node:zlib';
import dcmjs, { type Dataset } from 'dcmjs';
import { withFileHeader } from './dicom-file-header.ts';
import { decodeDicomText, isPlain } from './dicom-text.ts';

// dcmjs logs every vendor quirk that it forgives.
dcmjs.log.setLevel('silent');
dcmjs.log.getLogger('validation.dcmjs').setLevel('silent');

export const PIXEL_DATA = '7FE00010';
export const DEFLATED = '1.2.840.10008.1.2.1.99';
/** Where Specific Character Set is found once a file is read. */
const CHARACTER_SETS = '00080042';
/** Enough for the header of an enhanced file with thousands of frames. */
const MOST_HEADER_BYTES = 2 ** 25;

/** As much as the file holds of what comes before the pixels. `plain` is the file, or a deflated one's start unpacked. */
export function readDataset(bytes: Uint8Array): { meta: Dataset; dict: Dataset; plain: Uint8Array } {
  try {
    const options = { ignoreErrors: true, untilTag: PIXEL_DATA, includeUntilTagValue: false, noCopy: true };
    const file = withFileHeader(bytes);
    const plain = inflatedStart(file);
    const { meta, dict } = dcmjs.data.DicomMessage.readFile(withCharacterSetsMoved(plain), options);
    return { meta: plain === file ? meta : { ...meta, '00020010': { Value: [DEFLATED] } }, dict, plain };
  } catch {
    return { meta: {}, dict: {}, plain: bytes };
  }
}

/**
 * dcmjs knows no ISO 2022 escapes, loses the bytes that it cannot decode, and overwrites Specific Character Set. So it gets
 * a copy in which that element has a retired tag of the same VR, and then reads all text as one character for each byte.
 */
function withCharacterSetsMoved(bytes: Uint8Array): ArrayBuffer {
  const { buffer } = new Uint8Array(bytes);
  const copy = Buffer.from(buffer);
  for (const [tag, lowByteAt] of [
    ['08000500', 2],
    ['00080005', 3],
  ] as const)
    for (let at = copy.indexOf(tag, 0, 'hex'); at >= 0; at = copy.indexOf(tag, at + 4, 'hex'))
      if (/^(UN\0\0)?[^]{4}[ \\]*(ISO|GB|UTF)/i.test(copy.toString('latin1', at + 4, at + 20)))
        copy[at + lowByteAt] = parseInt(CHARACTER_SETS.slice(-2), 16);
  return buffer;
}

/** The file, with its file header. Of a deflated one, the start unpacked. */
export function inflatedStart(bytes: Uint8Array): Uint8Array {
  const file = withFileHeader(bytes);
  return inflatedHeader(file) ?? file;
}

/** The start of a deflated file as a plain one; undefined for any other. dcmjs would unpack all of it, however large. */
function inflatedHeader(bytes: Uint8Array): Uint8Array | undefined {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const syntaxAt = file.subarray(0, 2048).indexOf(DEFLATED);
  const metaEnd = 144 + file.readUInt32LE(140);
  if (syntaxAt < 0 || syntaxAt > metaEnd) return undefined;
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

export function valuesOf(dataset: Dataset | undefined, tag: string): unknown[] {
  const values = dataset?.[tag]?.Value;
  return Array.isArray(values) ? values : [];
}

export const characterSetsOf = (dataset: Dataset): string[] => valuesOf(dataset, CHARACTER_SETS).map(String);

/** Undoes dcmjs' decoding, which is Latin-1 or Windows-1252 by the version of Node. */
const BYTE_OF = new Map(
  Array.from({ length: 256 }, (_, byte) => [new TextDecoder('latin1').decode(Uint8Array.of(byte)), byte]),
);

/** An element's values in the file's character set, parted by backslashes. A name keeps its `^` and `=`. */
export function text(dataset: Dataset, tag: string): string {
  const { vr, _rawValue: raw = [] } = dataset[tag] ?? {};
  const stored = [raw].flat().join('\\');
  if (vr !== 'PN' && (isPlain(stored) || !/^(SH|LO|ST|LT|UC|UT)$/.test(String(vr))))
    return valuesOf(dataset, tag).join('\\').trim();
  const bytes = Uint8Array.from(stored, (character) => BYTE_OF.get(character) ?? 0x3f);
  return decodeDicomText(bytes, characterSetsOf(dataset), vr === 'PN' ? /[\\^=]/ : undefined)
    .replaceAll('\0', '')
    .trim();
}

export const numbers = (dataset: Dataset | undefined, tag: string): number[] =>
  valuesOf(dataset, tag).map(Number);

/** The items of a sequence, which have its character set unless they name their own. */
export const items = (dataset: Dataset | undefined, tag: string): Dataset[] =>
  (valuesOf(dataset, tag) as Dataset[]).map((item) => ({
    [CHARACTER_SETS]: dataset?.[CHARACTER_SETS],
    ...item,
  }));
