/** Which of the imported spectroscopy voxels and respiratory logs go with a field map. */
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

/** The log that was running when the field map started, or else the nearest. */
export function logFor({ logs = [] }: Study, startS = 0): StudyLog | undefined {
  return logs.toSorted((a, b) => gapMs(a, 1000 * startS) - gapMs(b, 1000 * startS)).at(0);
}

/** A log has only the time of day, so one of another day can fit as well. */
export function checkChoiceOfLog({ logs = [] }: Study, used: StudyLog, startS = 0): Notice[] {
  const rivals = logs.filter((log) => log.hash !== used.hash && gapMs(log, 1000 * startS) === 0);
  return noticeIf(
    rivals.length > 0,
    'several-logs',
    `The respiratory log ${used.name} is used, but ${inWords(rivals.map(({ name }) => name))} ran at the same time of day. Make sure that it is the log of this scan.`,
  );
}
