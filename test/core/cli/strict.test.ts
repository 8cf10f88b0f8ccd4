import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jsonIn, shimdesk } from '../../support/commands.ts';
import { twoPatients } from '../../support/dicom.ts';
import { scratch } from '../../support/folders.ts';

test('a stop is printed last, and is in the summary with its code and level', async () => {
  const out = scratch();
  const { code, stderr } = await shimdesk('run', scratch(twoPatients()), '-o', out);
  expect(code).toBe(0);
  expect(stderr.trim().split('\n').at(-1)).toMatch(/^STOP: The scans are of several patients.*--fieldmap/);
  const { notices, warnings } = jsonIn(out, 'summary.json');
  expect(notices.filter(({ level }) => level === 'stop')).toEqual([
    { code: 'several-patients', level: 'stop', message: expect.stringMatching(/magnet\.$/) },
  ]);
  expect(warnings).toEqual(notices.map(({ message }) => expect.stringContaining(message.slice(0, -1))));
});

test('with --strict a stop gives no value and no file, and the exit code 3', async () => {
  const [scans, out] = [scratch(twoPatients()), join(scratch(), 'out')];
  const { code, stdout, stderr } = await shimdesk('run', scans, '-o', out, '--strict');
  expect([code, stdout, existsSync(out)]).toEqual([3, '', false]);
  expect(stderr).toMatch(/STOP: .*\nError: Nothing was written/);
  expect((await shimdesk('run', scans, '-o', out, '--strict', '--fieldmap', 3)).code).toBe(0);

  const map = join(out, 'fieldmap.nii.gz');
  const tight = {
    name: 'tight',
    coef_channel_minmax: {
      1: [
        [99, 101],
        [-201, -199],
        [299, 301],
      ],
    },
  };
  const limits = join(scratch({ 'limits.json': JSON.stringify(tight) }), 'limits.json');
  const flags = [
    '--fmap',
    map,
    '--target',
    map,
    '--scanner-coil-order',
    '0,1',
    '--optimizer-method',
    'pseudo_inverse',
    '--scanner-coil-constraints',
    limits,
    '-o',
    join(out, 'again'),
  ];
  expect((await shimdesk('st_b0shim', 'dynamic', ...flags, '--strict')).code).toBe(3);
  expect(existsSync(join(out, 'again'))).toBe(false);
  expect((await shimdesk('st_b0shim', 'dynamic', ...flags)).code).toBe(0);
});
