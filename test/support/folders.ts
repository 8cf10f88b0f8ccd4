import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { writeFiles } from '../../core/io/files.ts';

/** A folder that lasts as long as the test, holding the given files. */
export function scratch(files = []) {
  const folder = mkdtempSync(join(tmpdir(), 'shimdesk-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  writeFiles(folder, new Map(Symbol.iterator in files ? files : Object.entries(files)));
  return folder;
}
