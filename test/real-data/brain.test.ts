import { join } from 'node:path';
import { expect, test } from 'vitest';
import { distance } from '../../core/image/affine.ts';
import { gaussianFilter } from '../../core/image/filter.ts';
import { upright } from '../../core/image/regrid.ts';
import { resample, resampleMask } from '../../core/image/resample.ts';
import { mapVolume, maskWhere, positionMm, voxelVolumeMl } from '../../core/image/volume.ts';
import { readMask } from '../../core/io/scans.ts';
import { sum } from '../../core/lists.ts';
import { extractBrain } from '../../core/mask/brain/extract.ts';
import { shimdesk } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { dice, meanOf, pointsIn, sharedFile, sharedVolume } from '../support/masks.ts';
import { sampleOf, withSharedData } from '../support/needs.ts';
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

/** A third as bright within 32 mm of the middle of a temporal lobe. */
function withDarkLobe(head, brain) {
  const [x, y, z] = meanOf(pointsIn(brain).filter((_, entry) => entry % 50 === 0));
  const fromLobeMm = (voxel) => distance(positionMm(head, voxel), [x - 50, y + 10, z - 30]);
  return {
    dark: mapVolume(
      head,
      (value, voxel) => value * (1 - 2 / 3 / (1 + Math.exp((fromLobeMm(voxel) - 32) / 4))),
    ),
    lobe: maskWhere(brain, (inside, voxel) => inside > 0 && fromLobeMm(voxel) < 32),
  };
}

const millilitres = (mask) => sum(mask.data) * voxelVolumeMl(mask);
const shareKept = (part, mask) => sum(part.data.filter((_, voxel) => mask.data[voxel])) / sum(part.data);

/** At about 2 mm, which is what the extraction works on. */
function labelled(image, label, least) {
  const head = sharedVolume(image);
  const brain = resample(
    mapVolume(sharedVolume(label), (value) => Number(value >= least)),
    head,
    'nearest',
  );
  return [upright(head, [2, 2, 2]), mapVolume(upright(brain, [2, 2, 2]), (share) => Number(share >= 0.5))];
}
const LABELLED = {
  T1: () => labelled('head_t1/ch2.nii.gz', 'head_t1/ch2bet.nii.gz', 1),
  T2: () =>
    labelled(
      'labelled_anatomy/brain_torchio/t2.nii.gz',
      'labelled_anatomy/brain_torchio/t1_seg_gif.nii.gz',
      4,
    ),
};

withSharedData('brain extraction', () => {
  test.for(sampleOf(Object.keys(VARIANTS)))('Dice is 0.95 or more on a T1 head %s', (name) => {
    const [head, brain] = VARIANTS[name](
      sharedVolume('head_t1/ch2.nii.gz'),
      mapVolume(sharedVolume('head_t1/ch2bet.nii.gz'), (value) => Number(value > 0)),
    );
    const { mask, isPlausible } = extractBrain(head);
    expect(dice(mask, brain)).toBeGreaterThanOrEqual(0.95);
    expect(isPlausible).toBe(true);
  });

  test.for(Object.keys(LABELLED))(
    'the %s head keeps a dark temporal lobe, and is a brain when stripped',
    (name) => {
      const [head, brain] = LABELLED[name]();
      const { dark, lobe } = withDarkLobe(head, brain);
      const { mask } = extractBrain(dark);
      expect(dice(mask, brain)).toBeGreaterThan(0.965);
      expect(shareKept(lobe, mask)).toBeGreaterThan(0.9);

      const stripped = extractBrain(mapVolume(head, (value, voxel) => value * brain.data[voxel]));
      expect(stripped.isPlausible).toBe(true);
      expect(dice(stripped.mask, brain)).toBeGreaterThan(0.96);
    },
  );

  test("a field map's magnitude keeps a dark temporal lobe, and is a brain when stripped", () => {
    const head = sharedVolume('philips_dual_echo/ref/*e1.nii.gz');
    const { mask } = extractBrain(head);
    const { dark, lobe } = withDarkLobe(head, mask);
    expect(shareKept(lobe, extractBrain(dark).mask)).toBeGreaterThan(0.8);
    expect(extractBrain(mapVolume(head, (value, voxel) => value * mask.data[voxel])).isPlausible).toBe(true);
  });

  test.for([
    ['labelled_anatomy/brain_epi/epi_axial.nii', 1200],
    ['labelled_anatomy/brain_epi/epi_coronal.nii', 500],
    ['nifti_variants/example4d.nii.gz', 800],
    // Its fluid is as bright as fat, and a surface that stopped there would hold 1,100 mL.
    ['ge_shim_step/6_*.nii.gz', 1600],
    ['ge_b0map/ref/*Adv.nii', 900],
    ['philips_dual_echo/ref/*e1.nii.gz', 900],
    ['siemens_xa30_enhanced/ref/8*e1.nii', 900],
    ['ds_b0/sub-fieldmap/fmap/sub-1_acq-gre_magnitude1.nii.gz', 500],
    ['siemens_xa30_enhanced/ref/5*.nii', 900],
  ])('%s holds a brain of a human size', ([pattern, leastMl]) => {
    const { mask, isPlausible } = extractBrain(sharedVolume(pattern));
    expect(isPlausible).toBe(true);
    expect(millilitres(mask)).toSatisfy((ml) => ml > leastMl && ml < 1900);
  });

  test.for([
    'siemens_table_moved/*baseline_e1.nii',
    'siemens_ve11_fieldmap/ref/*e1.nii',
    'philips_b0map/ref/*e1.nii',
    'siemens_xa60_7t/ref/*sms1.nii',
    'ds_b0/sub-realtime/anat/*e3.nii.gz',
    'labelled_anatomy/cord_gm_challenge/9669_t2s.nii.gz',
    'labelled_anatomy/cord_sct_2014/errsm23_t1_4mm.nii.gz',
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
