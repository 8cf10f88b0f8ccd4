import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeNifti } from '../../core/formats/nifti-write.ts';
import { distance } from '../../core/image/affine.ts';
import { indicesOf, sampleOn, voxelsOf, voxelVolumeMl } from '../../core/image/volume.ts';
import { readMrsVoxel } from '../../core/io/mrs.ts';
import { readNifti } from '../../core/io/scans.ts';
import { shimdesk } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { meanOf, pointsIn, sharedFile } from '../support/masks.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose } from '../support/numbers.ts';
import { obliqueGrid } from '../support/phantoms.ts';
import { casesLike, runCase } from '../support/reference.ts';

const maskIn = (...folder) => readNifti(join(...folder, 'mask.nii.gz')).volumes[0];

/** The flags that ask for Shimming Toolbox's rule where ours differs. */
const AS_THERE = {
  'mask-mrs': ['--whole-voxels'],
  'mask-soft-2levels': ['-w', 3, '-u', 'px'],
  'mask-soft-linear': ['-w', 3, '-u', 'px'],
};

withSharedData("st_mask against Shimming Toolbox's results", () => {
  test.for(casesLike(/^mask-/))('%s matches voxel for voxel', async (name) => {
    const { stderr, out } = await runCase(name, ...(AS_THERE[name] ?? []));
    expect(stderr).toBe('');
    const [ours, theirs] = [maskIn(out), maskIn(shared('reference', name))];
    expectClose(ours.affine, theirs.affine, 1e-4);
    expectClose(ours.data, theirs.data, 1e-6);
  });

  test.for(['mask-soft-2levels', 'mask-soft-linear'])('%s: 6 mm is 6 mm along every axis', async (name) => {
    const core = pointsIn(maskIn(shared('reference/mask-sphere')));
    const reachMm = (mask) =>
      Math.max(...pointsIn(mask).map((point) => Math.min(...core.map((other) => distance(point, other)))));
    expect(reachMm(maskIn((await runCase(name)).out))).toSatisfy((mm) => mm > 5.5 && mm <= 6);
    expect(reachMm(maskIn(shared('reference', name)))).toBeGreaterThan(8.9);
  });

  test('mask-mrs: a 20 mm cube holds 8 mL, and not twice that', async () => {
    const volumeMl = (mask) => voxelsOf(mask).length * voxelVolumeMl(mask);
    expect(Math.abs(volumeMl(maskIn((await runCase('mask-mrs')).out)) - 8)).toBeLessThan(1.5);
    expect(volumeMl(maskIn(shared('reference/mask-mrs')))).toBeGreaterThan(16);
  });
});

withSharedData('spectroscopy voxels', () => {
  async function voxelMask(image, raw) {
    const out = scratch();
    expect(
      (await shimdesk('st_mask', 'mrs', '-i', image, '-r', raw, '-o', join(out, 'mask.nii.gz'))).code,
    ).toBe(0);
    return maskIn(out);
  }

  test("another person's .rda beside a field map is refused, and with its own DICOM is one voxel", async () => {
    const files = ['siemens_xa30_enhanced', 'mrs_voxel/SVS_30.rda', 'mrs_voxel/SVS_30.IMA'].map((name) =>
      shared('data', name),
    );
    const folder = scratch();
    for (const path of files) cpSync(path, join(folder, basename(path)), { recursive: true });
    const { code, stderr } = await shimdesk('run', folder, '--preset', 'voxel', '-o', scratch());
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/voxel 1 \(series 4, svs_se_30_LSTG\) is of another patient/),
    ]);
    expect(stderr).not.toContain('voxel 2');
  });

  test.for([
    ['mrs_voxel/SVS_30.rda', [-41.603, -21.569, -4.959]],
    ['mrs_voxel/SVS_30.IMA', [-41.603, -21.569, -4.959]],
    ['mrs_voxel/SVS_XA60.dcm', [0, -57.441, -8.039]],
    ['ds_mrs/*.rda', [1.860047, 73.027419, 27.88912]],
  ])("the mask of %s has the header's centre and volume", async ([pattern, centreMm]) => {
    const grid = obliqueGrid([80, 80, 80], [1, -1, 1], [0.1, 0.2, 0.3], centreMm.with(0, centreMm[0] + 3.3));
    const image = join(scratch({ 'a.nii': encodeNifti(sampleOn(grid, () => 1)) }), 'a.nii');
    const points = pointsIn(await voxelMask(image, sharedFile(pattern)));
    expect(distance(meanOf(points), centreMm)).toBeLessThan(0.1);
    const [a, b, c] = readMrsVoxel(sharedFile(pattern)).sizeMm;
    expect(points.length / (a * b * c)).toBeCloseTo(1, 1.7);
  });

  test('the .rda and the DICOM of one scan give one rotated voxel', () => {
    const [rda, dicom] = ['rda', 'IMA'].map((kind) => readMrsVoxel(sharedFile(`mrs_voxel/SVS_30.${kind}`)));
    expectClose([rda.axes, rda.sizeMm], [dicom.axes, dicom.sizeMm], 1e-4);
  });

  test('on its own field map, the voxel holds what Shimming Toolbox expects of it', async () => {
    const image = sharedFile('ds_b0/sub-fieldmap/fmap/sub-1_acq-gre_magnitude1.nii.gz');
    const mask = await voxelMask(image, sharedFile('ds_mrs/*.rda'));
    const voxels = Array.from(voxelsOf(mask), (voxel) => indicesOf(mask, voxel));
    expect(voxels).toHaveLength(95);
    const expected = voxels.filter(([i, j, k]) => i >= 31 && i < 33 && j >= 39 && j < 42 && k >= 8 && k < 11);
    expect(expected).toHaveLength(18);
  });
});
