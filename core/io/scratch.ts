import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A scratch folder's name goes on with the id of its process, so that one left by a killed process can be told. */
export const SCRATCH_PREFIX = `shimdesk-scratch-${hostname().replace(/\W/g, '')}-`;

export function makeScratchFolder(): string {
  return mkdtempSync(join(tmpdir(), `${SCRATCH_PREFIX}${process.pid}-`));
}

/**
 * On Windows a virus scanner, or a program that is just ending, may still hold a file. That must not fail work which is
 * done: the app's next start clears away what remains.
 */
export function removeScratchFolder(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined);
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
