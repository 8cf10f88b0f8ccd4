/**
 * What stands before a DICOM file's data: a preamble, "DICM", and the group 0002 that names the encoding (PS3.10 7.1).
 * Some archives and older programs store files without some or all of it.
 */
import type { Syntax as Encoding } from './dicom-elements.ts';
import { asBuffer } from './vendors/bytes.ts';

const PREAMBLE_BYTES = 128;
const SIGNATURE = 'DICM';
const [META_GROUP, IDENTIFYING_GROUP] = [2, 8];

interface Syntax extends Encoding {
  readonly uid: string;
}

const SYNTAXES: readonly Syntax[] = [
  { uid: '1.2.840.10008.1.2.1', isExplicit: true },
  { uid: '1.2.840.10008.1.2.2', isExplicit: true, isBigEndian: true },
  { uid: '1.2.840.10008.1.2', isExplicit: false },
];

const isSignedAt = (bytes: Uint8Array, at: number): boolean =>
  String.fromCharCode(...bytes.subarray(at, at + SIGNATURE.length)) === SIGNATURE;

export const hasSignature = (start: Uint8Array): boolean => isSignedAt(start, PREAMBLE_BYTES);

/** Whether a file without a preamble starts as DICOM does. */
export const isBareDicom = (start: Uint8Array): boolean => syntaxOf(afterSignature(start)) !== undefined;

/** The file as the standard has it. One that is already so, or is no DICOM, comes back as it is. */
export function withFileHeader(bytes: Uint8Array): Uint8Array {
  const rest = afterSignature(bytes);
  const syntax = syntaxOf(rest);
  if (!syntax) return bytes;
  const hasMeta = rest.readUInt16LE(0) === META_GROUP;
  if (hasMeta && hasSignature(bytes)) return bytes;
  const meta = hasMeta ? [] : [metaGroup(syntax)];
  return Buffer.concat([Buffer.alloc(PREAMBLE_BYTES), Buffer.from(SIGNATURE), ...meta, rest]);
}

function afterSignature(bytes: Uint8Array): Buffer {
  const at = [PREAMBLE_BYTES, 0].find((place) => isSignedAt(bytes, place));
  return asBuffer(bytes).subarray(at === undefined ? 0 : at + SIGNATURE.length);
}

/** The encoding in which the bytes start with three short elements, in rising order, of the first groups. */
function syntaxOf(bytes: Buffer): Syntax | undefined {
  return SYNTAXES.find(({ isExplicit, isBigEndian }) => {
    const word = (at: number): number => (isBigEndian ? bytes.readUInt16BE(at) : bytes.readUInt16LE(at));
    for (let [count, at, last] = [0, 0, 0]; count < 3; count++) {
      if (at + 12 > bytes.length) return false;
      const tag = word(at) * 2 ** 16 + word(at + 2);
      const vr = bytes.toString('latin1', at + 4, at + 6);
      if (![META_GROUP, IDENTIFYING_GROUP].includes(word(at)) || tag <= last) return false;
      if (isExplicit && !/^[A-Z]{2}$/.test(vr)) return false;
      last = tag;
      // Of the VRs with a long length, only the file meta version's comes so early.
      if (isExplicit) at += vr === 'OB' ? 12 + word(at + 8) : 8 + word(at + 6);
      else at += 8 + bytes.readUInt32LE(at + 4);
    }
    return true;
  });
}

/** The group's length, and the transfer syntax. */
function metaGroup({ uid }: Syntax): Buffer {
  const value = uid.length % 2 ? `${uid}\0` : uid;
  const group = Buffer.from(`\x02\0\0\0UL\x04\0\0\0\0\0\x02\0\x10\0UI\0\0${value}`, 'latin1');
  group.writeUInt32LE(8 + value.length, 8);
  group.writeUInt16LE(value.length, 18);
  return group;
}
