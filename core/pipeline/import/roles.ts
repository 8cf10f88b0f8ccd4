import { InputError } from '../../errors.ts';
import { type Described, marksOf, sequenceOf, textOf, vendorOf } from '../../formats/sidecar.ts';
import { counted, unique } from '../../lists.ts';
import type { WithNotices } from '../../notice.ts';
import type { Role } from '../settings/choices.ts';
import { pairFieldMaps, whyNoFieldMap } from './field-map-pairing.ts';
import { findSeries, type Series, type Study, type StudyImage } from './study.ts';

/** What an image holds, from the marks in `ImageType`. */
export function roleFromMarks(marks: readonly string[]): Role {
  const has = (...wanted: string[]): boolean => wanted.some((mark) => marks.includes(mark));
  if (has('FIELDMAPHZ')) return 'fieldMap';
  // Philips classic names the series' type first, and the image's own only in what dcm2niix appends.
  if (marks.at(-1) === 'MAGNITUDE') return 'magnitude';
  if (has('B0 MAP')) return 'fieldMap';
  if (has('P', 'PHASE')) return 'phase';
  if (has('R', 'REAL')) return 'real';
  return has('I', 'IMAGINARY') ? 'imaginary' : 'magnitude';
}

type Names = readonly (readonly [RegExp, Role])[];

/** BIDS names say what a file is, even where its sidecar was copied from the phase that it was made of. */
const BIDS_NAMES: Names = [
  [/(^|_)fieldmap(hz)?$/i, 'fieldMap'],
  [/(^|_)phasediff$/i, 'phaseDifference'],
  [/(^|_)(phase\d*$|part-phase_)/i, 'phase'],
  [/(^|_)(magnitude\d*$|part-mag_)/i, 'magnitude'],
  [/(^|_)part-real_/i, 'real'],
  [/(^|_)part-imag_/i, 'imaginary'],
];

/** Other file names count only where there is no `ImageType`. */
const LOOSE_NAMES: Names = [
  [/(^|_)(ph|phase\d*)(_|$)/i, 'phase'],
  [/(^|_)real(_|$)/i, 'real'],
  [/(^|_)imag(inary)?(_|$)/i, 'imaginary'],
];

/**
 * What an image is, by its type, unit and sequence; never by its protocol's name. Anatomy and a phase difference are
 * told apart only once the series are paired.
 *
 * @param fileStem the name of a NIfTI file as the user has it, without its extension
 */
export function roleOf(image: Described, fileStem = ''): Role {
  const marks = marksOf(image, 'ImageType');
  const named = [...BIDS_NAMES, ...(marks.length === 0 ? LOOSE_NAMES : [])].find(([name]) =>
    name.test(fileStem),
  )?.[1];
  if (!named && /^(hz|rad\/s|m?t)$/i.test(textOf(image, 'Units') ?? '')) return 'fieldMap';
  const role = named ?? roleFromMarks(marks);
  // GE's B0 sequences store their map as a "real" image.
  if (role === 'real' && vendorOf(image) === 'GE' && /b0/i.test(sequenceOf(image) ?? '')) return 'fieldMap';
  return role === 'magnitude' && marksOf(image, 'ScanningSequence').includes('EP') ? 'epi' : role;
}

/**
 * Pairs a study's series, after giving them the roles that the user chose: under a series' id for all its images, or
 * under `<id>:<n>` for the nth.
 */
export function withRoles(
  study: Pick<Study, 'series' | keyof WithNotices>,
  chosen: Readonly<Record<string, Role>> = {},
): Study {
  const choices = Object.entries(chosen).map(([key, role]) => {
    const [, name = key, nth] = /^(.*):(\d+)$/.exec(key) ?? [];
    const series = findSeries(study, name);
    if (nth !== undefined && !series.images[Number(nth) - 1])
      throw new InputError(
        `Series ${series.id} has ${counted(series.images.length, 'image')}, and no number ${nth}. Count from 1.`,
      );
    return { images: nth === undefined ? series.images : [series.images[Number(nth) - 1]], role };
  });
  const chosenFor = (image: StudyImage): Role | undefined =>
    choices
      .filter(({ images }) => images.includes(image))
      .sort((a, b) => b.images.length - a.images.length)
      .at(-1)?.role;
  const assigned = relabel(study.series, (image) => ({
    ...image,
    role: chosenFor(image) ?? image.detectedRole,
    isRoleChosen: chosenFor(image) !== undefined,
  }));

  const fieldMaps = pairFieldMaps(assigned);
  const paired = new Map(
    fieldMaps.flatMap(({ phases, magnitudes }) =>
      [...phases, ...magnitudes].map(({ hash, role }) => [hash, role]),
    ),
  );
  const inFieldMap = fieldMaps.flatMap(({ seriesIds }) => seriesIds);
  const series = relabel(assigned, (image, { id }) => {
    if (image.isRoleChosen) return image;
    if (image.role === 'magnitude') return inFieldMap.includes(id) ? image : { ...image, role: 'anatomy' };
    return paired.get(image.hash) === 'phaseDifference' ? { ...image, role: 'phaseDifference' } : image;
  });
  return {
    ...study,
    series,
    fieldMaps,
    noFieldMap: fieldMaps.length === 0 ? whyNoFieldMap(series) : undefined,
  };
}

function relabel(
  all: readonly Series[],
  change: (image: StudyImage, series: Series) => StudyImage,
): Series[] {
  return all.map((series) => {
    const images = series.images.map((image) => change(image, series));
    return series.fault ? series : { ...series, images, roles: unique(images.map(({ role }) => role)) };
  });
}
