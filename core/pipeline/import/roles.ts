import { InputError } from '../../errors.ts';
import { counted, unique } from '../../lists.ts';
import type { WithNotices } from '../../notice.ts';
import type { Role } from '../settings/choices.ts';
import { pairFieldMaps } from './field-map-pairing.ts';
import { whyNoFieldMap } from './no-field-map.ts';
import { findSeries, type Series, type Study, type StudyImage } from './study.ts';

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
    return series.fault || series.deferred
      ? series
      : { ...series, images, roles: unique(images.map(({ role }) => role)) };
  });
}
