import { globSync } from 'node:fs';
import { expect, test } from 'vitest';
import { jsonIn, textIn } from '../support/commands.ts';
import { ROOT } from '../support/needs.ts';

const LOADED =
  /(?:^(?:import|export) .* from |\b(?:import|resolve)\(|\bcreateRequire\(import\.meta\.url\)\()['`]((?:@[\w.-]+\/)?\w[\w.-]*)['`/]/gm;

test('the run-time dependencies are the packages that the built code loads', () => {
  const loaded = globSync('dist/{core,electron}/**/*.js', { cwd: ROOT }).flatMap((path) =>
    [...textIn(ROOT, path).matchAll(LOADED)].map(([, name]) => name),
  );
  // The desktop app is itself Electron.
  const needed = new Set(loaded.filter((name) => name !== 'electron'));
  expect(needed).toEqual(new Set(Object.keys(jsonIn(ROOT, 'package.json').dependencies)));
});
