import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { wrap } from '../../../core/fieldmap/phase.ts';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { mapVolume, sampleOn } from '../../../core/image/volume.ts';
import { readNifti } from '../../../core/io/scans.ts';
import { jsonIn, shimdesk, textIn } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { ROOT } from '../../support/needs.ts';
import { expectClose } from '../../support/numbers.ts';
import { obliqueGrid } from '../../support/phantoms.ts';

const GRID = obliqueGrid([20, 12, 4], [2, 2, 2]);
const TRUTH = sampleOn(GRID, ([x, , z]) => 20 + 25 * x + 10 * z);
const MAGNITUDE = sampleOn(GRID, ([, y]) => (y < 6 ? 500 : 10));
const IN_TISSUE = mapVolume(TRUTH, (hz, voxel) => (MAGNITUDE.data[voxel] > 10 ? hz : 0));
const phaseAt = (timeS) => mapVolume(TRUTH, (hz) => wrap(2 * Math.PI * hz * timeS));
const sidecar = (more) => JSON.stringify({ Manufacturer: 'Siemens', ...more });

function inputs(replaced = {}) {
  return scratch({
    'mag.nii': encodeNifti(MAGNITUDE),
    'p1.nii': encodeNifti(phaseAt(0.002)),
    'p1.json': sidecar({ EchoTime: 0.002 }),
    'p2.nii': encodeNifti(phaseAt(0.0045)),
    'p2.json': sidecar({ EchoTime: 0.0045 }),
    ...replaced,
  });
}

/** Words with a dot and a letter, or starting with "out", are paths in the folder of inputs. */
const argsIn = (folder, line) =>
  line.split(' ').map((word) => (/^out|\.[nj]/.test(word) ? join(folder, word) : word));

async function run(line, replaced) {
  const folder = inputs(replaced);
  const result = await shimdesk(...argsIn(folder, line));
  return { ...result, folder, map: (name) => readNifti(join(folder, name)).volumes[0].data };
}

const PREPARE = 'st_prepare_fieldmap p1.nii p2.nii --mag mag.nii';

describe('st_prepare_fieldmap', () => {
  test('writes the map, its mask and its quality, into folders if they are named', async () => {
    const { folder, map } = await run(`${PREPARE} -o out --savemask out --savequality`);
    expectClose(map('out/fieldmap.nii.gz'), IN_TISSUE.data, 1e-3);
    expect([...map('out/mask_fieldmap.nii.gz')]).toEqual(
      [...MAGNITUDE.data].map((value) => Number(value > 10)),
    );
    expect(jsonIn(folder, 'out/fieldmap.json')).toMatchObject({
      EchoTime1: 0.002,
      EchoTime2: 0.0045,
      Units: 'Hz',
    });
    expect(
      readdirSync(join(folder, 'out')).filter((name) => /noise|residual|unreliable/.test(name)),
    ).toHaveLength(3);
  });

  test('a mask on another grid overrides the threshold', async () => {
    const mask = encodeNifti(sampleOn(obliqueGrid([48, 30, 12], [1, 1, 1]), ([, y]) => Number(y > 0)));
    const { map } = await run(`${PREPARE} --mask m.nii -o out.nii`, { 'm.nii': mask });
    expectClose(
      map('out.nii'),
      TRUTH.data.map((hz, voxel) => (voxel % 240 >= 120 ? hz : 0)),
      1e-3,
    );
  });

  test('the 2021 forms work: no magnitude, and a threshold in its units', async () => {
    const bare = await run('st_prepare_fieldmap p1.nii p2.nii -o out.nii');
    expect(bare.stderr).toContain('without a magnitude');
    expectClose(bare.map('out.nii'), TRUTH.data, 1e-3);
    expectClose((await run(`${PREPARE} --threshold 200 -o out.nii`)).map('out.nii'), IN_TISSUE.data, 1e-3);
  });

  const counts = { 'p1.nii': encodeNifti(mapVolume(phaseAt(0.002), (rad) => (rad * 4096) / Math.PI)) };
  test("Siemens' scale is detected, and the sign can be inverted", async () => {
    expectClose(
      (await run(`${PREPARE} --invert-sign -o out.nii`, counts)).map('out.nii'),
      IN_TISSUE.data.map((hz) => -hz),
      1e-3,
    );
  });

  test.for([
    [
      'equal echo times',
      PREPARE,
      { 'p2.json': sidecar({ EchoTime: 0.002 }) },
      /2 and 2 ms; each must be later/,
    ],
    [
      'milliseconds in a sidecar',
      PREPARE,
      { 'p2.json': sidecar({ EchoTime: 2.46 }) },
      /p2.nii is 2.46 s.*Is it 2.46 ms\?/,
    ],
    ['one echo', 'st_prepare_fieldmap p1.nii --mag mag.nii', {}, /p1.nii has no EchoTime1 and EchoTime2/],
    [
      'another grid',
      PREPARE,
      { 'mag.nii': encodeNifti(sampleOn(obliqueGrid([20, 12, 3], [2, 2, 2]), () => 1)) },
      /mag.nii \(20×12×3, 1 volume\) is not on the grid/,
    ],
    ['counts without autoscaling', `${PREPARE} --autoscale-phase no`, counts, /which is not radians/],
    ['an empty mask', `${PREPARE} --threshold 1`, {}, /No voxel .* is in the mask/],
  ])('%s is refused', async ([, line, replaced, message]) => {
    const { code, stderr, folder } = await run(`${line} -o out`, replaced);
    expect([code, stderr, existsSync(join(folder, 'out'))]).toEqual([
      1,
      expect.stringMatching(message),
      false,
    ]);
  });
});

describe('st_unwrap', () => {
  const TESLA = 1 / 42.5774785178e6;
  test.for([
    ['--unit hz --dte 0.0025', 1],
    ['--unit rad/s --dte 0.0025', 2 * Math.PI],
    ['--unit T --dte 0.0025', TESLA],
    ['--unit mT --dte 0.0025', 1e3 * TESLA],
    ['--unit G --dte 0.0025 --unwrapper skimage', 1e4 * TESLA],
    ['--range 400', 1],
  ])('%s', async ([flags, perHz]) => {
    const wrapped = encodeNifti(mapVolume(phaseAt(0.0025), (rad) => (perHz * rad) / (2 * Math.PI * 0.0025)));
    const { map } = await run(`st_unwrap -i w.nii --mag mag.nii ${flags} -o out`, { 'w.nii': wrapped });
    expectClose(
      map('out/unwrapped.nii.gz').map((value) => value / perHz),
      IN_TISSUE.data,
      1e-3,
    );
  });

  test.for([
    ['--range 3', 1, /more than one wrap of 3/],
    ['--unit Hz --dte 2.46', 1, /Is it 2.46 ms/],
    ['--unit Hz', 2, /--unit with --dte/],
    ['--unit Hz --dte 0.002 --range 9', 2, /cannot be used with/],
  ])('%s is refused', async ([flags, code, message]) => {
    expect(await run(`st_unwrap -i p1.nii --mag mag.nii ${flags} -o out`)).toMatchObject({
      code,
      stderr: expect.stringMatching(message),
    });
  });
});

// FSL is not installed where these tests run, so a script stands in for it.
describe.skipIf(process.platform === 'win32')('--unwrapper prelude', () => {
  function standIn(body) {
    const script = `#!${process.execPath}
      const fs = require('node:fs');
      const after = (flag) => process.argv[process.argv.indexOf(flag) + 1];
      fs.writeFileSync(__dirname + '/call.tmp', JSON.stringify({ pid: process.pid, args: process.argv.slice(2) }));
      fs.renameSync(__dirname + '/call.tmp', __dirname + '/call.json');
      ${body}`;
    const fsl = scratch({
      'bin/prelude': script,
      'answer.nii': encodeNifti(mapVolume(TRUTH, (hz) => 2 * Math.PI * (hz * 0.0025 + 3))),
    });
    chmodSync(join(fsl, 'bin/prelude'), 0o755);
    vi.stubEnv('FSLDIR', fsl);
    onTestFinished(() => vi.unstubAllEnvs());
    return join(fsl, 'bin/call.json');
  }
  const LINE = `${PREPARE} --unwrapper prelude -o out.nii`;
  const HANG = 'setInterval(() => {}, 1000);';

  /** As the real one does, it unwraps the largest part of the mask, or of each slice with -s, and writes 0 elsewhere. */
  const LARGEST_PART = `
    for (const flag of ['-p', '-a']) fs.statSync(after(flag));
    fs.appendFileSync(__dirname + '/calls.txt', 'x');
    const answer = fs.readFileSync(__dirname + '/../answer.nii');
    const [nx, ny, nz] = ${JSON.stringify(GRID.shape)};
    const unseen = fs.readFileSync(after('-m')).subarray(-nx * ny * nz);
    const bySlice = process.argv.includes('-s');
    const largest = [];
    for (let first = 0; first < unseen.length; first++) {
      const part = [];
      const take = (voxel) => unseen[voxel] && (part.push(voxel), (unseen[voxel] = 0));
      take(first);
      for (const voxel of part)
        for (const [stride, count] of [[1, nx], [nx, ny], [nx * ny, nz]].slice(0, bySlice ? 2 : 3)) {
          const index = Math.floor(voxel / stride) % count;
          if (index > 0) take(voxel - stride);
          if (index < count - 1) take(voxel + stride);
        }
      const slice = bySlice ? Math.floor(first / (nx * ny)) : 0;
      if (part.length > (largest[slice]?.length ?? 0)) largest[slice] = part;
    }
    const kept = new Set(largest.flat());
    for (let voxel = 0; voxel < unseen.length; voxel++)
      if (!kept.has(voxel)) answer.writeFloatLE(0, answer.length - 4 * (unseen.length - voxel));
    fs.writeFileSync(after('-o') + '.gz', require('node:zlib').gzipSync(answer));`;

  test.for([
    ['', 2],
    [' --2d true', 4],
  ])('is called for each part of the mask%s, but for no speck', async ([flags, calls]) => {
    const call = standIn(LARGEST_PART);
    const isSpeck = ([x, y, z]) => Math.hypot(x - 1, y - 3, z - 1) < 1;
    const parts = sampleOn(GRID, (mm) => (mm[1] < 0 || mm[1] > 6 || isSpeck(mm) ? 500 : 0));
    const { map } = await run(LINE + flags, { 'mag.nii': encodeNifti(parts) });
    expectClose(map('out.nii'), mapVolume(TRUTH, (hz, voxel) => (parts.data[voxel] ? hz : 0)).data, 1e-3);
    expect(textIn(call, '../calls.txt')).toHaveLength(calls);
  });

  test('gets the phase, the magnitude and the mask, and its result is centred', async () => {
    const call = standIn(LARGEST_PART);
    expectClose((await run(`${LINE} --2d true`)).map('out.nii'), IN_TISSUE.data, 1e-3);
    expect(jsonIn(call).args.filter((word) => word.startsWith('-'))).toEqual(['-p', '-a', '-m', '-o', '-s']);
  });

  test.for([
    ['fails', 'console.error("Image exception"); process.exit(3);', '', /prelude failed \(Image exception\)/],
    ['writes nothing', '', '', /prelude wrote no image/],
    ['hangs', HANG, ' --timeout 0.5', /did not finish within 0.5 s/],
  ])('that %s is reported, with the way round', async ([, body, flags, message]) => {
    standIn(body);
    const { code, stderr } = await run(LINE + flags);
    expect([code, stderr, stderr]).toEqual([
      1,
      expect.stringMatching(message),
      expect.stringContaining('--unwrapper builtin'),
    ]);
  });

  test('that is missing is named', async () => {
    standIn('');
    vi.stubEnv('FSLDIR', '').stubEnv('PATH', scratch());
    expect((await run(LINE)).stderr).toMatch(/prelude is not installed.*--unwrapper builtin/);
  });

  test('is stopped with the command, and its files are cleared away', async () => {
    const call = standIn(HANG);
    const child = spawn(process.execPath, [
      join(ROOT, 'dist/core/cli/bin/shimdesk.js'),
      ...argsIn(inputs(), LINE),
    ]);
    await expect.poll(() => existsSync(call)).toBe(true);
    const { pid, args } = JSON.parse(textIn(call));
    child.kill('SIGTERM');
    expect([(await once(child, 'exit'))[0], existsSync(args[1])]).toEqual([143, false]);
    // Until it is reaped, a killed process is still listed, as a zombie.
    await expect
      .poll(() => spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout.trim())
      .toMatch(/^(Z.*)?$/);
  });
});
