/** Gathers the echoes of one acquisition, which may lie in several series. */
import { acquisitionTimeS, sequenceOf, textOf } from '../../formats/sidecar.ts';
import { lookUp } from '../../formats/text.ts';
import { sameVoxels } from '../../image/axis-order.ts';
import { echoTimeOf, type Series, type StudyImage } from './study.ts';

/** The images of one role from one acquisition, in echo order, and the series that hold them. */
export interface Echoes {
  readonly series: readonly Series[];
  readonly images: readonly StudyImage[];
}

/** The echoes and parts of one acquisition are stamped within a repetition time of each other. */
export const SAME_ACQUISITION_S = 30;
/** Two scans of one echo each make a map only if one follows the other, before the person or the magnet has moved far. */
const SUCCESSIVE_S = 600;

/** NaN if either has no time. */
export function secondsApart(a: StudyImage, b: StudyImage): number {
  const apartS = Math.abs((acquisitionTimeS(a) ?? NaN) - (acquisitionTimeS(b) ?? NaN));
  return Math.min(apartS, 86_400 - apartS);
}

export function haveSameShim(a: StudyImage, b: StudyImage): boolean {
  const [first, second] = [a, b].map(({ sidecar }) => JSON.stringify(lookUp(sidecar, 'ShimSetting')));
  return first === second || !first || !second;
}

export function acquiredTogether(a: StudyImage, b: StudyImage): boolean {
  if (a.isRoleChosen || b.isRoleChosen) return true;
  return !(secondsApart(a, b) > SAME_ACQUISITION_S) && haveSameShim(a, b);
}

/** Another sequence or coil would add a phase of its own. */
function acquiredInTurn(a: StudyImage, b: StudyImage): boolean {
  return (
    secondsApart(a, b) <= SUCCESSIVE_S &&
    haveSameShim(a, b) &&
    sameVoxels(a.grid, b.grid) &&
    sequenceOf(a) === sequenceOf(b) &&
    textOf(a, 'ReceiveCoilName') === textOf(b, 'ReceiveCoilName')
  );
}

/**
 * Whether a lone phase image is the difference of two echoes. dcm2niix gives `EchoTime1` and `EchoTime2` to every
 * echo of a multi-echo scan too, so where the sequence is known, it must be the field-mapping one.
 */
export function isDifference(phase: StudyImage): boolean {
  const hasBothTimes = ['EchoTime1', 'EchoTime2'].every((key) => lookUp(phase.sidecar, key) !== undefined);
  return (
    lookUp(phase.sidecar, 'EchoNumber') !== 1 &&
    (sequenceOf(phase) === undefined ? hasBothTimes : isFieldMappingSequence(phase))
  );
}

export const isFieldMappingSequence = (image: StudyImage): boolean =>
  /fm[23]d/i.test(sequenceOf(image) ?? '');

export function isOneEcho({ images }: Echoes): boolean {
  const [first] = images;
  const isEcho = !['phaseDifference', 'fieldMap'].includes(first.role) && echoTimeOf(first) !== undefined;
  return images.length === 1 && isEcho && !isDifference(first);
}

function joined(all: readonly Echoes[], belongs: (a: StudyImage, b: StudyImage) => boolean): Echoes[] {
  const found: Echoes[] = [];
  for (const echoes of all) {
    const [[series], [image]] = [echoes.series, echoes.images];
    const continues = (earlier: Echoes): boolean =>
      echoes.images.length === 1 &&
      earlier.images.length === earlier.series.length &&
      earlier.series[0].study === series.study &&
      earlier.images[0].role === image.role &&
      !['phaseDifference', 'fieldMap'].includes(image.role) &&
      (sameVoxels(earlier.images[0].grid, image.grid) ||
        earlier.series[0].description === series.description) &&
      belongs(earlier.images[0], image) &&
      earlier.images.every((other) => Math.abs((echoTimeOf(other) ?? NaN) - (echoTimeOf(image) ?? NaN)) > 0);
    const at = found.findLastIndex(continues);
    if (at < 0) found.push(echoes);
    else
      found[at] = {
        series: [...found[at].series, series],
        images: [...found[at].images, image].sort((a, b) => (echoTimeOf(a) ?? 0) - (echoTimeOf(b) ?? 0)),
      };
  }
  return found;
}

/** Siemens XA, exported as classic DICOM, makes a series of each echo. This puts them together again. */
export function joinEchoes(all: readonly Series[], imagesOf: (series: Series) => StudyImage[]): Echoes[] {
  const each = all.map((series) => ({ series: [series], images: imagesOf(series) }));
  return joined(
    each.filter(({ images }) => images.length > 0),
    acquiredTogether,
  );
}

/** Joins what is left of single echoes where they were scanned one after the other. */
export function joinSuccessiveScans(all: readonly Echoes[]): Echoes[] {
  return [...all.filter((echoes) => !isOneEcho(echoes)), ...joined(all.filter(isOneEcho), acquiredInTurn)];
}

/** The longest time between two of the images. 0 where that is unknown. */
export function spanS(images: readonly StudyImage[]): number {
  return Math.max(0, ...images.flatMap((a) => images.map((b) => secondsApart(a, b) || 0)));
}
