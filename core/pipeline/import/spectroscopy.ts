/** The voxels of spectroscopy files. These name the patient, so only the geometry and the origin are kept. */
import { InputError } from '../../errors.ts';
import type { DicomFile } from '../../formats/dicom-series.ts';
import { isNiftiName } from '../../formats/file-names.ts';
import { identityInSidecar } from '../../formats/identity.ts';
import { readMrsHeader } from '../../formats/mrs-header.ts';
import { parseMrsVoxel } from '../../formats/mrs-voxel.ts';
import type { Described } from '../../formats/sidecar.ts';
import { distance, dot } from '../../image/affine.ts';
import { readBytes, readTextBytes } from '../../io/files.ts';
import type { InputFile } from '../../io/find-inputs.ts';
import { type Notice, notice, noticeIf } from '../../notice.ts';
import { mismatchOf, originOf } from './origin.ts';
import type { PlacedVoxel, Study, StudyVoxel } from './study.ts';

export function readPlacedVoxel(path: string): PlacedVoxel {
  return placedVoxel(readBytes(path, isNiftiName(path) ? 'fileBytes' : 'textBytes'), path);
}

/** For a command that is given single files, where the operator may know better than an anonymised header. */
export function checkVoxelIsOf(image: Described, { origin }: PlacedVoxel): Notice[] {
  const mismatch = mismatchOf(origin, originOf(identityInSidecar(image)))?.replace(
    'the field map',
    image.name,
  );
  return noticeIf(
    mismatch !== undefined,
    'voxel-of-other-scan',
    `The spectroscopy voxel ${mismatch}. Use files of one session.`,
  );
}

export function placedVoxel(bytes: Uint8Array, fileName: string): PlacedVoxel {
  return { ...parseMrsVoxel(bytes, fileName), origin: originOf(readMrsHeader(bytes).identity) };
}

/** One voxel is often scanned twice, with and without water suppression, and exported in two formats that order its edges differently. */
function isSameVoxel(a: PlacedVoxel, b: PlacedVoxel): boolean {
  const hasEdge = (sizeMm: number, n: number): boolean =>
    b.sizeMm.some(
      (other, m) =>
        Math.abs(other - sizeMm) < 0.5 && (!a.axes || !b.axes || Math.abs(dot(a.axes[n], b.axes[m])) > 0.999),
    );
  return distance(a.centreMm, b.centreMm) < 0.5 && a.sizeMm.every(hasEdge) && !mismatchOf(a.origin, b.origin);
}

export function voxelsAmong(
  files: readonly InputFile[],
  dicom: readonly DicomFile[],
): Pick<Study, 'voxel' | 'voxels' | 'notices'> {
  const candidates = [
    ...files.filter(({ name }) => /\.(rda|spar)$/i.test(name)),
    ...dicom.filter(({ header }) => header.isSpectroscopy),
  ];
  const voxels: StudyVoxel[] = [];
  const notices: Notice[] = [];
  for (const { path } of candidates) {
    try {
      const bytes = readTextBytes(path);
      const { seriesNumber, description = '' } = readMrsHeader(bytes);
      const name = [seriesNumber && `series ${seriesNumber}`, description].filter(Boolean).join(', ');
      const shape = placedVoxel(bytes, name || 'a spectroscopy file');
      const title = `voxel ${voxels.length + 1}${name && ` (${name})`}`;
      if (!voxels.some((other) => isSameVoxel(other.shape, shape))) voxels.push({ title, shape });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notices.push(notice('spectroscopy-unreadable', error.message));
    }
  }
  return { voxels, voxel: voxels.length === 1 ? voxels[0].shape : undefined, notices };
}
