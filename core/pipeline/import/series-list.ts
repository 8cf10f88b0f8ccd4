/** What the import makes of a series, whether it came as DICOM or as NIfTI. */
import type { Identity } from '../../formats/identity.ts';
import { decodeNifti } from '../../formats/nifti-read.ts';
import { withoutHeaderText } from '../../formats/nifti-text.ts';
import { acquisitionTimeS, type Described, textOf, withoutPatient } from '../../formats/sidecar.ts';
import { isTurboFlash } from '../../formats/turboflash.ts';
import { withoutFileNames } from '../../formats/without-names.ts';
import { gridOf } from '../../image/volume.ts';
import type { ContentStore } from '../../io/content-store.ts';
import { groupBy } from '../../lists.ts';
import { roleOf } from './image-role.ts';
import { originOf } from './origin.ts';
import { madeByOf } from './own-results.ts';
import { echoTimeOf, type Series, type StudyImage } from './study.ts';
import { evidenceOf, slowPhaseOf } from './voxel-evidence.ts';

/** A series before it has its place in the study. */
export interface Found extends Omit<Series, 'fault' | 'origin'> {
  readonly identity: Identity;
  /** The fault's message, given the series' name. */
  readonly fault?: (name: string) => string;
}

export function imageOf(
  bytes: Uint8Array,
  described: Described,
  store: ContentStore,
  fileStem?: string,
): StudyImage {
  const image = decodeNifti(bytes, described.name);
  const isB1 =
    isTurboFlash(described) || /TB1map|B1\+/i.test(`${fileStem} ${textOf(described, 'ImageComments')}`);
  const voxels = evidenceOf(image);
  const role = image.imaginary ? (isB1 ? 'b1Map' : 'complex') : roleOf(described, fileStem, voxels.look);
  return {
    name: described.name,
    sidecar: withoutFileNames(withoutPatient(described.sidecar)),
    hash: store.put(withoutHeaderText(bytes)),
    detectedRole: role,
    role,
    grid: gridOf(image),
    volumeCount: image.volumes.length,
    voxels: role === 'phase' ? { ...voxels, slowPhaseRad: slowPhaseOf({ ...described, image }) } : voxels,
    madeBy: madeByOf(bytes, described, fileStem),
  };
}

export function timeOf(images: readonly StudyImage[]): string {
  const timesS = images.flatMap((image) => acquisitionTimeS(image) ?? []);
  return timesS.length > 0 ? new Date(1000 * Math.min(...timesS)).toISOString().slice(11, 19) : '';
}

const naturally = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });

/** Puts the series in order, study by study, each with an id of its own and its images in echo order. */
export function arrange(found: readonly Found[]): Series[] {
  const startOf = new Map(
    [...groupBy(found, ({ study }) => study)].map(([study, all]) => [
      study,
      `${all.map(({ acquired }) => acquired).sort()[0]} ${study}`,
    ]),
  );
  const sorted = found.toSorted(
    (a, b) => `${startOf.get(a.study)}`.localeCompare(`${startOf.get(b.study)}`) || naturally(a.id, b.id),
  );
  return sorted.map(({ identity, ...series }, index) => {
    const repeats = sorted.slice(0, index).filter(({ id }) => id === series.id).length;
    const id = repeats === 0 ? series.id : `${series.id}-${repeats + 1}`;
    const images = series.images.toSorted(
      (a, b) => (echoTimeOf(a) ?? 1) - (echoTimeOf(b) ?? 1) || naturally(a.name, b.name),
    );
    return {
      ...series,
      id,
      images,
      origin: originOf(identity),
      fault: series.fault?.(`Series ${id} (${series.description})`),
    };
  });
}
