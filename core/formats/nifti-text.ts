/** The free text of a NIfTI file, where converters may leave the patient's name. */
import { isGzip, unpackStart, unpackWithin } from './deflate.ts';
import { INPUT_LIMITS } from './input-limits.ts';
import { excitedVolume, MRS_EXTENSION_CODE, niftiMrs } from './nifti-mrs.ts';

/** Where `db_name`, `descrip` with `aux_file`, and `intent_name` lie, and the offset of the voxels. */
const LAYOUTS = {
  1: {
    texts: [
      [4, 32],
      [148, 252],
      [328, 344],
    ],
    extensionsAt: 348,
    voxelsAt: (view: DataView, isLittle: boolean) => view.getFloat32(108, isLittle),
  },
  2: {
    texts: [
      [240, 344],
      [508, 524],
    ],
    extensionsAt: 540,
    voxelsAt: (view: DataView, isLittle: boolean) => Number(view.getBigInt64(168, isLittle)),
  },
} as const;

/** What dcm2niix writes as the description. */
const SCAN_FACTS = /^((TE|Time|phase|mb|dwell)=[\d.e+-]+;?)*\0*$/;

/**
 * A file with its texts and extensions blanked, but for the excited volume of NIfTI-MRS. One that has none, or is no
 * NIfTI, is given back as it is.
 */
export function withoutHeaderText(file: Uint8Array): Uint8Array {
  const head = Buffer.alloc(544);
  head.set((isGzip(file) ? (unpackStart(file, head.length) ?? file) : file).subarray(0, head.length));
  const isVersion2 = head.toString('latin1', 4, 7) === 'n+2';
  if (!isVersion2 && !/^n[+i]1\0$/.test(head.toString('latin1', 344, 348))) return file;
  const isLittle = head[0] !== 0;
  const { texts, extensionsAt, voxelsAt } = LAYOUTS[isVersion2 ? 2 : 1];
  const extensions = [extensionsAt, voxelsAt(new DataView(head.buffer, head.byteOffset), isLittle)];
  const hasText = texts.some(([from, to]) => !SCAN_FACTS.test(head.toString('latin1', from, to)));
  if (!hasText && !(extensions[1] > extensionsAt + 4)) return file;

  const bytes = isGzip(file) ? unpackWithin(file, INPUT_LIMITS.unpackedBytes.most) : new Uint8Array(file);
  for (const [from, to] of [...texts, extensions]) bytes?.fill(0, from, Math.max(from, to));
  const spectra = niftiMrs(file);
  if (bytes && spectra) {
    const json = JSON.stringify({ VOI: excitedVolume(spectra) });
    writeMrsExtension(bytes.subarray(extensions[0], extensions[1]), json, isLittle);
  }
  return bytes ?? file;
}

/** @param room from the four bytes that announce extensions up to the voxels */
function writeMrsExtension(room: Uint8Array, json: string, isLittle: boolean): void {
  if (room.length < 12 + json.length) return;
  const view = new DataView(room.buffer, room.byteOffset);
  room[0] = 1;
  view.setInt32(4, room.length - 4, isLittle);
  view.setInt32(8, MRS_EXTENSION_CODE, isLittle);
  room.set(Buffer.from(json), 12);
}
