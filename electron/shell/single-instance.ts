/**
 * One window for each data folder. Electron refuses its lock in the same way whether a running ShimDesk was told to
 * come forward or the lock is out of reach, so the running one answers through a file.
 */
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { app } from 'electron';
import { InputError } from '../../core/errors.ts';

const ANSWER_MS = 5000;

function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** Takes the lock before it returns. Gives false if a running ShimDesk has answered, and throws if none does. */
export async function takeLock(): Promise<boolean> {
  const folder = app.getPath('userData');
  const answerFile = join(folder, 'answer');
  const earlier = textOf(answerFile);
  if (app.requestSingleInstanceLock()) {
    app.on('second-instance', () => void writeFile(answerFile, randomUUID()).catch(() => undefined));
    return true;
  }
  for (const startMs = performance.now(); performance.now() - startMs < ANSWER_MS; await sleep(100))
    if (textOf(answerFile) !== earlier) return false;
  throw new InputError(
    `The lock in ${folder} cannot be taken, and no running ShimDesk answers. Close any that uses this data folder, ` +
      `also under another user or on another computer. If there is none, delete ${folder}: it holds no sessions.`,
  );
}
