import { expect, test } from 'vitest';
import { signalMasks } from '../../../../core/fieldmap/fieldmap.ts';
import { mapVolume, positionMm, sampleOn, voxelsOf } from '../../../../core/image/volume.ts';
import { seededRandom } from '../../../../core/random.ts';
import { niftiFiles, plantedHz } from '../../../support/nifti-scans.ts';
import { errorHz, filesOf, GRID, inEllipsoid, mapped, OBJECT, received } from '../../../support/received.ts';

const near = (mm, centre, radiusMm) => Math.hypot(...mm.map((part, axis) => part - centre[axis])) < radiusMm;
const shaded = ([x]) => 40 + 2000 * Math.exp((x - 75) / 18);
const changed = (echoes, part, change) =>
  echoes.map((echo) => ({ ...echo, [part]: mapVolume(echo[part], change) }));
const blanked = (echoes, part) =>
  changed(echoes, part, (value, voxel) => (inEllipsoid(positionMm(GRID, voxel)) ? value : 0));

function withNoiseOfOtherChannels(echoes, count) {
  const random = seededRandom(5);
  return changed(echoes, 'magnitude', (value) =>
    Math.hypot(value, ...Array.from({ length: 2 * count }, () => random.normal())),
  );
}

test.for([
  ['one bright voxel', () => received({ snrAt: (mm) => (near(mm, [2.5, 2.5, 3.5], 1) ? 4000 : 40) })],
  ['a bright vial', () => received({ snrAt: (mm) => (near(mm, [30, 0, 0], 28) ? 2000 : 40) })],
  ['a surface coil', () => received({ snrAt: shaded })],
  [
    'a surface coil and blanked air',
    () => blanked(blanked(received({ snrAt: shaded }), 'phase'), 'magnitude'),
  ],
  ['a surface coil and an SNR of 12 far from it', () => received({ snrAt: (mm) => shaded(mm) - 28 })],
  ['an SNR of 15', () => received({ snrAt: () => 15 })],
  [
    'an SNR of 20, and phase that is blanked in the air',
    () => blanked(received({ snrAt: () => 20 }), 'phase'),
  ],
  ['the air of a sum of squares', () => withNoiseOfOtherChannels(received({ snrAt: () => 20 }), 15)],
  [
    'noise that normalising has made uneven',
    () => received({ snrAt: ([x]) => 30 * 2 ** (x / 75), gainAt: ([x]) => 2 ** (-x / 75) }),
  ],
])('the map and the default mask are the whole object and no air, with %s', async ([, scan]) => {
  const map = await mapped(filesOf(scan()));

  expect(errorHz(map)).toBeLessThan(7);
  expect(map.measuredVoxels - OBJECT.length).toBeLessThan(5);
  expect(Math.abs(map.maskVoxels() - OBJECT.length)).toBeLessThan(5);
  expect(map.codes).toContain('threshold-from-noise');
  expect(map.codes).not.toContain('object-partly-unmeasured');
});

test('an ordinary scan keeps the plain threshold, and its ghost is not mapped', async () => {
  const echoes = received({ snrAt: () => 1000, outsideAt: ([x]) => (Math.abs(x) < 75 ? 25 : 0) });

  const map = await mapped(filesOf(echoes));

  expect(map.measuredVoxels).toBe(OBJECT.length);
  expect(map.tissue).toBeUndefined();
  expect(map.codes).not.toContain('threshold-from-noise');
});

test('a threshold that is given keeps its meaning, and what it loses is counted against the whole object', async () => {
  const echoes = received({ snrAt: shaded });
  const kept = voxelsOf(signalMasks([echoes[0].magnitude], 0.05)[0]).length;

  const map = await mapped(filesOf(echoes), { threshold: 0.05 });

  expect(map.measuredVoxels).toBe(kept);
  expect(map.notices.find(({ code }) => code === 'object-partly-unmeasured').message).toContain(
    `(${OBJECT.length - kept} of ${OBJECT.length} voxels). Most of that lies below the signal threshold that was given.`,
  );
});

test('the part of an object that fades into the noise is counted as lost', async () => {
  const map = await mapped(filesOf(received({ snrAt: ([x]) => 2.5 + 300 * Math.exp((x - 75) / 16) })));

  const { message } = map.notices.find(({ code }) => code === 'object-partly-unmeasured');
  const whole = Number(/of (\d+) voxels/.exec(message)[1]);
  expect(map.measuredVoxels).toBeLessThan(0.7 * OBJECT.length);
  // The faint part's rim has too much air around it to be seen.
  expect(whole / OBJECT.length).toBeGreaterThan(0.85);
  expect(whole).toBeLessThanOrEqual(OBJECT.length);
});

test.for(['zero', 'noise'])(
  'a ready map without a magnitude is measured in the object, with %s in the air',
  async (air) => {
    const random = seededRandom(3);
    const fieldHz = sampleOn(GRID, (mm) =>
      inEllipsoid(mm) ? plantedHz(mm) + random.normal() : air === 'zero' ? 0 : 400 * (random.uniform() - 0.5),
    );

    const map = await mapped(niftiFiles('b0_fieldmap', fieldHz, { Units: 'Hz' }));

    expect(OBJECT.filter((voxel) => Number.isNaN(map.fieldHz.data[voxel])).length).toBeLessThan(
      0.02 * OBJECT.length,
    );
    expect(map.measuredVoxels / OBJECT.length).toBeCloseTo(1, 1);
  },
);
