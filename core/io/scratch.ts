import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Lends a temporary folder to some work, and removes it afterwards. */
export async function withScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'shimdesk-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** The path of a module beside another, to run as a process or worker: `.ts` in the source, `.js` once built. */
export function siblingModule(moduleUrl: string, name: string): string {
  return fileURLToPath(new URL(name + extname(moduleUrl), moduleUrl));
}
