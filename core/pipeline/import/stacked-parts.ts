/** Converters that cannot tell a scan's parts apart stack them as the volumes of one file. This takes them apart again. */
import { decodeNifti, type NiftiImage } from '../../formats/nifti-read.ts';
import { encodeNifti } from '../../formats/nifti-write.ts';
import { type Described, marksOf, type Sidecar } from '../../formats/sidecar.ts';
import type { Volume } from '../../image/volume.ts';
import type { ContentStore } from '../../io/content-store.ts';
import { range } from '../../lists.ts';
import { isScannersMap } from './image-role.ts';
import { imageOf } from './series-list.ts';
import type { StudyImage } from './study.ts';
import { correlation, evidenceOf } from './voxel-evidence.ts';

type Part = 'MAGNITUDE' | 'PHASE' | 'REAL' | 'IMAGINARY' | 'map';

/** The RMS of a difference, over that of the larger image. */
function mismatch({ data }: Volume, valueAt: (voxel: number) => number): number {
  let [off, own, other] = [0, 0, 0];
  for (let voxel = 0; voxel < data.length; voxel++) {
    const value = valueAt(voxel) || 0;
    off += ((data[voxel] || 0) - value) ** 2;
    own += (data[voxel] || 0) ** 2;
    other += value ** 2;
  }
  return Math.sqrt(off / Math.max(own, other));
}

/** What each volume is; undefined if they are time points or echoes. The real part comes first, as GE stores it. */
function partsOf(image: NiftiImage, isMap: boolean): Part[] | undefined {
  const { volumes } = image;
  const evidence = volumes.map((volume) => evidenceOf({ ...image, volumes: [volume] }));
  const indices = range(volumes.length);
  const magnitude = indices.findLast((n) => evidence[n].min >= 0 && evidence[n].look === 'plain');
  if (magnitude === undefined) return undefined;
  const others = indices.filter((n) => n !== magnitude);
  if (others.length === 1) {
    const [size, other] = [volumes[magnitude], volumes[others[0]]];
    const isBright = (voxel: number): boolean => size.data[voxel] > 0.2 * evidence[magnitude].max;
    // Two time points of a map are alike in size or, after a step in frequency, in shape.
    const isUnlike =
      mismatch(size, (voxel) => other.data[voxel]) > 0.25 && !(correlation(size, other, isBright) > 0.9);
    const part = isMap ? 'map' : evidence[others[0]].look === 'phase' ? 'PHASE' : undefined;
    return part && isUnlike ? indices.map((n) => (n === magnitude ? 'MAGNITUDE' : part)) : undefined;
  }
  const [real, imaginary] = others.slice(-2);
  const [x, y] = [volumes[real].data, volumes[imaginary].data];
  const isComplex =
    Math.min(evidence[real].min, evidence[imaginary].min) < 0 &&
    mismatch(volumes[magnitude], (voxel) => Math.sqrt(x[voxel] ** 2 + y[voxel] ** 2)) < 0.1;
  const parts = { [magnitude]: 'MAGNITUDE', [real]: 'REAL', [imaginary]: 'IMAGINARY' } as const;
  return isComplex ? indices.map((n): Part => (n in parts ? parts[n] : 'PHASE')) : undefined;
}

function sidecarOf(part: Part, described: Described): Sidecar {
  if (part === 'map') return described.sidecar;
  const { Units: _, ...rest } = described.sidecar;
  const kept = marksOf(described, 'ImageType').filter((mark) => /^(ORIGINAL|DERIVED|PRIMARY)$/.test(mark));
  return { ...rest, ImageType: [...kept, part] };
}

/** The image of a file or, if its volumes are a magnitude with its map, its phase or its complex parts, one for each. */
export function imagesIn(
  bytes: Uint8Array,
  described: Described,
  store: ContentStore,
  fileStem?: string,
): StudyImage[] {
  const whole = imageOf(bytes, described, store, fileStem);
  if (whole.volumeCount < 2 || whole.volumeCount > 4 || ['complex', 'b1Map'].includes(whole.role))
    return [whole];
  const image = decodeNifti(bytes, described.name);
  const parts = partsOf(image, whole.role === 'fieldMap' || isScannersMap(described, 'signed'));
  if (!parts) return [whole];
  return parts.map((part, n) => {
    const own = { name: described.name, sidecar: sidecarOf(part, described) };
    const made = imageOf(encodeNifti(image.volumes[n], image), own, store);
    const role = part === 'map' ? 'fieldMap' : made.role;
    return { ...made, role, detectedRole: role, madeBy: whole.madeBy };
  });
}
