import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gaussianFilter } from '../../core/image/filter.ts';
import { resample, resampleMask } from '../../core/image/resample.ts';
import { mapVolume, positionMm, voxelVolumeMl } from '../../core/image/volume.ts';
import { readMask } from '../../core/io/scans.ts';
import { sum } from '../../core/lists.ts';
import { extractBrain } from '../../core/mask/brain/extract.ts';
import { shimdesk } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { dice, meanOf, pointsIn, sharedFile, sharedVolume } from '../support/masks.ts';
import { withSharedData } from '../support/needs.ts';
import { obliqueGrid } from '../support/phantoms.ts';

const shaded = (gainAt) => (head, brain) => [
  mapVolume(head, (value, voxel) => value * gainAt(positionMm(head, voxel))),
  brain,
];
const coarse = (grid) => (head, brain) => [
  resample(gaussianFilter(head, [0.9, 0.9, 0.9]), grid, 'linear'),
  resampleMask(brain, grid),
];
const VARIANTS = {
  'as it is': (head, brain) => [head, brain],
  'at 3 mm': coarse(obliqueGrid([62, 74, 62], [3, 3, 3], [0, 0, 0], [0, -17, 19])),
  'at 3 mm in mirrored sagittal slices': coarse(
    obliqueGrid([62, 74, 62], [3, -3, 3], [0, 1.571, 0], [0, -17, 19]),
  ),
  'tilted by 20°': (...volumes) =>
    volumes.map((volume) => ({ ...volume, ...obliqueGrid(volume.shape, [1, 1, 1], [0.349, 0, 0]) })),
  'three times as bright in front': shaded(([, y]) => 1 + (y + 125) / 108),
  'three times as bright at the top': shaded(([, , z]) => 3 ** (z / 180)),
  'three times as bright at the scalp': shaded(
    ([x, y, z]) => 1 + 2 * Math.min(1, (x ** 2 + (y + 17) ** 2 + (z - 10) ** 2) / 90 ** 2),
  ),
};

withSharedData('brain extraction', () => {
  test.for(Object.keys(VARIANTS))('Dice is 0.95 or more on a T1 head %s', (name) => {
    const [head, brain] = VARIANTS[name](
      sharedVolume('head_t1/ch2.nii.gz'),
      mapVolume(sharedVolume('head_t1/ch2bet.nii.gz'), (value) => Number(value > 0)),
    );
    const { mask, isPlausible } = extractBrain(head);
    expect(dice(mask, brain)).toBeGreaterThanOrEqual(0.95);
    expect(isPlausible).toBe(true);
  });

  test.for([
    ['ge_b0map/ref/*Adv.nii', 900],
    ['philips_dual_echo/ref/*e1.nii.gz', 900],
    ['siemens_xa30_enhanced/ref/8*e1.nii', 900],
    ['ds_b0/sub-fieldmap/fmap/sub-1_acq-gre_magnitude1.nii.gz', 500],
    ['siemens_xa30_enhanced/ref/5*.nii', 900],
  ])('%s holds a brain of a human size', ([pattern, leastMl]) => {
    const { mask, isPlausible } = extractBrain(sharedVolume(pattern));
    expect(isPlausible).toBe(true);
    expect(sum(mask.data) * voxelVolumeMl(mask)).toSatisfy((ml) => ml > leastMl && ml < 1900);
  });

  test.for([
    'siemens_table_moved/*baseline_e1.nii',
    'siemens_ve11_fieldmap/ref/*e1.nii',
    'philips_b0map/ref/*e1.nii',
    'sct_cord/t2s_uncropped.nii.gz',
    'ds_b0/sub-realtime/fmap/*magnitude1.nii.gz',
  ])('%s, a phantom or a neck, holds none', (pattern) => {
    expect(extractBrain(sharedVolume(pattern)).isPlausible).toBe(false);
  });

  test('st_mask bet: a smaller -f gives a larger brain, and a positive -g moves it down', async () => {
    const pointsWith = async (...flags) => {
      const out = join(scratch(), 'brain.nii');
      await shimdesk(
        'st_mask',
        'bet',
        '-i',
        sharedFile('philips_dual_echo/ref/*e1.nii.gz'),
        '-o',
        out,
        ...flags,
      );
      return pointsIn(readMask(out));
    };
    const usual = await pointsWith();
    expect((await pointsWith('-f', 0.3)).length).toBeGreaterThan(1.02 * usual.length);
    expect((await pointsWith('-f', 0.7)).length).toBeLessThan(0.98 * usual.length);
    expect(meanOf(await pointsWith('-g', 0.3))[2]).toBeLessThan(meanOf(usual)[2] - 0.3);
  });
});
