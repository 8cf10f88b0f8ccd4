import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseMatFile } from '../../../core/formats/mat.ts';
import { readNifti } from '../../../core/io/scans.ts';
import { simulateModel } from '../../../core/simulate/numerical-model.ts';
import { jsonIn, shimdesk } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { expectClose } from '../../support/numbers.ts';

const valuesIn = (...path) => readNifti(join(...path)).volumes[0].data;

test('each tissue gives the signal of its formula', () => {
  const field = { axis: 'x', hzPerVoxel: 2, offsetHz: 10 };
  const [{ real, imaginary }] = simulateModel({
    size: 101,
    field,
    echoTimesS: [0.01],
    flipAngleDeg: 30,
  }).echoes;
  for (const [x, y, density, t2StarS] of [
    [0, 0.9, 100, 0.1],
    [0, 0.36, 82, 0.066],
    [0.5, 0, 70, 0.053],
    [-0.22, 0, 35, 0.0265],
    [0.9, 0.9, 0, 1],
  ]) {
    const voxel = Math.round(50 - 50 * y) + 101 * Math.round(50 + 50 * x);
    const [size, angle] = [0.5 * density * Math.exp(-0.01 / t2StarS), 2 * Math.PI * 0.01 * (10 + 100 * x)];
    expectClose(
      [real.data[voxel], imaginary.data[voxel]],
      [size * Math.cos(angle), size * Math.sin(angle)],
      1e-4,
    );
  }
});

test('the noise is the peak over the SNR, and repeats', () => {
  const options = { echoTimesS: [0], flipAngleDeg: 90 };
  const [clean, noisy, again] = [undefined, 20, 20].map(
    (snr) => simulateModel({ ...options, snr }).echoes[0].real.data,
  );
  expectClose(
    Math.hypot(...noisy.map((value, voxel) => value - clean[voxel])) / 128 / (Math.max(...clean) / 20),
    1,
    0.02,
  );
  expect(again).toEqual(noisy);
});

test.for([
  ['left', 1],
  ['right', -1],
])('st_prepare_fieldmap finds the field of a %s-handed simulation', async ([handedness, sign]) => {
  const out = scratch();
  await shimdesk(
    'simulate',
    '--size',
    64,
    '--slices',
    2,
    '--field',
    'y',
    '--slope',
    6,
    '--offset',
    -20,
    '--handedness',
    handedness,
    '-o',
    out,
  );
  const phases = [0, 1].map((echo) => join(out, `phase_TE${echo}.nii`));
  await shimdesk('st_prepare_fieldmap', ...phases, '--mag', join(out, 'magnitude_TE0.nii'), '-o', out);
  const inside = valuesIn(out, 'magnitude_TE0.nii');
  const truth = valuesIn(out, 'true_field_hz.nii').map((hz, voxel) => sign * hz * Math.sign(inside[voxel]));
  expect(Math.max(...truth)).toBeGreaterThan(140);
  expectClose(valuesIn(out, 'fieldmap.nii.gz'), truth, 0.01);
  expect(jsonIn(out, 'phase_TE1.json')).toEqual({
    EchoTime: 0.008,
    FlipAngle: 15,
    Manufacturer: 'Simulated',
  });
});

test('the MAT file holds all echoes, not turned', async () => {
  const out = scratch();
  await shimdesk(
    'simulate',
    '--size',
    16,
    '--format',
    'mat',
    '--parts',
    'cartesian',
    '--slope',
    9,
    '-o',
    out,
  );
  const { dims, real } = parseMatFile(readFileSync(join(out, 'real.mat')), '').get('vol');
  const field = { axis: 'x', hzPerVoxel: 9, offsetHz: 0 };
  const { echoes } = simulateModel({ size: 16, field, echoTimesS: [0.004, 0.008], flipAngleDeg: 15 });
  expect(dims).toEqual([16, 16, 1, 2]);
  expectClose(
    real,
    echoes.map((echo) => echo.real.data),
    0,
  );
});

test('the simulated array gains on the second order, and says that it is simulated', async () => {
  const folder = scratch();
  await shimdesk('simulate', 'array', '-o', folder);
  const files = ['profiles.nii.gz', 'constraints.json'].map((end) =>
    join(folder, `Simulated_32_loop_head_array_${end}`),
  );
  const [plain, withArray] = [join(folder, 'plain'), join(folder, 'array')];
  await shimdesk('demo', '-o', plain);
  const { stderr } = await shimdesk('demo', '--coil', ...files, '-o', withArray);
  expect(jsonIn(withArray, 'summary.json').after.rmseHz).toBeLessThan(
    jsonIn(plain, 'summary.json').after.rmseHz,
  );
  expect(stderr).toContain('The 32-loop array is simulated');
});
