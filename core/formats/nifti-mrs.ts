/** NIfTI-MRS: complex samples along the fourth axis, an affine that spans the voxel, and JSON in a header extension. */
import { InputError } from '../errors.ts';
import { type Affine, affineFrom, axisDirection, column, voxelSizeMm } from '../image/affine.ts';
import { isBox, type OrientedBox } from '../image/oriented-box.ts';
import { product } from '../lists.ts';
import { isGzip, unpackStart } from './deflate.ts';
import { affineOf, checkedLayout, type Layout } from './nifti-read.ts';
import { type JsonObject, parseJsonObject } from './text.ts';

export const MRS_EXTENSION_CODE = 44;
/** The standard gives 10 m to a side that is not localised. */
const LONGEST_SIDE_MM = 2000;
/** From this code on, an sform leads to a template and not to the scanner. */
const TEMPLATE_SPACE = 3;

export interface NiftiMrs {
  readonly layout: Layout;
  /** The header extension, which may name the patient. */
  readonly metadata: JsonObject;
}

/** The header of a NIfTI-MRS file; undefined for any other file, and for a damaged one. */
export function niftiMrs(file: Uint8Array): NiftiMrs | undefined {
  try {
    const layout = checkedLayout(file, file.length, '');
    const { parts, dims, header } = layout;
    if (parts !== 2 || !(dims[3] > 1)) return undefined;
    const metadata = metadataIn(file, layout);
    const isSpectra = metadata !== undefined || header.intent_name.startsWith('mrs_v') || isOneVoxel(layout);
    return isSpectra ? { layout, metadata: metadata ?? {} } : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const isOneVoxel = ({ dims }: Layout): boolean => product(dims.slice(0, 3)) === 1;

/** Each extension starts with its length and its code. */
function metadataIn(file: Uint8Array, { header, start }: Layout): JsonObject | undefined {
  const head = ((isGzip(file) ? unpackStart(file, start) : file) ?? new Uint8Array()).subarray(0, start);
  const view = new DataView(head.buffer, head.byteOffset, head.length);
  const integerAt = (at: number): number => view.getInt32(at, header.littleEndian);
  if (head.length < start) return undefined;
  for (let at = integerAt(0) + 4; at > 0 && at + 8 <= start && integerAt(at) >= 8; at += integerAt(at)) {
    if (integerAt(at + 4) !== MRS_EXTENSION_CODE) continue;
    const json = head.subarray(at + 8, at + integerAt(at)).filter((byte) => byte !== 0);
    try {
      return parseJsonObject(json, '');
    } catch {
      // A single voxel's place does not depend on it.
      return {};
    }
  }
  return undefined;
}

const isFour = (value: unknown): value is unknown[] => Array.isArray(value) && value.length === 4;
const isRow = (row: unknown): row is number[] => isFour(row) && row.every(Number.isFinite);

/** The volume that spectroscopic imaging excites, as the affine of one voxel. */
export function excitedVolume({ metadata: { VOI } }: NiftiMrs): number[][] | undefined {
  return isFour(VOI) && VOI.every(isRow) ? VOI : undefined;
}

/** The single voxel or, of spectroscopic imaging, the excited volume. */
export function niftiMrsVoxel(spectra: NiftiMrs, fileName: string): Required<OrientedBox> {
  const refuse = (cause: string): InputError =>
    new InputError(
      `${fileName} is a NIfTI-MRS file that ${cause}. Choose the scanner's own file, or give the voxel's centre and size.`,
    );
  const { header, head, dims } = spectra.layout;
  const placement = (): Affine => {
    if (!isOneVoxel(spectra.layout)) {
      const voi = excitedVolume(spectra);
      if (voi) return affineFrom((r, c) => voi[r][c]);
      throw refuse(`has ${dims.slice(0, 3).join('×')} voxels, and does not say which volume was excited`);
    }
    const hasSform = header.sform_code > 0 && header.sform_code < TEMPLATE_SPACE;
    if (!hasSform && !(header.qform_code > 0)) throw refuse('has no position in the scanner');
    return affineOf(header, head, hasSform);
  };
  const affine = placement();
  const box = {
    centreMm: column(affine, 3),
    sizeMm: voxelSizeMm(affine),
    axes: [axisDirection(affine, 0), axisDirection(affine, 1), axisDirection(affine, 2)],
  } as const;
  if (box.sizeMm.some((mm) => mm > LONGEST_SIDE_MM)) throw refuse('is not localised along every axis');
  if (!isBox(box)) throw refuse('does not describe a box');
  return box;
}
