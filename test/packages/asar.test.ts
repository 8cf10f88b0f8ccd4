import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { extractAll } from '@electron/asar';
import { expect, test } from 'vitest';
import { scratch } from '../support/folders.ts';
import { ROOT } from '../support/needs.ts';
import { awkwardFolder, expectWholeBuild, expectWorkingApp, filesIn, run } from './packed.ts';

/** All of Electron's program that packing looks at: a mark, a version, and nine fuses in no known state. */
const FUSES = 'dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX\x01\x09';
const STAND_IN = { electron: FUSES + '?'.repeat(9), 'resources/.keep': '', 'locales/en-US.pak': '' };

test('the package holds all that the demo needs outside app.asar, and nothing of the tools', async () => {
  const release = scratch();
  await run(
    process.execPath,
    [
      join(ROOT, 'node_modules/electron-builder/cli.js'),
      ...['--config', 'build/electron-builder.ts', '--linux', '--x64', '--dir'],
      `-c.electronDist=${scratch(STAND_IN)}`,
      `-c.directories.output=${release}`,
    ],
    { cwd: ROOT, env: { ...process.env, NO_UPDATE_NOTIFIER: '1' } },
  );
  const packed = join(release, 'linux-unpacked');
  // Run as Node, but with no NODE_OPTIONS, no inspector, no code outside the checked archive and no file: privileges.
  expect(readFileSync(join(packed, 'shimdesk-app'), 'latin1')).toBe(`${FUSES}1?0011?0?`);
  expect(filesIn(join(packed, 'resources/app.asar.unpacked'))).toEqual(
    expect.arrayContaining(
      ['win32-x64', 'darwin-arm64', 'linux-x64'].map(
        (system) => `node_modules/better-sqlite3/prebuilds/${system}.node`,
      ),
    ),
  );

  const root = awkwardFolder();
  extractAll(join(packed, 'resources/app.asar'), root);
  expect(readdirSync(root).sort()).toEqual(['LICENSE', 'dist', 'node_modules', 'package.json']);
  const tools = /^(electron|typescript|svelte|vite|@cornerstonejs|node-(linux|win|bin))/;
  expect(readdirSync(join(root, 'node_modules')).filter((name) => tools.test(name))).toEqual([]);
  expectWholeBuild(root, (path) => path.endsWith('.d.ts'));

  // What a worker or a fork loads must be a real file, so the demo must run with the archive out of reach.
  const unpacked = join(awkwardFolder(), 'app.asar.unpacked');
  renameSync(join(packed, 'resources/app.asar.unpacked'), unpacked);
  await expectWorkingApp(unpacked);
});
