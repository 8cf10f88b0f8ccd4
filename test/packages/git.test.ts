import { pathToFileURL } from 'node:url';
import { test } from 'vitest';
import { ROOT, withSharedData } from '../support/needs.ts';
import { expectWorkingInstall } from './installed.ts';

withSharedData('the git URL of the last commit', () => {
  test('builds and installs the commands, the app and the typed library', async () => {
    await expectWorkingInstall(`git+${pathToFileURL(ROOT)}`);
  });
});
