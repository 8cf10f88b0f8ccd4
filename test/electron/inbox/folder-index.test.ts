import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FolderIndex } from '../../../electron/inbox/folder-index.ts';
import { scratch } from '../../support/folders.ts';

test('the quick look sees a file come or go at any depth, and the folder itself go', async () => {
  const folder = scratch({ 'study/series/a': 'a' });
  const index = new FolderIndex(folder);
  const late = join(folder, 'study/series/b');
  for (const change of [
    () => writeFileSync(late, ''),
    () => rmSync(late),
    () => rmSync(folder, { recursive: true }),
  ]) {
    await index.look();
    expect(index.hasOtherEntries()).toBe(false);
    change();
    expect(index.hasOtherEntries()).toBe(true);
  }
});
