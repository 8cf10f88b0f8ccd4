import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/folders.ts';
import { ROOT, withSharedData } from '../support/needs.ts';
import { expectWorkingInstall, npm } from './installed.ts';
import { expectWholeBuild } from './packed.ts';

withSharedData('the tarball of npm pack', () => {
  test('installs the commands, the app and the typed library', async () => {
    const folder = scratch();
    await npm(ROOT, 'pack', '--pack-destination', folder);
    const root = await expectWorkingInstall(join(folder, readdirSync(folder)[0]));
    expect(readdirSync(root).sort()).toEqual(['LICENSE', 'README.md', 'dist', 'package.json']);
    expectWholeBuild(root);
  });
});
