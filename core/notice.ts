import { FLAG_REMEDIES, type Level, NOTICE_CODES, type NoticeCode, type Remedy } from './notice-codes.ts';

export interface Notice {
  readonly code: NoticeCode;
  readonly level: Level;
  /** What is wrong, then what to do, in words that hold for every front end. */
  readonly message: string;
}

/** A stop that the operator chose to go on with. */
export interface Acceptance extends Notice {
  /** As an ISO date and time. */
  readonly acceptedAt: string;
}

/** What a result has to tell. */
export interface WithNotices {
  readonly notices: readonly Notice[];
  /** The same, as a command words them. */
  readonly warnings: readonly string[];
}

/** Takes the notices of work that has no result to put them in. */
export type Notify = (notice: Notice) => void;

export function notice(code: NoticeCode, message: string): Notice {
  return { code, level: NOTICE_CODES[code][0], message };
}

/** The usual result of a check: one notice, or none. */
export function noticeIf(condition: boolean, code: NoticeCode, message: string): Notice[] {
  return condition ? [notice(code, message)] : [];
}

export const isSameNotice = (a: Notice, b: Notice): boolean => a.code === b.code && a.message === b.message;

export const isStop = ({ level }: Notice): boolean => level === 'stop';

/** A session file from a later version may hold codes that this one lacks. */
export function remedyOf({ code }: Notice): Remedy | undefined {
  const known: Partial<Record<string, readonly [Level, Remedy?]>> = NOTICE_CODES;
  return known[code]?.[1];
}

/** The message, with the flag that mends it. */
export function commandWording(told: Notice): string {
  const flag = FLAG_REMEDIES.find((name) => name === remedyOf(told));
  return flag ? told.message.replace(/\.?$/, ` (--${flag}).`) : told.message;
}

export function withoutRepeats<Told extends Notice>(notices: readonly Told[]): Told[] {
  return notices.filter((one, n) => notices.findIndex((other) => isSameNotice(one, other)) === n);
}

/** Each notice once, in the order given. */
export function withNotices(...lists: readonly (readonly Notice[])[]): WithNotices {
  const notices = withoutRepeats(lists.flat());
  return { notices, warnings: notices.map(commandWording) };
}

/** Also of a result that has only warnings, as one that an earlier version stored. */
export function noticesOf({ notices, warnings = [] }: Partial<WithNotices>): readonly Notice[] {
  return notices ?? warnings.map((message) => notice('stored-warning', message));
}

const LEVELS: readonly Level[] = ['stop', 'check', 'note'];

/** The most harmful first. */
export function byHarm<Told extends Notice>(notices: readonly Told[]): Told[] {
  return notices.toSorted((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
}

/** The acceptances that still apply. */
export function acceptedAmong(notices: readonly Notice[], accepted: readonly Acceptance[]): Acceptance[] {
  return accepted.filter((one) => notices.some((told) => isSameNotice(one, told)));
}
