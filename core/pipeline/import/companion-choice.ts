/** Which of the imported spectroscopy voxels and respiratory logs go with a field map. */
import { distanceInName } from '../../formats/bids-entities.ts';
import { DAY_MS } from '../../formats/respiratory-log.ts';
import { inWords } from '../../lists.ts';
import { type Notice, noticeIf } from '../../notice.ts';
import { mismatchOf } from './origin.ts';
import { originOfSeries, type Series, type Study, type StudyLog, type StudyVoxel } from './study.ts';

export interface VoxelOffer extends StudyVoxel {
  /** Why it does not go with the field map, as the end of a sentence that starts with its title. */
  readonly mismatch?: string;
}

export function voxelOffers({ voxels, voxel }: Study, map?: Series): VoxelOffer[] {
  const all = voxels ?? (voxel ? [{ title: 'the imported voxel', shape: { ...voxel, origin: {} } }] : []);
  return all.map((one) => ({ ...one, mismatch: map && mismatchOf(one.shape.origin, originOfSeries(map)) }));
}

/** The voxel that was chosen, or else the only one that goes with the map; otherwise why there is none. */
export function voxelFor(
  study: Study,
  map?: Series,
  chosen?: string,
): StudyVoxel | { readonly lack: string } {
  const offers = voxelOffers(study, map);
  const fitting = offers.filter(({ mismatch }) => !mismatch);
  const voxel = fitting.length === 1 ? fitting[0] : fitting.find(({ title }) => title === chosen);
  if (voxel) return voxel;
  if (fitting.length > 1)
    return {
      lack: `there are ${fitting.length} voxels: ${inWords(fitting.map(({ title }) => title))}. Choose one (--mask).`,
    };
  if (offers.length === 0) return { lack: 'the scans hold none. Export it too.' };
  return {
    lack: `${offers.map(({ title, mismatch }) => `${title} ${mismatch}`).join('; ')}. Export this person's own.`,
  };
}

/** How far a time of day lies outside a log, which may run over midnight. */
function gapMs(log: StudyLog, timeMs: number): number {
  return Math.min(
    ...[-DAY_MS, 0, DAY_MS].map((day) => Math.max(0, log.startMs - timeMs - day, timeMs + day - log.stopMs)),
  );
}

/** From 0 for a log that was running at the map's start, through BIDS logs by how well their names fit, to logs of other times. */
function remoteness(log: StudyLog, startS: number, mapName: string): number {
  const FARTHEST_NAME = 100;
  if (log.sidecars) return 1 + Math.min(FARTHEST_NAME, distanceInName(log.name, mapName));
  const gap = gapMs(log, 1000 * startS);
  return gap && 1 + FARTHEST_NAME + gap;
}

/** The log that was running when the field map started, or else the one that is named after it, or else the nearest. */
export function logFor({ logs = [] }: Study, startS = 0, mapName = ''): StudyLog | undefined {
  return logs.toSorted((a, b) => remoteness(a, startS, mapName) - remoteness(b, startS, mapName)).at(0);
}

/** A log has only the time of day, so one of another day can fit as well. */
export function checkChoiceOfLog({ logs = [] }: Study, used: StudyLog, startS = 0, mapName = ''): Notice[] {
  const rivals = logs.filter(
    (log) =>
      log.hash !== used.hash &&
      remoteness(log, startS, mapName) === (used.sidecars ? remoteness(used, startS, mapName) : 0),
  );
  return noticeIf(
    rivals.length > 0,
    'several-logs',
    `The respiratory log ${used.name} is used, but ${inWords(rivals.map(({ name }) => name))} ${used.sidecars ? 'could go with it as well' : 'ran at the same time of day'}. Make sure that it is the log of this scan.`,
  );
}
