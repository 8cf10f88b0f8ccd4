/** One line of a terminal that tells what a command is doing. A pipe or a log file gets none of it. */
import type { Task } from '../task.ts';
import { interruptible } from './signals.ts';

let shown = '';

function showStatus(text: string): void {
  if (!process.stderr.isTTY || text === shown) return;
  shown = text;
  // A line that wraps could not be wiped.
  process.stderr.write(`\r\x1b[K${text.slice(0, (process.stderr.columns || 80) - 1)}`);
}

export const clearStatus = (): void => showStatus('');

const showProgress: NonNullable<Task['onProgress']> = (fraction, label) =>
  showStatus(`${Math.round(100 * fraction)} %  ${label}`);

/** For work that has nothing to clear up, and that Ctrl-C may therefore end at once. */
export function withStatus<Result>(label: string, work: (task: Task) => Result): Result {
  showStatus(`${label}…`);
  try {
    return work({ onProgress: showProgress });
  } finally {
    clearStatus();
  }
}

/** @param label what is shown until the work tells of its progress */
export function withProgress<Result>(work: (task: Task) => Promise<Result>, label?: string): Promise<Result> {
  if (label !== undefined) showStatus(`${label}…`);
  return interruptible((signal) => work({ signal, onProgress: showProgress }).finally(clearStatus));
}
