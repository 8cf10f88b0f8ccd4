/** Which field maps have wholly arrived among DICOM files that are still coming in. Only headers are read. */
import { type DicomFile, type DicomSeries, sortIntoSeries } from '../formats/dicom-series.ts';
import { sha256 } from '../io/content-store.ts';
import { groupBy } from '../lists.ts';
import { roleFromMarks } from './roles.ts';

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
  /** Its own, and those of its study that are whole and no field map. */
  readonly paths: readonly string[];
}

/** A header can promise more images than a series will ever have, as when a scan was stopped early. */
const GIVE_UP_S = 120;
/** A long EPI run would take longer to convert than the shim is worth. */
const MOST_BYTES = 250e6;

const rolesIn = ({ files }: DicomSeries): Set<string> =>
  new Set(files.map(({ header }) => (header.isReadyMap ? 'fieldMap' : roleFromMarks(header.imageType))));
const holdsField = (series: DicomSeries): boolean =>
  ['phase', 'fieldMap', 'real'].some((role) => rolesIn(series).has(role));
const numberOf = ({ header }: DicomSeries): number => header.seriesNumber ?? 0;

/**
 * @param settleS how long a study's files must have been left alone
 * @returns the field maps, the newest first, and how many series are not whole yet
 */
export function findArrivals(
  files: readonly ArrivingFile[],
  settleS: number,
): { arrivals: Arrival[]; incomplete: number } {
  const studies = [...groupBy(files, ({ header }) => header.study).values()].map((ofStudy) => {
    const quietS = ofStudy.reduce((least, file) => Math.min(least, file.quietS), Infinity);
    const all = sortIntoSeries(ofStudy).sort((a, b) => numberOf(a) - numberOf(b));
    const whole = all.filter(
      (series) => quietS >= settleS && !series.fault && (hasPlannedImages(series) || quietS > GIVE_UP_S),
    );
    const sizes = new Map(ofStudy.map(({ path, bytes }) => [path, bytes]));
    const isSmall = (series: DicomSeries): boolean =>
      series.files.reduce((total, { path }) => total + (sizes.get(path) ?? 0), 0) <= MOST_BYTES;
    const others = ofStudy.filter(({ header }) => header.content === 'other').map(({ path }) => path);

    const arrivals = all.filter(holdsField).flatMap((series): Arrival[] => {
      const parts = all.filter((other) => other === series || isSameScan(other, series));
      const hasMagnitude = parts.some((part) =>
        ['magnitude', 'imaginary', 'fieldMap'].some((role) => rolesIn(part).has(role)),
      );
      if (
        series !== parts.findLast(holdsField) ||
        !hasMagnitude ||
        !parts.every((part) => whole.includes(part))
      )
        return [];
      const used = whole.filter((other) => parts.includes(other) || (isSmall(other) && !holdsField(other)));
      const { seriesUid, seriesNumber, description, date, time } = series.header;
      return [
        {
          key: sha256(`${seriesUid} ${parts.map((part) => part.files.length).join()}`).slice(0, 20),
          seriesNumber,
          description,
          acquired: `${date.replace(/^(\d{4})(\d\d)/, '$1-$2-')} ${time}`,
          paths: [...used.flatMap((one) => one.files.map(({ path }) => path)), ...others],
        },
      ];
    });
    return { arrivals, incomplete: all.length - whole.length };
  });
  return {
    arrivals: studies
      .flatMap(({ arrivals }) => arrivals)
      .sort((a, b) => b.acquired.localeCompare(a.acquired) || (b.seriesNumber ?? 0) - (a.seriesNumber ?? 0)),
    incomplete: studies.reduce((total, { incomplete }) => total + incomplete, 0),
  };
}

function hasPlannedImages({ header, files }: DicomSeries): boolean {
  const frames = files.flatMap((file) => file.header.frames);
  const slices = new Set(frames.map(({ depthMm }) => depthMm.toFixed(1))).size;
  return frames.length >= slices * (header.plannedPerSlice ?? 1);
}

/** The parts of one scan lie in one place, and are stamped within moments of each other or numbered one after the other. */
function isSameScan(a: DicomSeries, b: DicomSeries): boolean {
  const [first, second] = [a, b].map(({ header }) => header);
  const secondsOf = (time: string): number =>
    time.split(':').reduce((total, part) => 60 * total + Number(part), 0);
  const liesIn = first.frames.some((frame) =>
    b.files.some(({ header }) =>
      header.frames.some(
        ({ depthMm, orientation }) =>
          orientation === frame.orientation && Math.abs(depthMm - frame.depthMm) < 0.05,
      ),
    ),
  );
  const isMagnitudeBefore = !holdsField(a) && numberOf(a) === numberOf(b) - 1;
  return liesIn && (isMagnitudeBefore || Math.abs(secondsOf(first.time) - secondsOf(second.time)) <= 10);
}
