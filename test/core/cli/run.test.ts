import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { sampleOn, voxelsOf } from '../../../core/image/volume.ts';
import { readNifti } from '../../../core/io/scans.ts';
import manifest from '../../../package.json' with { type: 'json' };
import { startApp } from '../../support/browser.ts';
import { jsonIn, runBuilt, shimdesk, textIn } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { needing, programsNamed } from '../../support/needs.ts';
import { expectClose, rowsIn } from '../../support/numbers.ts';
import { ballDicom, obliqueGrid, SHIM_ERROR } from '../../support/phantoms.ts';

const DICOM = ballDicom({ withEpi: true });
const COEFFICIENTS = 'coefs_coil0_ShimDesk_Simulator_1.txt';
const maskFile = (inside) =>
  join(
    scratch({ 'mask.nii': encodeNifti(sampleOn(obliqueGrid([50, 50, 50], [4, 4, 4]), inside)) }),
    'mask.nii',
  );

test('the files of a run agree with each other', async () => {
  const out = scratch();
  const { code, stdout } = await shimdesk('run', scratch(DICOM), '-o', out);
  expect(code).toBe(0);
  const summary = jsonIn(out, 'summary.json');
  const volume = (name) => readNifti(join(out, `${name}.nii.gz`)).volumes[0];
  const voxels = [...voxelsOf(volume('mask'))];
  for (const [side, name] of [
    ['before', 'fieldmap'],
    ['after', 'fieldmap_calculated_shim'],
  ]) {
    const { data } = volume(name);
    const mean = (of) => voxels.reduce((total, voxel) => total + of(data[voxel]), 0) / voxels.length;
    const [meanHz, rmseHz] = [mean((hz) => hz), Math.sqrt(mean((hz) => hz * hz))];
    const expected = { meanHz, stdHz: Math.sqrt(rmseHz ** 2 - meanHz ** 2), maeHz: mean(Math.abs), rmseHz };
    expect(Object.keys(summary[side])).toEqual(Object.keys(expected));
    expectClose(Object.values(summary[side]), Object.values(expected), 1e-6);
    expect(stdout).toMatch(new RegExp(`${side}.* ${rmseHz.toFixed(2)}\\n`));
  }
  expect(rowsIn(textIn(out, COEFFICIENTS))).toEqual(
    Array(14).fill(summary.coils[0].channels.map(({ changes }) => changes[0])),
  );
  expect(jsonIn(out, 'fieldmap.json')).toMatchObject({ Units: 'Hz', EchoTime1: 0.005, EchoTime2: 0.00746 });
  expect(summary.provenance).toMatchObject({
    version: manifest.version,
    inputs: [{ series: '2' }, { series: '3' }],
  });
});

test('a target, a mask file, orders and slices are honoured', async () => {
  const out = scratch();
  const mask = maskFile(([x, y, z]) => Number(x > 0 && Math.hypot(x, y, z) < 50));
  const flags = [
    '--fieldmap',
    2,
    '--target',
    'simulated_epi',
    '--mask',
    mask,
    '--orders',
    '0,1',
    '--slices',
    'auto',
  ];
  expect((await shimdesk('run', scratch(DICOM), '-o', out, ...flags)).code).toBe(0);
  const rows = rowsIn(textIn(out, COEFFICIENTS));
  expect(rows.map((row) => row.length)).toEqual(Array(8).fill(4));
  expect(jsonIn(out, 'summary.json').sliceGroups).toEqual([
    [0, 4],
    [2, 6],
    [1, 5],
    [3, 7],
  ]);
  expect(rows[0]).toEqual(rows[4]);
  expect(rows[0]).not.toEqual(rows[1]);
  const written = readNifti(join(out, 'mask.nii.gz')).volumes[0];
  expect(
    Math.min(
      ...[...voxelsOf(written)].map((voxel) => written.affine[0][0] * (voxel % 32) + written.affine[0][3]),
    ),
  ).toBe(0.5);
});

describe('bad input says what to do, exits with 1 and writes nothing', () => {
  const without = (pattern) => [...DICOM].filter(([name]) => !pattern.test(name));
  const cut = (name, length) => new Map(DICOM).set(name, DICOM.get(name).subarray(0, length));
  test.for([
    ['an empty folder', [], /is empty\. Choose the folder/],
    ['no images', { 'a.txt': 'text' }, /holds 1 file, but no MR image/],
    ['no phase', without(/^3_/), /no phase images.*Export the field map's phase series/],
    ['no magnitude', without(/^2_/), /Series 3 has phase images only.*Export its magnitude/],
    [
      'a file cut in its pixels',
      cut('3_e2_005.dcm', -100),
      /3_e2_005.dcm is cut off.*Export the whole series again/,
    ],
    [
      'a file cut in its header',
      cut('3_e2_005.dcm', 300),
      /missing 1 of its 14 slices.*3_e2_005.dcm is cut off/,
    ],
    ['a missing slice', without(/^3_e2_007/), /Series 3 .* missing 1 of its 14 slices\. Export/],
    ['a missing last slice', without(/^[23]_e._014/), /missing 1 of its 14 slices/],
    [
      'a missing echo of one slice',
      without(/^2_e1_003/),
      /Series 2 .*slice 3 has 1 image where others have 2/,
    ],
    ['an unknown series', DICOM, /no series "9"\. Choose by number from 2/, () => ['--target', '9']],
    ['an empty mask', DICOM, /mask.nii is empty\. Choose/, () => ['--mask', maskFile(() => 0)]],
    [
      'a mask in the air',
      DICOM,
      /not measured anywhere in the mask\. Move/,
      () => ['--mask', maskFile(([x, y]) => Number(x < -55 && y > 45))],
    ],
    [
      'a mask that is not there',
      DICOM,
      /Cannot read none.nii: it does not exist/,
      () => ['--mask', 'none.nii'],
    ],
  ])('%s', async ([, files, message, flags]) => {
    const out = join(scratch(), 'out');
    const { code, stderr } = await shimdesk('run', scratch(files), '-o', out, ...(flags?.() ?? []));
    expect(stderr).toMatch(message);
    expect([code, existsSync(out)]).toEqual([1, false]);
  });
});

test.for([['--orders', '0,4'], ['--orders', 'one'], ['--slices', 'sideways'], ['--nonsense']])(
  'the mistaken flag %j exits with 2',
  async (flags) => {
    const { code, stderr } = await shimdesk('run', '.', '-o', scratch(), ...flags);
    expect([code, stderr]).toEqual([2, expect.stringContaining(flags[0])]);
  },
);

test('an output that cannot be written leaves what was there', async () => {
  const out = scratch({ 'summary.json/kept': '', 'fieldmap.json': 'earlier' });
  const { code, stderr } = await shimdesk('run', scratch(DICOM), '-o', out);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/Cannot write .*summary.json/)]);
  expect([readdirSync(out), textIn(out, 'fieldmap.json')]).toEqual([
    ['fieldmap.json', 'summary.json'],
    'earlier',
  ]);
});

test('the demo runs without a window, and says that it is simulated', () => {
  const cwd = scratch();
  const { status, stdout } = runBuilt('shimdesk', ['demo'], { cwd });
  expect([status, stdout]).toEqual([0, expect.stringContaining('simulated')]);
  const { before, after } = jsonIn(cwd, 'shimdesk-demo/summary.json');
  expect(after.rmseHz).toBeLessThan(before.rmseHz / 2);
});

const node20 = programsNamed('node').find((node) =>
  String(spawnSync(node, ['--version']).stdout).startsWith('v20.'),
);
needing('Node 20 on PATH', node20 !== undefined)('under Node 20', () => {
  test('shimdesk run finds the planted shim, from any folder', () => {
    const cwd = scratch();
    const { status } = runBuilt('shimdesk', ['run', scratch(DICOM), '-o', 'out'], { node: node20, cwd });
    expect(status).toBe(0);
    expectClose(
      rowsIn(textIn(cwd, 'out', COEFFICIENTS))[0],
      SHIM_ERROR.map((error) => -error),
      1.5,
    );
  });

  test.for(Object.keys(manifest.bin))('%s --help', (name) => {
    expect(runBuilt(name, ['--help'], { node: node20 })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`Usage: ${name}`),
    });
  });

  test('the app hands over to the Node that came with it, and stops when told', async () => {
    const { url, stop } = await startApp(scratch(), undefined, { node: node20 });
    expect(await (await fetch(`${url}api/sessions`)).json()).toEqual([]);
    expect(await stop()).toEqual([0, null]);
    await expect(fetch(url)).rejects.toThrow();
  });
});
