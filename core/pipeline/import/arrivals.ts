/** Which field maps have wholly arrived among DICOM files that are still coming in. Only headers are read. */
import { type DicomFile, type DicomSeries, sortIntoSeries } from '../../formats/dicom-series.ts';
import type { Identity } from '../../formats/identity.ts';
import { sha256 } from '../../io/content-store.ts';
import { groupBy, sum } from '../../lists.ts';
import { type FieldScan, fieldScansAmong, holdsField, isCounted, progressOf } from './scan-completeness.ts';

export interface ArrivingFile extends DicomFile {
  readonly bytes: number;
  /** How long ago it was last seen to change. */
  readonly quietS: number;
}

export interface Arrival {
  /** Changes if the field map gains files. */
  readonly key: string;
  readonly seriesNumber?: number;
  readonly description: string;
  /** The date and time of the scan. */
  readonly acquired: string;
  readonly identity: Identity;
  /** Its own, and those of its study that are whole and no field map. */
  readonly paths: readonly string[];
}

/**
 * How long to wait for images that a header promises. They never come if the scan was stopped early, or exported in
 * part.
 */
const GIVE_UP_S = 120;
/** The same for a time series that ends on a whole repetition, once a later scan shows that the scanner has moved on. */
const MOVED_ON_S = 10;
/** A long EPI run would take longer to convert than the shim is worth. */
const MOST_BYTES = 250e6;

const numberOf = ({ header }: DicomSeries): number => header.seriesNumber ?? 0;

/**
 * @param settleS how long a study's files must have been left alone
 * @param countedS the same, where the headers of each of its field maps count the images, and all are there
 * @returns the field maps, the newest first, and how many series are not whole yet
 */
export function findArrivals(
  files: readonly ArrivingFile[],
  settleS: number,
  countedS = settleS,
): { arrivals: Arrival[]; incomplete: number } {
  const studies = [...groupBy(files, ({ header }) => header.study).values()].map((ofStudy) =>
    arrivalsInStudy(ofStudy, settleS, countedS),
  );
  return {
    arrivals: studies
      .flatMap(({ arrivals }) => arrivals)
      .sort((a, b) => b.acquired.localeCompare(a.acquired) || (b.seriesNumber ?? 0) - (a.seriesNumber ?? 0)),
    incomplete: sum(studies.map(({ incomplete }) => incomplete)),
  };
}

function arrivalsInStudy(
  files: readonly ArrivingFile[],
  settleS: number,
  countedS: number,
): ReturnType<typeof findArrivals> {
  const quietS = files.reduce((least, file) => Math.min(least, file.quietS), Infinity);
  const all = sortIntoSeries(files).sort((a, b) => numberOf(a) - numberOf(b));
  const scans = quietS < countedS ? [] : fieldScansAmong(all);
  const isCountedWhole =
    scans.length > 0 && scans.every((scan) => isCounted(scan) && progressOf(scan) === 'whole');
  if (quietS < settleS && !isCountedWhole) return { arrivals: [], incomplete: all.length };

  const others = all.filter((series) => !scans.some(({ parts }) => parts.includes(series)));
  const hasArrived = (scan: FieldScan): boolean => {
    const progress = progressOf(scan);
    if (progress === 'whole' || progress === 'unusable') return progress === 'whole';
    const hasMovedOn = others.some((series) => numberOf(series) > numberOf(scan.field));
    return quietS >= (progress === 'fewerRepetitions' && hasMovedOn ? MOVED_ON_S : GIVE_UP_S);
  };
  const arrived = scans.filter(hasArrived);

  const sizes = new Map(files.map(({ path, bytes }) => [path, bytes]));
  const isSmall = (series: DicomSeries): boolean =>
    sum(series.files.map(({ path }) => sizes.get(path) ?? 0)) <= MOST_BYTES;
  const companions = [
    ...others
      .filter((series) => !series.fault && !holdsField(series) && isSmall(series))
      .flatMap((series) => series.files),
    ...files.filter(({ header }) => header.content === 'other'),
  ];
  const awaited = scans.filter((scan) => !arrived.includes(scan)).flatMap(({ parts }) => parts);
  return {
    arrivals: arrived.map((scan) => arrivalOf(scan, companions)),
    incomplete: all.filter((series) => series.fault || awaited.includes(series)).length,
  };
}

function arrivalOf({ field, parts }: FieldScan, companions: readonly DicomFile[]): Arrival {
  const { seriesUid, seriesNumber, description, date, identity } = field.header;
  const [time] = field.files.map(({ header }) => header.acquisitionTime || header.time).sort();
  return {
    key: sha256(`${seriesUid} ${parts.map((part) => part.files.length).join()}`).slice(0, 20),
    seriesNumber,
    description,
    acquired: `${date.replace(/^(\d{4})(\d\d)/, '$1-$2-')} ${time}`.trim(),
    identity,
    paths: [...parts.flatMap((part) => part.files), ...companions].map(({ path }) => path),
  };
}
