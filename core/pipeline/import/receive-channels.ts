/** An uncombined scan has a file for each receive channel. Those of one echo and part become one image of the study. */
import { dirname } from 'node:path';
import { acquisitionTimeS, textOf } from '../../formats/sidecar.ts';
import { sameGrid } from '../../image/volume.ts';
import { groupBy, unique } from '../../lists.ts';
import { haveSameShim } from './echoes.ts';
import { channelNamedIn, echoNamedIn, stemOf } from './nifti-names.ts';
import type { Found } from './series-list.ts';
import { echoTimeOf, type StudyImage } from './study.ts';

/** Siemens names a combined image by all its elements, as in `HEA;HEP`, `HE1-4` or `C:HEA`. */
const SEVERAL_ELEMENTS = /[;,:]|\d-\d/;

function channelOf(image: StudyImage): string | undefined {
  const element = textOf(image, 'CoilString');
  return channelNamedIn(image.name) ?? (element && !SEVERAL_ELEMENTS.test(element) ? element : undefined);
}

const echoAndPartOf = (image: StudyImage): string =>
  `${image.role} ${echoTimeOf(image) ?? echoNamedIn(image.name)}`;

/** Equal for the images of one scan, also where each channel is a series of its own. */
function scanOf(series: Found, image: StudyImage): string {
  if (series.images.some((other) => (channelOf(other) ?? channelOf(image)) !== channelOf(image)))
    return series.id;
  const [timeS, named] = [acquisitionTimeS(image), channelNamedIn(image.name)];
  if (timeS !== undefined) return `at ${Math.round(timeS)}`;
  return named && !textOf(image, 'SeriesNumber') ? stemOf(image.name).replace(named, '') : series.id;
}

function areOfOneScan(images: readonly StudyImage[]): boolean {
  const [first] = images;
  return (
    images.length > 1 &&
    unique(images.map(channelOf)).length === images.length &&
    images.every(
      (image) =>
        sameGrid(image.grid, first.grid) &&
        image.volumeCount === first.volumeCount &&
        haveSameShim(image, first),
    )
  );
}

/** The first channel stands for all, and lists them. A combined image among them adds nothing, and is left out. */
export function withChannelsGathered(found: readonly Found[]): Found[] {
  const members = found.flatMap((series) =>
    series.images.flatMap((image) => {
      const name = channelOf(image);
      return name === undefined || image.copyOf || image.madeBy ? [] : [{ series, image, name }];
    }),
  );
  const groups = groupBy(
    members.toSorted((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true })),
    ({ series, image }) =>
      JSON.stringify([series.study, dirname(image.name), scanOf(series, image), echoAndPartOf(image)]),
  );
  const replaced = new Map<StudyImage, StudyImage[]>();
  for (const group of groups.values()) {
    const images = group.map(({ image }) => image);
    if (!areOfOneScan(images)) continue;
    const [{ series, image: first }] = group;
    const combined = series.images.filter(
      (image) => channelOf(image) === undefined && echoAndPartOf(image) === echoAndPartOf(first),
    );
    for (const image of [...images, ...combined]) replaced.set(image, []);
    replaced.set(first, [{ ...first, channels: group.map(({ name, image: { hash } }) => ({ name, hash })) }]);
  }
  return found.flatMap((series) => {
    const images = series.images.flatMap((image) => replaced.get(image) ?? image);
    return images.length === 0 && series.images.length > 0 ? [] : [{ ...series, images }];
  });
}
