/** Finds the images that make each field map, by their type, echo, geometry and time. */
import { dirname } from 'node:path';
import { marksOf, vendorOf } from '../../formats/sidecar.ts';
import { sameVoxels } from '../../image/axis-order.ts';
import { describeShape } from '../../image/volume.ts';
import { unique } from '../../lists.ts';
import { FIELD_ROLES, type Role } from '../settings/choices.ts';
import { looksMadeFrom } from './copies.ts';
import {
  acquiredTogether,
  type Echoes,
  haveSameShim,
  isDifference,
  isOneEcho,
  joinEchoes,
  joinSuccessiveScans,
  SAME_ACQUISITION_S,
  secondsApart,
  spanS,
} from './echoes.ts';
import { isDescribed, isEchoPlanar } from './image-role.ts';
import { inOrderOfUse } from './map-order.ts';
import { familyOf } from './nifti-names.ts';
import { echoTimeOf, type FieldMapSet, type Series, type StudyImage } from './study.ts';

const withRole = (series: Series, role: Role): StudyImage[] =>
  series.images.filter((image) => image.role === role);

/** The images of a series that could give a field map. Measured phase comes before a map that someone made of it. */
function fieldImagesOf(series: Series): StudyImage[] {
  const echoes = (['phase', 'complex', 'real'] as const).map((role) => withRole(series, role));
  const candidates = [
    withRole(series, 'phaseDifference').slice(0, 1),
    ...echoes.filter((images) => images.length > 1),
    withRole(series, 'phase').filter((image, _, { length }) => length === 1 && isDifference(image)),
    withRole(series, 'fieldMap').slice(0, 1),
    ...echoes,
  ].filter((images) => images.length > 0);
  return candidates.find(([image]) => image.isRoleChosen || isDescribed(image)) ?? candidates.at(0) ?? [];
}

/** The field maps among some series, in the order of their use. One that cannot be used is listed with its fault. */
export function pairFieldMaps(all: readonly Series[]): FieldMapSet[] {
  const found = joinSuccessiveScans(joinEchoes(all, fieldImagesOf));
  const damaged = all.filter(({ fault, roles }) => fault && roles.some((role) => FIELD_ROLES.includes(role)));
  // One echo of phase, as from an EPI or a susceptibility scan, is only worth a mention if there is nothing else.
  const whole = found.filter((echoes) => !isOneEcho(echoes));
  const candidates = [
    ...(whole.length + damaged.length > 0 ? whole : found),
    ...damaged.map((series) => ({ series: [series], images: [] })),
  ];
  return inOrderOfUse(
    candidates.map((echoes) => pair(echoes, all)),
    all,
  );
}

/** Scanners number the magnitude just before its phase, so among neighbours the earlier one wins. */
const remoteness = (other: Series, series: Series, all: readonly Series[]): number =>
  Math.abs(all.indexOf(other) - all.indexOf(series) + 0.25);

/** An EPI's magnitude keeps its own role, since it can be the target too. */
const servesAs = (role: Role, image: StudyImage, field: StudyImage): boolean =>
  image.role === role || (role === 'magnitude' && image.role === 'epi' && isEchoPlanar(field));

/** The magnitudes or the imaginary parts that go with one image of a field map. */
function partnerOf(field: StudyImage, role: Role, all: readonly Series[]): Echoes | undefined {
  const [series] = all.filter(({ images }) => images.includes(field));
  const isNamesake = ({ name }: StudyImage): boolean =>
    dirname(name) === dirname(field.name) && familyOf(name) === familyOf(field.name);
  // A ready map can do without a magnitude, so it takes no stripped image of which nothing else is known.
  const isStray = (image: StudyImage): boolean =>
    field.role === 'fieldMap' &&
    !(image.isRoleChosen || isDescribed(image) || isNamesake(image) || /mag/i.test(image.name)) &&
    (image.voxels?.emptyShare ?? 0) > 0.2;
  const candidates = joinEchoes(
    all.filter(({ study }) => study === series.study),
    (other) =>
      other.images.filter(
        (image) =>
          servesAs(role, image, field) &&
          sameVoxels(image.grid, field.grid) &&
          acquiredTogether(image, field) &&
          !isStray(image),
      ),
  );
  const preferences: ((candidate: Echoes, rivals: readonly Echoes[]) => boolean)[] = [
    ({ images }) => images.some(({ isRoleChosen }) => isRoleChosen),
    ({ images }) => role !== 'magnitude' || (images[0].voxels?.look ?? 'plain') === 'plain',
    ({ images }) => isDescribed(images[0]),
    // An uncombined scan comes with a combined magnitude too.
    ({ images: [{ channels, volumeCount }] }) =>
      channels?.length === field.channels?.length && volumeCount >= field.volumeCount,
    (candidate) => candidate.series.includes(series),
    ({ images }) => isNamesake(images[0]),
    ({ images }) => !marksOf(images[0], 'ImageType').includes('DERIVED'),
    ({ images }, rivals) => !rivals.some((rival) => looksMadeFrom(images[0], rival.images[0])),
  ];
  const distance = (candidate: Echoes): number =>
    Math.min(...candidate.series.map((other) => remoteness(other, series, all)));
  return preferences
    .reduce((left, prefers) => {
      const preferred = left.filter((candidate) => prefers(candidate, left));
      return preferred.length > 0 ? preferred : left;
    }, candidates)
    .sort((a, b) => distance(a) - distance(b))
    .at(0);
}

/** Echoes that were scanned apart each have partners of their own. */
function partnersOf({ images }: Echoes, role: Role, all: readonly Series[]): Echoes | undefined {
  const scans = spanS(images) > SAME_ACQUISITION_S ? images : images.slice(0, 1);
  const found = scans.flatMap((image) => partnerOf(image, role, all) ?? []);
  if (found.length === 0) return undefined;
  return {
    series: found.flatMap(({ series }) => series),
    images: unique(found.flatMap((partner) => partner.images)),
  };
}

function pair(echoes: Echoes, all: readonly Series[]): FieldMapSet {
  const [series] = echoes.series;
  const { id, description, study } = series;
  const [first] = echoes.images;
  const set = {
    id,
    description,
    seriesIds: echoes.series.map((one) => one.id),
    phases: echoes.images,
    imaginaries: [],
    magnitudes: [],
  };
  if (series.fault) return { ...set, fault: series.fault };

  const magnitude = partnersOf(echoes, 'magnitude', all);
  const imaginary = first.role === 'real' ? partnersOf(echoes, 'imaginary', all) : undefined;
  const members = [echoes, magnitude, imaginary].flatMap((part) => part?.series ?? []);
  const imaginaries = forEachEcho(echoes, imaginary) ?? [];
  const paired = {
    ...set,
    seriesIds: all.filter((one) => members.includes(one)).map((one) => one.id),
    phases:
      echoes.images.length === 1 && first.role === 'phase' && isDifference(first)
        ? [{ ...first, role: 'phaseDifference' as const }]
        : echoes.images,
    imaginaries,
    magnitudes:
      echoes.images.length === 1
        ? (magnitude?.images ?? [])
        : (forEachEcho(echoes, magnitude) ?? magnitude?.images.slice(0, 1) ?? []),
  };

  const ofStudy = all.filter((other) => other.study === study);
  const damaged = ofStudy.find(
    (other) =>
      other.fault &&
      remoteness(other, series, all) < 2 &&
      other.roles.includes(first.role === 'real' ? 'imaginary' : 'magnitude'),
  );
  const lacking = (cause: string): FieldMapSet => ({
    ...paired,
    fault: damaged?.fault ?? `Series ${id} ${cause}`,
  });
  if (first.role === 'real' && imaginaries.length === 0)
    return lacking(
      'has real images without an imaginary one for each echo. Export both parts, whole' +
        (echoes.images.length === 1
          ? `; or, if it is a map${vendorOf(first) === 'Philips' ? ", as Philips' B0 maps of this type are" : ''}, change its contents to that (--role).`
          : '.'),
    );
  if (isOneEcho(echoes))
    return {
      ...paired,
      fault: `Series ${id} has the phase of one echo only.${whyNotJoined(first, ofStudy)} Export at least two echoes; or, if it is their difference, change its contents to that (--role).`,
    };
  if (!magnitude && ['phase', 'phaseDifference'].includes(first.role))
    return lacking(
      `has phase images only: no magnitude series has the same slices and time.${whyNoMagnitude(first, series, ofStudy)} Export its magnitude series too, whole.`,
    );
  return paired;
}

/** Why an image is not of one acquisition with another. */
function howItDiffers(image: StudyImage, from: StudyImage): string {
  if (!sameVoxels(image.grid, from.grid))
    return `lies on another grid (${describeShape(image.grid)}, where this is ${describeShape(from.grid)})`;
  if (!haveSameShim(image, from)) return 'was scanned with another shim';
  const apartS = secondsApart(image, from);
  return apartS > SAME_ACQUISITION_S ? `was scanned ${Math.round(apartS)} s apart` : 'is of another sequence';
}

/** A sentence on the scan that could have been the other echo, if there is one. */
function whyNotJoined(echo: StudyImage, all: readonly Series[]): string {
  const isOther = (image: StudyImage): boolean =>
    image.role === echo.role && echoTimeOf(image) !== echoTimeOf(echo);
  const series = all.findLast(({ images }) => images.some(isOther));
  const other = series?.images.find(isOther);
  if (!series || !other) return '';
  const isOtherwiseFit = sameVoxels(other.grid, echo.grid) && haveSameShim(other, echo);
  return ` Series ${series.id} has another echo, but ${howItDiffers(other, echo)}${isOtherwiseFit ? ': two scans must be of one sequence and coil, within ten minutes' : ''}.`;
}

/** A sentence on the nearest image that could be mistaken for the magnitude, if there is one. */
function whyNoMagnitude(phase: StudyImage, series: Series, all: readonly Series[]): string {
  const nearest = all
    .toSorted((a, b) => remoteness(a, series, all) - remoteness(b, series, all))
    .flatMap(({ id, images }) => images.map((image) => ({ id, image })))
    .find(
      ({ image }) => image.role === 'magnitude' || (image.role === 'other' && image.voxels?.look === 'mask'),
    );
  if (!nearest) return '';
  return nearest.image.role === 'other'
    ? ` Series ${nearest.id} is a mask; to use it all the same, change its contents (--role).`
    : ` Series ${nearest.id} ${howItDiffers(nearest.image, phase)}.`;
}

/** The partner's image for each echo, if it has them all. */
function forEachEcho({ images }: Echoes, partner: Echoes | undefined): StudyImage[] | undefined {
  const others = partner?.images ?? [];
  const matched = images.flatMap(
    (image) => others.find((other) => echoTimeOf(other) === echoTimeOf(image)) ?? [],
  );
  if (unique(matched).length === images.length) return matched;
  return others.length === images.length &&
    [...images, ...others].some((image) => echoTimeOf(image) === undefined)
    ? [...others]
    : undefined;
}
