import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { agreement, degraded } from '../../build/cord/measures.ts';
import sources from '../../build/cord/sources.json' with { type: 'json' };
import { encodeNifti } from '../../core/formats/nifti-write.ts';
import { affineFrom, distance } from '../../core/image/affine.ts';
import { anatomicalAxes } from '../../core/image/regrid.ts';
import { extent } from '../../core/image/statistics.ts';
import { indicesOf, mapVolume, positionMm, sampleOnIndices, voxelsOf } from '../../core/image/volume.ts';
import { readMask } from '../../core/io/scans.ts';
import { groupBy, sum } from '../../core/lists.ts';
import { detectCord } from '../../core/mask/cord/detect.ts';
import { findCord } from '../../core/pipeline/mask/shapes.ts';
import { shimdesk } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { meanOf, sharedFile, sharedVolume } from '../support/masks.ts';
import { withSharedData } from '../support/needs.ts';
import { expectClose } from '../support/numbers.ts';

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

  test.for(sources.cords.map(({ image, label }) => [image, join(dirname(image), label)]))(
    'is followed to within 1.5 mm in %s, and in a poor copy of it',
    (paths) => {
      const [image, label] = paths.map(sharedVolume);
      for (const copy of [image, degraded(image, label)]) {
        const { centreline, notices } = findCord(copy, 'it');
        const { errorMm, covered } = agreement(centreline, label);
        expect(errorMm).toBeLessThan(1.5);
        expect(covered).toBeGreaterThan(0.95);
        expect(notices).toEqual([]);
      }
    },
  );

  test('lies at the same places in any storage order', () => {
    const image = sharedVolume('labelled_anatomy/cord_sct_2014/errsm22_b0.nii.gz');
    const [own, other] = [image, VARIANTS['in another storage order'](image)].map(
      (one) => detectCord(one).centreline,
    );
    expect(own.length).toBeGreaterThan(10);
    expectClose(other.flat(), own.flat(), 1e-3);
  });

  test('ends at the brain with no notice, and anywhere else with a check', () => {
    expect(findCord(sharedVolume('siemens_xa30_enhanced/ref/5_anat*.nii'), 'it').notices).toEqual([]);
    const neck = sharedVolume('labelled_anatomy/cord_sct_2014/errsm22_t2.nii.gz');
    const lowestMm = Math.min(...detectCord(neck).centreline.map((point) => point[2]));
    const faded = mapVolume(neck, (value, voxel) => (positionMm(neck, voxel)[2] < lowestMm + 50 ? 0 : value));
    expect(findCord(faded, 'it').notices).toMatchObject([
      {
        code: 'cord-ends-early',
        level: 'check',
        message: expect.stringMatching(/[45]\d mm before the bottom/),
      },
    ]);
  });

  test('is a stop where little of it shows', () => {
    expect(findCord(sharedVolume('philips_dual_echo/ref/*_e1.nii.gz'), 'it').notices).toMatchObject([
      { code: 'cord-doubtful', level: 'stop' },
    ]);
  });

  test.for([
    ...sources.phantoms.map(({ image }) => image),
    'ge_b0map/ref/*Adv.nii',
    // These were not trained on.
    'ds_b0/sub-realtime/anat/*_e1.nii.gz',
    'ds_b0/sub-realtime/fmap/*magnitude1.nii.gz',
    'ds_b0/sub-fieldmap/fmap/sub-fieldmap_magnitude1.nii.gz',
    'ds_b0/sub-fieldmap/fmap/sub-1_acq-gre_magnitude1.nii.gz',
    'labelled_anatomy/brain_epi/epi_coronal.nii',
  ])('is not found in %s, and no mask is written', async (pattern) => {
    const output = join(scratch(), 'mask.nii');
    const { stderr } = await shimdesk('st_mask', 'sct', '-i', sharedFile(pattern), '-o', output);
    expect(stderr).toContain('No spinal cord was found');
    expect(existsSync(output)).toBe(false);
  });
});
