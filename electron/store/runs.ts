/** Tells what running processes are using from what killed ones have left. */
import { mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '../../core/errors.ts';
import { SCRATCH_PREFIX } from '../../core/io/scratch.ts';

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

export const namesIn = (folder: string): Promise<string[]> => readdir(folder).catch(() => []);

/** Leaves an empty file in `running`, whose name is this process and whose time is now. */
export function markRun(dataFolder: string): void {
  const path = join(dataFolder, 'running', String(process.pid));
  try {
    mkdirSync(join(dataFolder, 'running'), { recursive: true });
    writeFileSync(path, '');
    utimesSync(path, new Date(), new Date());
  } catch {
    // On a full disk the app must still start, so that sessions can be deleted.
  }
}

/** When the oldest ShimDesk that still uses a data folder started. Removes the marks of the others. */
export async function oldestRunMs(dataFolder: string): Promise<number> {
  let oldestMs = Infinity;
  for (const name of await namesIn(join(dataFolder, 'running'))) {
    const path = join(dataFolder, 'running', name);
    if (!/^[1-9]\d*$/.test(name)) continue;
    if (isRunning(Number(name))) oldestMs = Math.min(oldestMs, (await stat(path)).mtimeMs);
    else await rm(path, { force: true });
  }
  return oldestMs;
}

/** Removes the temporary folders of killed processes. They may hold uploaded DICOM files. */
export async function clearAbandonedScratch(): Promise<void> {
  for (const name of await namesIn(tmpdir())) {
    const pid =
      name.startsWith(SCRATCH_PREFIX) && /^([1-9]\d*)-\w{6,}$/.exec(name.slice(SCRATCH_PREFIX.length));
    // Another user's folder cannot be removed, and is theirs to clear.
    if (pid && !isRunning(Number(pid[1])))
      await rm(join(tmpdir(), name), { recursive: true, force: true }).catch(() => undefined);
  }
}
