import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zeroFill } from '../../../core/fieldmap/zero-fill.ts';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { mapVolume, onGrid, sampleOn, sampleOnIndices, voxelsOf } from '../../../core/image/volume.ts';
import { jsonIn, shimdesk } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { obliqueGrid, SIDECAR } from '../../support/phantoms.ts';

const GRID = obliqueGrid([12, 12, 12], [5, 5, 5]);
const at = (i, j, k) => i + 12 * (j + 12 * k);
const fillOf = (volume, quantum = 0, hzPerUnit = 1) => [
  ...voxelsOf(onGrid(volume, zeroFill(volume, quantum, hzPerUnit))),
];
const withHoles = (volume, holes) => mapVolume(volume, (hz, voxel) => (holes.includes(voxel) ? 0 : hz));
const noise = (i, j, k) => 3 * Math.sin(1e4 * at(i, j, k) ** 2);

test.for(
  Object.entries({
    flat: () => -450,
    steep: (i, j) => -450 + 120 * (i - 6) + 10 * j,
    'weak and noisy': (i, j, k) => 25 + noise(i, j, k),
    wrapped: (i) => (i > 6 ? -195 : 195),
  }),
)('holes without a core are found in a %s field', ([, hzAt]) => {
  const field = sampleOnIndices(GRID, hzAt);
  for (const holes of [[at(6, 6, 6)], [at(0, 0, 0)], [at(5, 6, 6), at(6, 6, 6), at(6, 7, 6), at(2, 9, 11)]])
    expect(fillOf(withHoles(field, holes))).toEqual(holes);
});

test('a hole is found in a single slice, and in any unit', () => {
  const tesla = sampleOnIndices(obliqueGrid([12, 12, 1], [5, 5, 5]), () => -1e-5);
  expect(fillOf(withHoles(tesla, [at(6, 6, 0)]), 0, 42.577e6)).toEqual([at(6, 6, 0)]);
});

test.for(
  Object.entries({
    plane: (i) => 80 * (i - 6),
    slant: (i, j, k) => 50 * (i + 2 * j - k - 12),
    valley: (i) => 40 * (i - 6) ** 2,
    bowl: (i, j, k) => 40 * ((i - 6) ** 2 + (j - 6) ** 2 + (k - 6) ** 2),
    noise: (i, j, k) => Math.round(1.5 * noise(i, j, k)),
  }),
)('the zeros of a %s are measured', ([, hzAt]) => {
  const field = sampleOnIndices(GRID, hzAt);
  expect(field.data.some((hz) => hz === 0)).toBe(true);
  expect(fillOf(field)).toEqual([]);
});

test('the voxel that st_prepare_fieldmap could not measure is left out of a shim, and counted', async () => {
  const echo = { ...SIDECAR, EchoTime: 0.003, EchoTime1: 0.002, EchoTime2: 0.003 };
  const ones = sampleOn(GRID, () => 1);
  const folder = scratch({
    'phase.nii': encodeNifti(sampleOn(GRID, ([x]) => 2 * Math.PI * 0.001 * (-450 + 0.1 * x))),
    'phase.json': JSON.stringify(echo),
    'mag.nii': encodeNifti(withHoles(ones, [at(6, 6, 6)])),
    'mask.nii': encodeNifti(ones),
  });
  const [phase, mag, mask, map, out] = ['phase.nii', 'mag.nii', 'mask.nii', 'map/fieldmap.nii', 'out'].map(
    (name) => join(folder, name),
  );
  await shimdesk('st_prepare_fieldmap', phase, '--mag', mag, '--autoscale-phase', 'false', '-o', map);
  const flags = ['--mask', mask, '-o', out];
  const { stdout, stderr } = await shimdesk(
    ...['st_b0shim', 'dynamic', '--fmap', map, '--target', map, '--slices', 'volume'],
    ...['--scanner-coil-order', '0,1', ...flags],
  );
  expect(stderr).toMatch(/not measured.* in 1 voxel of the mask/);
  expect(stdout).toMatch(/after +-?0\.00 +0\.00 /);

  await shimdesk('run', join(folder, 'map'), ...flags);
  const { before, after, notices } = jsonIn(out, 'summary.json');
  expect([before.meanHz, after.stdHz]).toEqual([expect.closeTo(-450, 1), expect.closeTo(0, 2)]);
  expect(notices.find(({ code }) => code === 'voxels-unmeasured').message).toMatch(/in 1 voxel of/);
});
