import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { writeFiles } from '../../core/io/files.ts';

/** A folder that lasts as long as the test, holding the given files. */
export function scratch(files = []) {
  const folder = mkdtempSync(join(tmpdir(), 'shimdesk-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  writeFiles(folder, new Map(Symbol.iterator in files ? files : Object.entries(files)));
  return folder;
}

/** Gives this process and its children another home for the length of a test. Returns the usual data folder there. */
export function awayFromHome(home = scratch()) {
  for (const name of ['HOME', 'LOCALAPPDATA', 'XDG_DATA_HOME']) vi.stubEnv(name, home);
  vi.stubEnv('SHIMDESK_DATA', '');
  onTestFinished(() => void vi.unstubAllEnvs());
  const names = { win32: 'ShimDesk', darwin: 'Library/Application Support/ShimDesk' };
  return join(home, names[process.platform] ?? 'shimdesk');
}
