/** Which DICOM files are worth converting, judged by their headers. */
import type { DicomFile, DicomSeries } from '../../formats/dicom-series.ts';
import { groupBy, sum } from '../../lists.ts';
import { namesAPart, roleFromMarks } from './image-role.ts';
import { fieldScansAmong } from './scan-completeness.ts';

/** An EPI with more volumes than this is a functional or diffusion run, of which a shim needs only the slices. */
const LONG_RUN = 100;
/** The first volume's slice times can be those of a single-band scan. */
const KEPT_VOLUMES = 4;

const marksIn = ({ files }: DicomSeries): (readonly string[])[] =>
  files.flatMap(({ header }) => [header.imageType, ...header.frames.map(({ imageType }) => imageType)]);

function mayHoldField(series: DicomSeries): boolean {
  return series.header.isReadyMap || marksIn(series).some((marks) => roleFromMarks(marks) !== 'magnitude');
}

/** @param names series' ids or descriptions */
function isNamed({ header }: DicomSeries, names: readonly string[]): boolean {
  return names.some(
    (name) =>
      (/^\d+(-\d+)?$/.test(name) && parseInt(name) === (header.seriesNumber ?? 0)) ||
      name.toLowerCase() === header.description.toLowerCase(),
  );
}

function haveSameSlices(a: DicomSeries, b: DicomSeries): boolean {
  const [frame] = a.header.frames;
  const others = b.files.flatMap(({ header }) => header.frames);
  return (
    !frame || others.length === 0 || others.some(({ depthMm }) => Math.abs(depthMm - frame.depthMm) < 0.5)
  );
}

/** A later attempt at a field map may have other slices, and is looked at to see whether it is complete. */
const mayRepeat = (one: DicomSeries, field: DicomSeries): boolean =>
  one.header.plan.hasPhaseDifference || one.header.description === field.header.description;

/** The named series, and all that may be part of a field map. Undefined where that leaves something wanting. */
function neededAmong(all: readonly DicomSeries[], names: readonly string[]): DicomSeries[] | undefined {
  const named = all.filter((series) => isNamed(series, names));
  // GE's phase can be a series without a label, which only its voxels confirm.
  const fields = all.filter((series) => mayHoldField(series) || namesAPart(series.header.description));
  if (fields.length === 0 || names.some((name) => !named.some((series) => isNamed(series, [name]))))
    return undefined;
  const goesWith = (one: DicomSeries, other: DicomSeries): boolean =>
    one.header.study === other.header.study &&
    one.header.isEchoPlanar === other.header.isEchoPlanar &&
    (haveSameSlices(one, other) || mayRepeat(one, other));
  return all.filter((series) =>
    [...fields, ...named].some((other) => other === series || goesWith(series, other)),
  );
}

/** Those that a shim needs. Where one is wanting it gives all, so that the message can say what there is. */
export function seriesForShim(all: readonly DicomSeries[], names: readonly string[]): readonly DicomSeries[] {
  // Ids count the series that share a number, so those stay together.
  const numbers = (neededAmong(all, names) ?? all).map(({ header }) => header.seriesNumber);
  return all.filter(({ header, fault }) => fault !== undefined || numbers.includes(header.seriesNumber));
}

/** Up to this many images besides the field maps take a few seconds, and are worth having in the session. */
const FEW_IMAGES = 2000;

/** The series that no field map needs, if they are too many to wait for. */
export function seriesToDefer(all: readonly DicomSeries[]): DicomSeries[] {
  const needed = new Set(neededAmong(all, []) ?? all);
  const others = all.filter((series) => !needed.has(series) && !series.fault);
  const images = sum(others.flatMap(({ files }) => files.map(({ header }) => header.frames.length)));
  return images > FEW_IMAGES ? others : [];
}

/** The files of the first volumes of a long run; undefined for any other series. */
function startOfRun(series: DicomSeries): DicomFile[] | undefined {
  if (!series.header.isEchoPlanar || mayHoldField(series)) return undefined;
  const repeats = [
    ...groupBy(series.files, ({ header }) =>
      [header.frames[0]?.depthMm.toFixed(1), header.frames[0]?.echoTimeMs].join(),
    ).values(),
  ];
  if (repeats.some(({ length }) => length <= LONG_RUN)) return undefined;
  return repeats.flatMap((files) =>
    files.toSorted((a, b) => a.header.instanceNumber - b.header.instanceNumber).slice(0, KEPT_VOLUMES),
  );
}

/**
 * Cuts each long run down to its start. The magnitude of a field map stays as long as its phase.
 *
 * @param whole series to leave as they are, by id or description
 */
export function withRunsShortened(all: readonly DicomSeries[], whole: readonly string[]): DicomSeries[] {
  const isOfFieldMap = (series: DicomSeries): boolean =>
    fieldScansAmong(all.filter(({ header }) => header.study === series.header.study)).some(({ parts }) =>
      parts.includes(series),
    );
  return all.map((series) => {
    const files = isNamed(series, whole) ? undefined : startOfRun(series);
    return files && !isOfFieldMap(series) ? { ...series, files, isShortened: true } : series;
  });
}
