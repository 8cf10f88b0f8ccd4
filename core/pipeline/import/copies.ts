/** Tells a scan from the copies that people make of it: stripped, smoothed, drawn on, or just kept twice. */
import { dirname } from 'node:path';
import { textOf } from '../../formats/sidecar.ts';
import { lookUp } from '../../formats/text.ts';
import { groupBy } from '../../lists.ts';
import { isDescribed } from './image-role.ts';
import { channelNamedIn, echoNamedIn, extendsName, familyOf } from './nifti-names.ts';
import { echoTimeOf, type StudyImage } from './study.ts';

/** Two scans of one protocol differ by less in their share of empty voxels. */
const STRIPPED_SHARE = 0.05;
/** A thin rim of the air is enough to show smoothing. */
const SPREAD_SHARE = 0.01;
/** Of the original roughness. */
const SMOOTHED = 0.8;

const kindOf = ({ role }: StudyImage): string => (role === 'phaseDifference' ? 'phase' : role);

type Sign = (copy: StudyImage, original: StudyImage) => boolean;

const isMask: Sign = (copy, original) => copy.voxels?.look === 'mask' && original.voxels?.look !== 'mask';
const hasLostItsLook: Sign = (copy, original) => {
  const wanted = kindOf(original) === 'phase' ? 'phase' : 'plain';
  const isJudged = ['phase', 'magnitude', 'epi'].includes(kindOf(original));
  return isJudged && original.voxels?.look === wanted && copy.voxels?.look !== wanted;
};
const isRecomputed: Sign = (copy, original) =>
  original.voxels?.isWhole === true && copy.voxels?.isWhole === false;
const isStripped: Sign = (copy, original) =>
  (copy.voxels?.emptyShare ?? 0) > (original.voxels?.emptyShare ?? 1) + STRIPPED_SHARE;
/** Smoothing fills empty voxels too, but it keeps the mean and narrows the range. */
const isSpread: Sign = (copy, original) => {
  const [a, b] = [copy.voxels, original.voxels];
  if (!a || !b || b.emptyShare - a.emptyShare < SPREAD_SHARE) return false;
  const span = b.max - b.min;
  return a.max - a.min < span && Math.abs(a.mean - b.mean) < 0.01 * Math.abs(b.mean) + 1e-4 * span;
};
const isNamedAfter: Sign = (copy, original) => extendsName(copy.name, original.name);
const isSmoothed: Sign = (copy, original) =>
  (copy.voxels?.roughness ?? 1) < SMOOTHED * (original.voxels?.roughness ?? 0);

const ALL_SIGNS = [isMask, hasLostItsLook, isRecomputed, isSpread, isStripped, isNamedAfter, isSmoothed];
/** Without those by which two scans can differ too. */
const SURE_SIGNS = [isMask, hasLostItsLook, isSpread, isStripped, isNamedAfter];

/** By the first sign that tells the two apart. */
function shows(signs: readonly Sign[], copy: StudyImage, original: StudyImage): boolean {
  return signs.find((sign) => sign(copy, original) || sign(original, copy))?.(copy, original) ?? false;
}

/** Of two images that could serve alike, whether the first looks made from the second. */
export const looksMadeFrom: Sign = (copy, original) => shows(ALL_SIGNS, copy, original);

/** In whatever order their axes are. */
function haveSameVoxels({ voxels: a }: StudyImage, { voxels: b }: StudyImage): boolean {
  if (!a || !b || a.min !== b.min || a.max !== b.max || a.emptyShare !== b.emptyShare) return false;
  return Math.abs(a.mean - b.mean) <= 1e-10 * (a.max - a.min);
}

const IDENTIFYING_KEYS = [
  'SeriesNumber',
  'SeriesInstanceUID',
  'AcquisitionTime',
  'EchoTime',
  'EchoTime1',
  'InversionTime',
  'FlipAngle',
  'ImageType',
  'ImageOrientationPatientDICOM',
  'ShimSetting',
];

/** Equal for the files whose sidecars describe one and the same image. */
function claimOf(image: StudyImage): string {
  return JSON.stringify([
    kindOf(image),
    IDENTIFYING_KEYS.map((key) => lookUp(image.sidecar, key)),
    image.role === 'fieldMap' ? undefined : (echoTimeOf(image) ?? echoNamedIn(image.name)),
    textOf(image, 'CoilString'),
    channelNamedIn(image.name),
  ]);
}

function isCopyOf(copy: StudyImage, original: StudyImage): boolean {
  const [hasNumber, hasTime] = ['SeriesNumber', 'AcquisitionTime'].map((key) => textOf(copy, key));
  const isBeside = dirname(copy.name) === dirname(original.name);
  if (hasNumber && (hasTime || isBeside)) return looksMadeFrom(copy, original);
  const isRelated = isNamedAfter(copy, original) || isNamedAfter(original, copy);
  return isDescribed(copy) && (isRelated || Boolean(hasTime)) && shows(SURE_SIGNS, copy, original);
}

const placeOf = ({ name }: StudyImage): string => `${dirname(name)}/${familyOf(name)}`;
const subjectOf = ({ name }: StudyImage): string | undefined =>
  /(?:^|[/\\_])(sub-[a-z0-9]+)/i.exec(name)?.[1];

/** Each NIfTI image that only repeats another, or was made from it, with that other. */
export function findCopies(images: readonly StudyImage[]): Map<StudyImage, StudyImage> {
  const families = groupBy(images, placeOf);
  const kin = (image: StudyImage): StudyImage[] => families.get(placeOf(image)) ?? [];
  // Of identical files, the one among its fellow echoes is kept.
  const precedes = (a: StudyImage, b: StudyImage): boolean =>
    (kin(b).length - kin(a).length || a.name.length - b.name.length || a.name.localeCompare(b.name)) < 0;
  const copies = new Map<StudyImage, StudyImage>();
  for (const rivals of groupBy(images, claimOf).values()) {
    for (const image of rivals) {
      const original = rivals.find(
        (other) =>
          other !== image &&
          !copies.has(other) &&
          (subjectOf(other) ?? subjectOf(image)) === (subjectOf(image) ?? subjectOf(other)) &&
          (haveSameVoxels(image, other) ? precedes(other, image) : isCopyOf(image, other)),
      );
      if (original) copies.set(image, original);
    }
  }
  // Without a sidecar, only a further echo can join files that have one.
  for (const image of images.filter((one) => !isDescribed(one))) {
    const echo = echoNamedIn(image.name);
    const original = kin(image).find(
      (other) =>
        isDescribed(other) &&
        kindOf(other) === kindOf(image) &&
        (echo === undefined || (echoNamedIn(other.name) ?? echo) === echo),
    );
    if (original) copies.set(image, original);
  }
  return copies;
}
