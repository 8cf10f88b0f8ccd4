import { constants, inflateRawSync } from 'node:zlib';
import dcmjs, { type Dataset } from 'dcmjs';

// dcmjs logs every vendor quirk that it forgives.
dcmjs.log.setLevel('silent');
dcmjs.log.getLogger('validation.dcmjs').setLevel('silent');

export const PIXEL_DATA = '7FE00010';
export const DEFLATED = '1.2.840.10008.1.2.1.99';
/** Enough for the header of an enhanced file with thousands of frames. */
const MOST_HEADER_BYTES = 2 ** 25;

/** As much as the file holds of what comes before the pixels. `plain` is the file, or a deflated one's start unpacked. */
export function readDataset(bytes: Uint8Array): { meta: Dataset; dict: Dataset; plain: Uint8Array } {
  try {
    const options = { ignoreErrors: true, untilTag: PIXEL_DATA, includeUntilTagValue: false, noCopy: true };
    const plain = inflatedStart(bytes);
    const { meta, dict } = dcmjs.data.DicomMessage.readFile(new Uint8Array(plain).buffer, options);
    return { meta: plain === bytes ? meta : { ...meta, '00020010': { Value: [DEFLATED] } }, dict, plain };
  } catch {
    return { meta: {}, dict: {}, plain: bytes };
  }
}

/** The file itself or, if it is deflated, its start unpacked. */
export const inflatedStart = (bytes: Uint8Array): Uint8Array => inflatedHeader(bytes) ?? bytes;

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

export const text = (dataset: Dataset, tag: string): string => valuesOf(dataset, tag).join('\\').trim();
export const numbers = (dataset: Dataset | undefined, tag: string): number[] =>
  valuesOf(dataset, tag).map(Number);
export const items = (dataset: Dataset | undefined, tag: string): Dataset[] =>
  valuesOf(dataset, tag) as Dataset[];
