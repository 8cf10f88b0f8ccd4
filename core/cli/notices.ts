/** How a command tells its notices, and what `--strict` does about a stop. */
import { byHarm, commandWording, isStop, type Notice, withNotices } from '../notice.ts';
import { clearStatus } from './progress.ts';

export interface StrictFlag {
  readonly strict?: boolean;
}

/** Ends a command with the exit code 3. */
export class Stopped extends Error {
  override readonly name = 'Stopped';
}

const LABELS = { stop: 'STOP', check: 'Warning', note: 'Note' };

/** The most harmful come last, where the eye falls. */
export function printNotices(...lists: readonly (readonly Notice[])[]): void {
  const { notices } = withNotices(...lists);
  if (notices.length > 0) clearStatus();
  for (const told of byHarm(notices.toReversed()).reverse())
    console.error(`${LABELS[told.level]}: ${commandWording(told)}`);
}

/** Writes and prints a command's results, and then its notices. Under `--strict`, a stop leaves only the notices. */
export function deliverUnlessStopped(
  { strict }: StrictFlag,
  notices: readonly Notice[],
  deliver: () => void,
): void {
  const isStopped = strict && notices.some(isStop);
  if (!isStopped) deliver();
  printNotices(notices);
  if (isStopped) throw new Stopped('Nothing was written. Mend the cause, or leave out --strict.');
}
