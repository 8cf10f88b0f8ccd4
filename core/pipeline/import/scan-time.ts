/** When a series was acquired, and how long ago. Scanners record local time, which is taken to be this computer's. */
import { counted } from '../../lists.ts';
import { type Notice, noticeIf } from '../../notice.ts';
import type { Series } from './study.ts';

const MINUTE_MS = 60_000;
/** Hardly anyone lies in a magnet for longer. */
const MOST_AGE_MS = 120 * MINUTE_MS;

/** As YYYY-MM-DD HH:MM:SS, with whichever of the two parts the files state. */
export function scanTimeOf({ acquired, origin }: Pick<Series, 'acquired' | 'origin'>): string {
  const date = /^(\d{4})-?(\d\d)-?(\d\d)/.exec(acquired)?.slice(1).join('-') ?? origin?.studyDate;
  return [date, /\d\d:\d\d:\d\d$/.exec(acquired)?.[0]].filter(Boolean).join(' ');
}

/** Undefined without a date. A scan that has no time of day may be from its day's last moment. */
function ageMsOf(scanTime: string, nowMs: number): number | undefined {
  const [date, time] = scanTime.split(' ') as [string, string?];
  const ageMs = nowMs - Date.parse(`${date}T${time ?? '23:59:59'}`);
  return Number.isNaN(ageMs) || (!time && ageMs < 0) ? undefined : ageMs;
}

function inWholeUnits(ms: number): string {
  const minutes = Math.floor(ms / MINUTE_MS);
  const [hours, days] = [Math.floor(minutes / 60), Math.floor(minutes / 1440)];
  if (days >= 730) return counted(Math.floor(days / 365.25), 'year');
  return days >= 2 ? counted(days, 'day') : hours >= 2 ? counted(hours, 'hour') : counted(minutes, 'minute');
}

export interface Age {
  /** Such as "4 minutes ago". */
  readonly words: string;
  readonly isDoubtful: boolean;
}

export function ageOf(scanTime: string, nowMs: number): Age | undefined {
  const ageMs = ageMsOf(scanTime, nowMs);
  if (ageMs === undefined) return undefined;
  // The two clocks may differ by a few minutes.
  const words =
    ageMs < -10 * MINUTE_MS
      ? `${inWholeUnits(-ageMs)} ahead of this computer's clock`
      : ageMs < MINUTE_MS
        ? 'just now'
        : `${inWholeUnits(ageMs)} ago`;
  return { words, isDoubtful: Math.abs(ageMs) > MOST_AGE_MS };
}

export function checkAge(map: Series, nowMs: number): Notice[] {
  const scanTime = scanTimeOf(map);
  const age = ageOf(scanTime, nowMs);
  return noticeIf(
    age?.isDoubtful === true,
    'map-old',
    `Series ${map.id} was acquired ${age?.words} (${scanTime.slice(0, 16)}). Make sure that it is of the person who is in the magnet now.`,
  );
}
