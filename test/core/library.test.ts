import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../core/index.ts';
import { textIn } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { ROOT } from '../support/needs.ts';
import { rowsIn } from '../support/numbers.ts';
import { ballDicom } from '../support/phantoms.ts';

const PAGE = textIn(ROOT, 'docs/library.md');

test('the manual names every export', () => {
  expect(Object.keys(library).filter((name) => !PAGE.includes(`\`${name}\``))).toEqual([]);
});

test("the manual's examples run, in a project that has the package", () => {
  const cwd = scratch([...ballDicom()].map(([name, bytes]) => [`scans/${name}`, bytes]));
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/shimdesk'), 'junction');
  for (const [, input] of PAGE.matchAll(/```js\n([^`]*)```/g))
    expect(
      spawnSync(process.execPath, ['--input-type=module'], { cwd, input, encoding: 'utf8' }),
    ).toMatchObject({ status: 0, stderr: '' });
  expect(rowsIn(textIn(cwd, 'joint/coefs_coil0_ShimDesk_Simulator_1.txt'))[6][4]).toBeCloseTo(-310, -1);
});
