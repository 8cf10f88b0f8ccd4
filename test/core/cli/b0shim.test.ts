import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { sampleOn } from '../../../core/image/volume.ts';
import { readNifti } from '../../../core/io/scans.ts';
import { jsonIn, runBuilt, shimdesk, textIn } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { expectClose, rowsIn } from '../../support/numbers.ts';
import { IN_USE, obliqueGrid, SHIM_ERROR, SIDECAR, siemensFieldHz } from '../../support/phantoms.ts';

const GRID = obliqueGrid([10, 10, 4], [10, 10, 10]);
const FIELD = sampleOn(GRID, (mm) => siemensFieldHz(SHIM_ERROR, mm));
const COEFFICIENTS = 'coefs_coil0_ShimDesk_Simulator_1.txt';
const json = JSON.stringify;
const limits = (...pairs) => ({ name: 'array', coef_channel_minmax: { coil: pairs }, coef_sum_max: null });

/** Runs `dynamic` in a folder of good inputs, some of them replaced. Words that name a file there become its path. */
async function dynamic(flags, replaced = {}) {
  const files = {
    'map.nii': encodeNifti(FIELD),
    'map.json': json(SIDECAR),
    'epi.nii': encodeNifti(FIELD),
    'epi.json': json({ ...SIDECAR, SliceTiming: [0, 0.5, 0.25, 0.75], ScanOptions: 'PFP\\FS' }),
    'coil.nii': encodeNifti([sampleOn(GRID, ([x]) => x), sampleOn(GRID, ([, y]) => y)]),
    'coil.json': json(limits([-1, 1], [-1, 1])),
    ...replaced,
  };
  const folder = scratch(files);
  const out = join(folder, 'out');
  const args = `--fmap map.nii ${flags.includes('--anat') ? '' : '--target epi.nii '}${flags}`.split(' ');
  const result = await shimdesk(
    'b0shim',
    'dynamic',
    '-o',
    out,
    ...args.map((word) => (word in files ? join(folder, word) : word)),
  );
  return { ...result, out };
}

test('--anat, the old spelling of descending and an automatic fat saturation all work', async () => {
  const { out } = await dynamic(
    '--anat epi.nii --scanner-coil-order 0 --slices descdending --output-file-format-scanner chronological-coil',
  );
  const rows = rowsIn(textIn(out, COEFFICIENTS));
  expect(rows.flat()).toEqual(rows.flat().sort((a, b) => a - b));
  expect(rowsIn(textIn(out, COEFFICIENTS.replace('.txt', '_fatsat_lines.txt')))).toEqual(
    rows.flatMap((row) => [[0], row]),
  );
  expect(readdirSync(out)).toEqual(
    expect.arrayContaining(['mask_target.nii.gz', 'fig_currents.png', 'fig_shimmed_vs_unshimmed.png']),
  );
});

test('--static-orders gives the second order one value in all slices', async () => {
  const { out, stderr } = await dynamic('--scanner-coil-order 0,1 --static-orders 2');
  expectClose(rowsIn(textIn(out, COEFFICIENTS)), Array(4).fill(SHIM_ERROR.map((error) => -error)), 0.01);
  expect(stderr).not.toContain('few scanners can play');
  expect((await dynamic('--scanner-coil-order 0,1,2')).stderr).toContain('few scanners can play');
});

test('a volume shim writes the constraints for the next one, and debug adds what the fit saw', async () => {
  const replaced = {
    'scanner.json': json({
      coef_channel_minmax: {
        1: [
          [-500, 500],
          [-500, 500],
          [290, 500],
        ],
      },
    }),
  };
  const { out } = await dynamic(
    '--scanner-coil-order 0,1,2 --slices volume --scanner-coil-constraints scanner.json -v debug',
    replaced,
  );
  const next = jsonIn(out, 'calculated_scanner_constraints.json');
  const [changes] = rowsIn(textIn(out, COEFFICIENTS));
  expect([next.coef_channel_minmax[1][2], next.coefs_used[1][2]]).toEqual([[290, 500], 290]);
  expectClose(
    Object.values(next.coefs_used),
    IN_USE.map((value, j) => value + changes[j]),
    1e-6,
  );
  const [correction, predicted] = ['debug_corrections', 'fieldmap_calculated_shim'].map(
    (name) => readNifti(join(out, `${name}.nii.gz`)).volumes[0].data,
  );
  expectClose(
    FIELD.data.map((hz, voxel) => hz + correction[voxel]),
    predicted,
    1e-4,
  );
});

test('every method gives the same regularised shim while no limit binds', async () => {
  const solve = async (method, factor) => {
    const { out } = await dynamic(
      `--coil coil.nii coil.json --slices volume --optimizer-method ${method} --regularization-factor ${factor}`,
      { 'coil.json': json(limits([-50, 50], [-50, 50])) },
    );
    return rowsIn(textIn(out, 'coefs_coil0_array.txt'))[0];
  };
  const penalised = await solve('quad_prog', 40);
  expect(Math.hypot(...penalised)).toBeLessThan(0.9 * Math.hypot(...(await solve('pseudo_inverse', 0))));
  for (const method of ['slsqp', 'lin_lsq', 'pseudo_inverse'])
    expect(await solve(method, 40)).toEqual(penalised);
});

test('pseudo_inverse writes a result outside the limits, with a loud warning', async () => {
  const { code, stderr, out } = await dynamic(
    '--coil coil.nii coil.json --slices volume --optimizer-method pseudo_inverse',
    { 'coil.json': json(limits([-0.1, 0.1], [-1, 1])) },
  );
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(/OUTSIDE THE LIMITS, DO NOT APPLY: array ch0 reaches 0.5/),
  ]);
  expectClose(rowsIn(textIn(out, 'coefs_coil0_array.txt'))[0][0], 12 * 0.042577478, 1e-5);
});

test('NaN and infinite voxels are left out, counted, and reach no file', async () => {
  const map = encodeNifti(FIELD);
  new Float32Array(map.buffer, 352).set([NaN, Infinity, NaN], 55);
  const { out, stderr } = await dynamic('--scanner-coil-order 0,1,2 --slices volume', { 'map.nii': map });
  expect(stderr).toContain('or not reliably, in 3 voxels');
  expectClose(
    rowsIn(textIn(out, COEFFICIENTS))[0],
    SHIM_ERROR.map((error) => -error),
    0.01,
  );
  for (const name of readdirSync(out).filter((file) => file.endsWith('.gz')))
    expect(readNifti(join(out, name)).volumes[0].data.every(Number.isFinite), name).toBe(true);
});

test('an unknown manufacturer gets the generic basis, marked as unverified', async () => {
  const { out, stderr } = await dynamic('--scanner-coil-order 1 --slices volume --shim-axes LAI', {
    'map.json': json({ Manufacturer: 'Canon', PatientPosition: 'HFS' }),
  });
  expect(stderr).toMatch(/only 1 is fitted[^]*Unverified on hardware: the generic axes/);
  expectClose(rowsIn(textIn(out, 'coefs_coil0_Unknown.txt'))[0], [-12, 18, -22], 1e-3);
});

const ORDERS = '--scanner-coil-order 0,1';
const COIL = '--coil coil.nii coil.json';
test.for([
  [
    'a wrong channel count',
    COIL,
    { 'coil.json': json(limits([-1, 1])) },
    /coil.json has 1 entry, but there are 2 channels in .*coil.nii/,
  ],
  [
    'a wrong count for an order',
    `${ORDERS} --scanner-coil-constraints s.json`,
    { 's.json': json({ coef_channel_minmax: { 1: [[0, 1]] } }) },
    /1 entries for order 1.*has 3/,
  ],
  ['a minimum above its maximum', COIL, { 'coil.json': json(limits([1, -1], [0, 1])) }, /minimum first/],
  [
    'an impossible total',
    COIL,
    { 'coil.json': json({ ...limits([1, 2], [1, 2]), coef_sum_max: 1 }) },
    /may draw 1 in total.*already take 2/,
  ],
  ['two coils of one name', `${COIL} ${COIL}`, {}, /Two coils are called "array"/],
  [
    'a frequency of 0 in use',
    `${ORDERS} --scanner-coil-constraints s.json`,
    { 's.json': json({ coefs_used: { 0: [0] } }) },
    /no scanner frequency/,
  ],
  [
    'a mask that misses',
    `${ORDERS} --mask m.nii`,
    { 'm.nii': encodeNifti(sampleOn(obliqueGrid([2, 2, 2], [1, 1, 1], [0, 0, 0], [0, 0, 300]), () => 1)) },
    /mask does not overlap/,
  ],
  [
    'another table position',
    ORDERS,
    { 'epi.json': json({ ...SIDECAR, TablePosition: [0, 0, -20] }) },
    /table position is \(0, 0, 0\).*\(0, 0, -20\)/,
  ],
  ['no slice timing', ORDERS, { 'epi.json': json(SIDECAR) }, /epi.nii has no SliceTiming/],
  [
    'absolute values of an unlisted scanner',
    `${ORDERS} --output-value-format absolute`,
    {
      'map.json': json({ ...SIDECAR, DeviceSerialNumber: 9 }),
      'epi.json': json({ ...SIDECAR, SliceTiming: [0, 0.5, 0.25, 0.75], DeviceSerialNumber: 9 }),
    },
    /X, Y and Z .* are unknown/,
  ],
  ['an off channel that is not there', `${ORDERS} --off-channels 4`, {}, /no channel 4/],
  [
    'off values of the wrong shape',
    `${ORDERS} --off-channels 1 --off-channels-values v.txt`,
    { 'v.txt': '1.0\n' },
    /Give 4 rows/,
  ],
  [
    'signal loss without an echo time',
    `${ORDERS} --weighting-signal-loss 0.01`,
    {},
    /epi.nii has no EchoTime/,
  ],
])('%s is refused, and nothing is written', async ([, flags, replaced, message]) => {
  const { code, stderr, out } = await dynamic(flags, replaced);
  expect(stderr).toMatch(message);
  expect([code, existsSync(out)]).toEqual([1, false]);
});

test.for(['--slices volume', '--coil coil.nii', `${ORDERS} --regularization-factor -1`])(
  '"%s" is a usage error',
  async (flags) => {
    expect((await dynamic(flags)).code).toBe(2);
  },
);

test('the built command adds and converts files, with its default output names', () => {
  const cwd = scratch({
    'a.txt': '1.0, 2.0, \r\n3.0, 4.0, \r\n',
    'epi.nii': encodeNifti(FIELD),
    'epi.json': json({ SliceTiming: [1, 0, 1, 0] }),
  });
  runBuilt('st_b0shim', ['add-shim-coefs', '-i', 'a.txt', '-i2', 'a.txt'], { cwd });
  const flags =
    '-i shim_coefs.txt --input-file-format chronological --output-file-format slicewise --target epi.nii --remove-channels 0 -o new/b.txt';
  runBuilt('st_b0shim', ['convert-shim-coefs-format', ...flags.split(' ')], { cwd });
  expect(textIn(cwd, 'new/b.txt')).toBe('8.000000,\n4.000000,\n8.000000,\n4.000000,\n');
});
