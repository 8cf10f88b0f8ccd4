/** Finds the images that make each field map, by their type, echo, geometry and time. */
import { acquisitionTimeS, marksOf, sequenceOf } from '../../formats/sidecar.ts';
import { lookUp } from '../../formats/text.ts';
import { sameGrid } from '../../image/volume.ts';
import { inWords, unique } from '../../lists.ts';
import type { Role } from '../settings/choices.ts';
import { b1SeriesOf, echoTimeOf, type FieldMapSet, type Series, type StudyImage } from './study.ts';

/** The images of one role from one acquisition, in echo order, and the series that hold them. */
interface Echoes {
  readonly series: readonly Series[];
  readonly images: readonly StudyImage[];
}

/** The echoes and parts of one acquisition are stamped within a repetition time of each other. */
const SAME_ACQUISITION_S = 30;

const withRole = (series: Series, role: Role): StudyImage[] =>
  series.images.filter((image) => image.role === role);

function acquiredTogether(a: StudyImage, b: StudyImage): boolean {
  if (a.isRoleChosen || b.isRoleChosen) return true;
  const apartS = Math.abs((acquisitionTimeS(a) ?? NaN) - (acquisitionTimeS(b) ?? NaN));
  const [first, second] = [a, b].map(({ sidecar }) => JSON.stringify(lookUp(sidecar, 'ShimSetting')));
  return !(Math.min(apartS, 86_400 - apartS) > SAME_ACQUISITION_S) && (first === second || !first || !second);
}

/** Siemens XA, exported as classic DICOM, makes a series of each echo. This puts them together again. */
function joinEchoes(all: readonly Series[], imagesOf: (series: Series) => StudyImage[]): Echoes[] {
  const found: Echoes[] = [];
  for (const series of all) {
    const images = imagesOf(series);
    if (images.length === 0) continue;
    const [image] = images;
    const continues = (earlier: Echoes): boolean =>
      images.length === 1 &&
      earlier.images.length === earlier.series.length &&
      earlier.series[0].study === series.study &&
      earlier.images[0].role === image.role &&
      !['phaseDifference', 'fieldMap'].includes(image.role) &&
      (sameGrid(earlier.images[0].grid, image.grid) ||
        earlier.series[0].description === series.description) &&
      acquiredTogether(earlier.images[0], image) &&
      earlier.images.every((other) => Math.abs((echoTimeOf(other) ?? NaN) - (echoTimeOf(image) ?? NaN)) > 0);
    const at = found.findLastIndex(continues);
    if (at < 0) found.push({ series: [series], images });
    else
      found[at] = {
        series: [...found[at].series, series],
        images: [...found[at].images, image].sort((a, b) => (echoTimeOf(a) ?? 0) - (echoTimeOf(b) ?? 0)),
      };
  }
  return found;
}

/** The images of a series that could give a field map. Measured phase comes before a map that someone made of it. */
function fieldImagesOf(series: Series): StudyImage[] {
  const echoes = (['phase', 'complex', 'real'] as const).map((role) => withRole(series, role));
  const candidates = [
    withRole(series, 'phaseDifference').slice(0, 1),
    ...echoes.filter((images) => images.length > 1),
    withRole(series, 'fieldMap').slice(0, 1),
    ...echoes,
  ];
  return candidates.find((images) => images.length > 0) ?? [];
}

/**
 * Whether a lone phase image is the difference of two echoes. dcm2niix gives `EchoTime1` and `EchoTime2` to every
 * echo of a multi-echo scan too, so where the sequence is known, it must be the field-mapping one.
 */
function isDifference(phase: StudyImage): boolean {
  const sequence = sequenceOf(phase);
  const hasBothTimes = ['EchoTime1', 'EchoTime2'].every((key) => lookUp(phase.sidecar, key) !== undefined);
  return (
    lookUp(phase.sidecar, 'EchoNumber') !== 1 &&
    (sequence === undefined ? hasBothTimes : /fm[23]d/i.test(sequence))
  );
}

function isOneEcho({ images }: Echoes): boolean {
  const [first] = images;
  const isEcho = !['phaseDifference', 'fieldMap'].includes(first.role) && echoTimeOf(first) !== undefined;
  return images.length === 1 && isEcho && !isDifference(first);
}

/** The field maps among some series, the newest first. One that cannot be used is listed with its fault. */
export function pairFieldMaps(all: readonly Series[]): FieldMapSet[] {
  const found = joinEchoes(all, fieldImagesOf);
  const damaged = all.filter(
    ({ fault, roles }) =>
      fault && roles.some((role) => ['phase', 'phaseDifference', 'fieldMap', 'real'].includes(role)),
  );
  // One echo of phase, as from an EPI or a susceptibility scan, is only worth a mention if there is nothing else.
  const whole = found.filter((echoes) => !isOneEcho(echoes));
  const candidates = [
    ...(whole.length + damaged.length > 0 ? whole : found),
    ...damaged.map((series) => ({ series: [series], images: [] })),
  ];
  return candidates
    .map((echoes) => ({ echoes, set: pair(echoes, all) }))
    .sort(
      (a, b) =>
        rank(a.echoes, a.set) - rank(b.echoes, b.set) || age(a.echoes.series[0], b.echoes.series[0], all),
    )
    .map(({ set }) => set);
}

/** The phase of an EPI is distorted, and so comes last. So does a faulty scan of which nothing says that it is new. */
function rank({ series: [first], images }: Echoes, { fault }: FieldMapSet): number {
  const isEpi = images.some((image) => marksOf(image, 'ScanningSequence').includes('EP'));
  return Number(isEpi || (fault !== undefined && first.acquired === '' && !/^\d/.test(first.id)));
}

/** Negative if the first is newer. Without dates, series numbers tell more than a clock that may have passed midnight. */
function age(a: Series, b: Series, all: readonly Series[]): number {
  const both = (pattern: RegExp, key: 'acquired' | 'id'): boolean =>
    pattern.test(a[key]) && pattern.test(b[key]);
  const byClock =
    both(/^\d{8} \d/, 'acquired') ||
    (both(/^\d\d:/, 'acquired') && !(a.study === b.study && both(/^\d/, 'id')));
  return (byClock && b.acquired.localeCompare(a.acquired)) || all.indexOf(b) - all.indexOf(a);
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

  // Scanners number the magnitude just before its phase, so among neighbours the earlier one wins.
  const remoteness = (other: Series): number => Math.abs(all.indexOf(other) - all.indexOf(series) + 0.25);
  const ofStudy = all.filter((other) => other.study === study);
  const partner = (role: Role): Echoes | undefined =>
    joinEchoes(ofStudy, (other) =>
      withRole(other, role).filter(
        (image) => sameGrid(image.grid, first.grid) && acquiredTogether(image, first),
      ),
    )
      .sort((a, b) => Math.min(...a.series.map(remoteness)) - Math.min(...b.series.map(remoteness)))
      .at(0);
  const [magnitude, imaginary] = [
    partner('magnitude'),
    first.role === 'real' ? partner('imaginary') : undefined,
  ];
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

  const damaged = ofStudy.find(
    (other) =>
      other.fault &&
      remoteness(other) < 2 &&
      other.roles.includes(first.role === 'real' ? 'imaginary' : 'magnitude'),
  );
  const lacking = (cause: string): FieldMapSet => ({
    ...paired,
    fault: damaged?.fault ?? `Series ${id} ${cause}`,
  });
  if (isOneEcho(echoes))
    return {
      ...paired,
      fault: `Series ${id} has the phase of one echo only. Export at least two echoes; or, if it is their difference, change its contents to that (--role).`,
    };
  if (first.role === 'real' && imaginaries.length === 0)
    return lacking('has real images without an imaginary one for each echo. Export both parts, whole.');
  if (!magnitude && ['phase', 'phaseDifference'].includes(first.role))
    return lacking(
      'has phase images only: no magnitude series has the same slices and time. Export its magnitude series too, whole.',
    );
  return paired;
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

export function whyNoFieldMap(all: readonly Series[]): string {
  if (b1SeriesOf({ series: all }).length > 0)
    return 'The scans hold B1+ maps, but no B0 field map. Shim them as B1+ (st_b1shim).';
  const found = inWords(all.map(({ id, description }) => `${id} (${description})`));
  return [
    ...all.flatMap(({ fault }) => fault ?? []),
    `There are no phase images in ${all.some(({ fault }) => fault) ? 'what could be read of ' : ''}series ${found}, so there is no field map.`,
    "Export the field map's phase series as well as its magnitude.",
  ].join(' ');
}
