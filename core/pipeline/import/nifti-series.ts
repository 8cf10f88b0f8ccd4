/** Gathers loose NIfTI files into series, by their sidecars or else by their names. */
import { dirname } from 'node:path';
import { InputError } from '../../errors.ts';
import { isNiftiName } from '../../formats/file-names.ts';
import { type Identity, identityInSidecar } from '../../formats/identity.ts';
import { textOf } from '../../formats/sidecar.ts';
import { uncombinedMaps } from '../../formats/turboflash.ts';
import { inheritedSidecar } from '../../io/bids-sidecar.ts';
import { type ContentStore, sha256 } from '../../io/content-store.ts';
import type { InputFile } from '../../io/find-inputs.ts';
import { readNiftiBytes } from '../../io/scans.ts';
import { groupBy, unique } from '../../lists.ts';
import type { Role } from '../settings/choices.ts';
import { findCopies } from './copies.ts';
import { isDescribed, roleOf } from './image-role.ts';
import { familyOf, stemOf } from './nifti-names.ts';
import { type Found, timeOf } from './series-list.ts';
import { imagesIn } from './stacked-parts.ts';
import type { StudyImage } from './study.ts';

const STAMP_KEYS = ['AcquisitionTime', 'SeriesNumber', 'StudyInstanceUID', 'DeviceSerialNumber'];

/** A file, or one of the parts that it holds as volumes. */
interface NiftiFile {
  readonly stem: string;
  readonly family: string;
  readonly folder: string;
  readonly study: string;
  readonly role: Role;
  readonly number?: string;
  readonly identity?: Identity;
  readonly image?: StudyImage;
  readonly fault?: string;
}

function readNiftiFile(file: InputFile, allFiles: readonly InputFile[], store: ContentStore): NiftiFile[] {
  const { name, path } = file;
  const stem = stemOf(name);
  const place = {
    stem,
    family: familyOf(name),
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
    const images = imagesIn(nifti, { name, sidecar }, store, stem);
    const study =
      place.study ||
      ['PatientID', 'StudyInstanceUID', 'DeviceSerialNumber'].map((key) => textOf(described, key)).join('/');
    return images.map((image) => ({
      ...place,
      study,
      identity: identityInSidecar(described),
      image,
      role: image.role,
      number: textOf(image, 'SeriesNumber'),
    }));
  } catch (error) {
    if (error instanceof InputError)
      return [{ ...place, fault: error.message, role: roleOf({ name, sidecar: {} }, stem) }];
    throw error;
  }
}

/** A result, a copy or a mask is no part of the series whose sidecar or name it has taken. */
const standsAlone = ({ image }: NiftiFile): boolean =>
  image !== undefined &&
  (image.madeBy !== undefined ||
    image.copyOf !== undefined ||
    (image.role === 'other' && !isDescribed(image)));

/** A scan that lies there both under a subject's name and under another makes its neighbours that subject's too. */
function withSubjectsOfTwins(files: readonly NiftiFile[]): NiftiFile[] {
  const stampOf = ({ image }: NiftiFile): string | undefined =>
    image && textOf(image, 'AcquisitionTime') && STAMP_KEYS.map((key) => textOf(image, key)).join();
  const hasSubject = ({ study }: NiftiFile): boolean => /^sub-/i.test(study);
  const named = groupBy(
    files.filter((file) => hasSubject(file) && !standsAlone(file)),
    stampOf,
  );
  const unnamed = groupBy(
    files.filter((file) => !hasSubject(file) && stampOf(file)),
    ({ folder, study }) => `${folder} ${study}`,
  );
  const adopted = new Map(
    [...unnamed.values()].flatMap((group) => {
      const studies = unique(
        group.flatMap((file) => named.get(stampOf(file)) ?? []).map(({ study }) => study),
      );
      return studies.length === 1 ? group.map((file) => [file, studies[0]] as const) : [];
    }),
  );
  return files.map((file) => ({ ...file, study: adopted.get(file) ?? file.study }));
}

function withCopiesSetAside(files: readonly NiftiFile[]): NiftiFile[] {
  const copies = findCopies(files.flatMap(({ image }) => (image && !image.madeBy ? image : [])));
  return files.map((file) => {
    const original = file.image && copies.get(file.image);
    if (!file.image || !original) return file;
    const role = 'other';
    return { ...file, role, image: { ...file.image, role, detectedRole: role, copyOf: original.name } };
  });
}

export function fromNifti(allFiles: readonly InputFile[], store: ContentStore): Found[] {
  const read = withSubjectsOfTwins(
    withCopiesSetAside(
      allFiles
        .filter(({ name }) => isNiftiName(name))
        .flatMap((file) => readNiftiFile(file, allFiles, store)),
    ),
  );
  // A file without a sidecar does not say whose it is. It goes with its neighbours if they all agree.
  const files = read.map((file) => {
    const studies = unique(
      read
        .filter((other) => other.folder === file.folder && /[^/]/.test(other.study) && !standsAlone(other))
        .map(({ study }) => study),
    );
    return /[^/]/.test(file.study) ? file : { ...file, study: studies.length === 1 ? studies[0] : '' };
  });
  const groups = groupBy(files, (file) =>
    standsAlone(file) ? file : JSON.stringify([file.folder, file.study, file.number ?? file.family]),
  );
  return [...groups.values()].map((members) => {
    const [first] = members;
    const images = members.flatMap(({ image }) => image ?? []);
    const [fault] = members.flatMap((member) => member.fault ?? []);
    const title = members.some(({ stem }) => stem !== first.stem) ? first.family : first.stem;
    return {
      id: standsAlone(first) ? title : (first.number ?? title),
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
