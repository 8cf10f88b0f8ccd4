import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeNifti } from '../../core/formats/nifti-write.ts';
import { affineFrom, distance } from '../../core/image/affine.ts';
import { anatomicalAxes } from '../../core/image/regrid.ts';
import { extent } from '../../core/image/statistics.ts';
import { indicesOf, mapVolume, positionMm, sampleOnIndices, voxelsOf } from '../../core/image/volume.ts';
import { readMask } from '../../core/io/scans.ts';
import { groupBy, sum } from '../../core/lists.ts';
import { detectCord } from '../../core/mask/cord/detect.ts';
import { shimdesk } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { meanOf, sharedVolume } from '../support/masks.ts';
import { withSharedData } from '../support/needs.ts';

/** Moves the values between voxels; what comes from outside the image is 0. */
const moved = (volume, shape, from, affine = volume.affine) =>
  sampleOnIndices({ shape, affine }, (...indices) => {
    const [i, j, k] = from(indices);
    const isInside = [i, j, k].every((index, axis) => index >= 0 && index < volume.shape[axis]);
    return isInside ? volume.data[i + volume.shape[0] * (j + volume.shape[1] * k)] : 0;
  });

const VARIANTS = {
  'as it is': (volume) => volume,
  'shifted into a corner of a larger image'(volume) {
    const margins = volume.shape.map((length, axis) =>
      axis === anatomicalAxes(volume)[2] ? 0 : length >> 1,
    );
    const shape = volume.shape.map((length, axis) => length + margins[axis]);
    return moved(volume, shape, (indices) => indices.map((index, axis) => index - margins[axis]));
  },
  'flipped along every axis': (volume) =>
    moved(volume, volume.shape, (indices) => indices.map((index, axis) => volume.shape[axis] - 1 - index)),
  'in another storage order': (volume) =>
    moved(
      volume,
      [1, 2, 0].map((axis) => volume.shape[axis]),
      ([j, k, i]) => [i, j, k],
      affineFrom((r, c) => volume.affine[r][[1, 2, 0, 3][c]]),
    ),
};

/** The centre of a mask in each axial plane. */
function centresOf(mask) {
  const planes = groupBy(voxelsOf(mask), (voxel) => indicesOf(mask, voxel)[anatomicalAxes(mask)[2]]);
  return new Map(
    [...planes].map(([plane, voxels]) => [plane, meanOf(voxels.map((v) => positionMm(mask, v)))]),
  );
}

async function meanErrorMm(image, truth, contrast) {
  const folder = scratch({ 'a.nii': encodeNifti(image) });
  const [input, output] = [join(folder, 'a.nii'), join(folder, 'mask.nii')];
  const flags = ['--centerline', 'builtin', '--contrast', contrast, '--size', '12mm'];
  expect((await shimdesk('st_mask', 'sct', '-i', input, '-o', output, ...flags)).stderr).toBe('');
  const [ours, theirs] = [centresOf(readMask(output)), centresOf(truth)];
  return sum([...theirs].map(([plane, centre]) => distance(centre, ours.get(plane)))) / theirs.size;
}

withSharedData('the spinal cord', () => {
  for (const [name, labels, contrast] of [
    ['t2', 't2_seg-manual', 't2'],
    ['t2s', 't2s_seg', 't2s'],
    ['t2s_uncropped', 't2s_uncropped_gmseg_manual', 't2s'],
  ]) {
    const volumes = () => [name, labels].map((stem) => sharedVolume(`sct_cord/${stem}.nii.gz`));

    test.for(Object.keys(VARIANTS))(`is found within 1.5 mm in ${name}, %s`, async (variant) => {
      expect(await meanErrorMm(...volumes().map(VARIANTS[variant]), contrast)).toBeLessThan(1.5);
    });

    test.for(['t1', 'auto'])(
      `is found within 1.5 mm in ${name}, inverted and declared as %s`,
      async (declared) => {
        const [image, truth] = volumes();
        const { max } = extent(image.data);
        const inverted = mapVolume(image, (value) => max - value);
        expect(await meanErrorMm(inverted, truth, declared)).toBeLessThan(1.5);
      },
    );
  }

  test.for(['siemens_table_moved/*baseline_e1.nii', 'ge_b0map/ref/*Adv.nii'])(
    'is not claimed in %s',
    (pattern) => {
      expect(detectCord(sharedVolume(pattern), 't2').isConfident).toBe(false);
    },
  );
});
