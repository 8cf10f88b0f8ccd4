/** Gathers loose NIfTI files into series, by their sidecars or else by their names. */
import { basename, dirname } from 'node:path';
import { InputError } from '../../errors.ts';
import { isNiftiName, niftiStem } from '../../formats/file-names.ts';
import { type Identity, identityInSidecar } from '../../formats/identity.ts';
import { textOf } from '../../formats/sidecar.ts';
import { uncombinedMaps } from '../../formats/turboflash.ts';
import { inheritedSidecar } from '../../io/bids-sidecar.ts';
import { type ContentStore, sha256 } from '../../io/content-store.ts';
import type { InputFile } from '../../io/find-inputs.ts';
import { readNiftiBytes } from '../../io/scans.ts';
import { groupBy, unique } from '../../lists.ts';
import type { Role } from '../settings/choices.ts';
import { roleOf } from './roles.ts';
import { type Found, imageOf, timeOf } from './series-list.ts';
import type { StudyImage } from './study.ts';

/** What sets the echoes and parts of one acquisition apart in BIDS and dcm2niix names. */
const PART_OF_NAME =
  /(^|_)(echo-?\d+|part-[a-z]+|e\d+|ph|real|imag(inary)?|mag(nitude)?\d*|phase\d*|phasediff|fieldmap(hz)?)(?=_|$)/gi;

interface NiftiFile {
  readonly stem: string;
  /** The stem without what sets it apart from the other images of its acquisition. */
  readonly family: string;
  readonly folder: string;
  readonly study: string;
  readonly role: Role;
  readonly number?: string;
  readonly identity?: Identity;
  readonly image?: StudyImage;
  readonly fault?: string;
}

function readNiftiFile(file: InputFile, allFiles: readonly InputFile[], store: ContentStore): NiftiFile {
  const { name, path } = file;
  const stem = niftiStem(basename(name));
  const place = {
    stem,
    family: stem.replace(PART_OF_NAME, '').replace(/^_/, '') || stem.replace(/_?(e|echo)?\d+$/i, ''),
    folder: dirname(name),
    study: /(^|_)(sub-[a-z0-9]+(_ses-[a-z0-9]+)?)/i.exec(stem)?.[2] ?? '',
  };
  try {
    const [bytes, described] = [
      readNiftiBytes(path, name),
      { name, sidecar: inheritedSidecar(file, allFiles) },
    ];
    const { nifti, sidecar } = uncombinedMaps(bytes, described) ?? {
      nifti: bytes,
      sidecar: described.sidecar,
    };
    const image = imageOf(nifti, { name, sidecar }, store, stem);
    const study =
      place.study ||
      ['PatientID', 'StudyInstanceUID', 'DeviceSerialNumber'].map((key) => textOf(described, key)).join('/');
    return {
      ...place,
      study,
      identity: identityInSidecar(described),
      image,
      role: image.role,
      number: textOf(image, 'SeriesNumber'),
    };
  } catch (error) {
    if (error instanceof InputError)
      return { ...place, fault: error.message, role: roleOf({ name, sidecar: {} }, stem) };
    throw error;
  }
}

export function fromNifti(allFiles: readonly InputFile[], store: ContentStore): Found[] {
  const read = allFiles
    .filter(({ name }) => isNiftiName(name))
    .map((file) => readNiftiFile(file, allFiles, store));
  // A file without a sidecar does not say whose it is. It goes with its neighbours if they all agree.
  const files = read.map((file) => {
    const studies = unique(
      read
        .filter(({ folder, study }) => folder === file.folder && /[^/]/.test(study))
        .map(({ study }) => study),
    );
    return /[^/]/.test(file.study) ? file : { ...file, study: studies.length === 1 ? studies[0] : '' };
  });
  const groups = groupBy(files, ({ folder, study, number, family }) =>
    JSON.stringify([folder, study, number ?? family]),
  );
  return [...groups.values()].map((members) => {
    const [first] = members;
    const images = members.flatMap(({ image }) => image ?? []);
    const [fault] = members.flatMap((member) => member.fault ?? []);
    const title = members.length > 1 ? first.family : first.stem;
    return {
      id: first.number ?? title,
      description: (images.length > 0 && textOf(images[0], 'SeriesDescription')) || title,
      study: sha256(first.study).slice(0, 12),
      identity: Object.assign({}, ...members.map(({ identity }) => identity)) as Identity,
      acquired: timeOf(images),
      roles: unique(members.map(({ role }) => role)),
      images: fault ? [] : images,
      fault: fault ? () => fault : undefined,
    };
  });
}
