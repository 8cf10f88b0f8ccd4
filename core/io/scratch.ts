import { mkdtempSync, rmSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A scratch folder's name goes on with the id of its process, so that one left by a killed process can be told. */
export const SCRATCH_PREFIX = `shimdesk-scratch-${hostname().replace(/\W/g, '')}-`;

const prefixOf = (job: string): string => `${SCRATCH_PREFIX}${process.pid}-${job}`;

let presentJob = '';
const remaining = new Set<string>();

/** Puts a job's id in the names of the folders that this thread makes from now on. */
export function ownScratchAs(job: string): void {
  presentJob = job;
}

export function makeScratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), prefixOf(presentJob)));
  if (!process.listeners('exit').includes(removeRemaining)) process.on('exit', removeRemaining);
  remaining.add(folder);
  return folder;
}

/** For work that the end of the program cuts short. */
function removeRemaining(): void {
  for (const folder of remaining) {
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch {
      // The app's next start clears it away.
    }
  }
}

/** For a job whose thread was ended before it could clear up. */
export async function removeScratchOf(job: string): Promise<void> {
  for (const name of await readdir(tmpdir()).catch(() => []))
    if (name.startsWith(prefixOf(job))) await removeScratchFolder(join(tmpdir(), name));
}

/**
 * On Windows a virus scanner, or a program that is just ending, may still hold a file. That must not fail work which is
 * done: the app's next start clears away what remains.
 */
export function removeScratchFolder(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true, maxRetries: 3 }).then(
    () => void remaining.delete(folder),
    () => undefined,
  );
}

/** Lends a temporary folder to some work, and removes it afterwards. */
export async function withScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = makeScratchFolder();
  try {
    return await work(folder);
  } finally {
    await removeScratchFolder(folder);
  }
}

/** The path of a module beside another, to run as a process or worker: `.ts` in the source, `.js` once built. */
export function siblingModule(moduleUrl: string, name: string): string {
  return fileURLToPath(new URL(name + extname(moduleUrl), moduleUrl));
}
