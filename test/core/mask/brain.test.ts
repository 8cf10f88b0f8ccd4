import { expect, test } from 'vitest';
import { sampleOn } from '../../../core/image/volume.ts';
import { extractBrain } from '../../../core/mask/brain/extract.ts';
import { seededRandom } from '../../../core/random.ts';
import { SIMULATED_LEGS } from '../../../core/simulate/legs.ts';
import { SIMULATED_TORSO } from '../../../core/simulate/torso.ts';
import { obliqueGrid } from '../../support/phantoms.ts';

const radiusOf = ([x, y, z]) => Math.hypot(x / 68, y / 85, z / 58);
const folds = ([x, y, z]) => 1 + 0.07 * (Math.sin(x / 3) + Math.sin(y / 3) + Math.sin(z / 3));

function holdsBrain(signalAt, { noise = 0.02, voxelMm = 4 } = {}) {
  const random = seededRandom(1);
  const grid = obliqueGrid([48, 52, 44], [voxelMm, voxelMm, voxelMm]);
  return extractBrain(sampleOn(grid, (mm) => Math.abs(signalAt(mm) + noise * random.normal()))).isPlausible;
}

test('a folded ellipsoid with no scalp is a brain', () => {
  expect(holdsBrain((mm) => (radiusOf(mm) < 1 ? folds(mm) : 0))).toBe(true);
});

test.for([
  ['a uniform ellipsoid', (mm) => Number(radiusOf(mm) < 1), { noise: 0 }],
  ['a noisy, shaded ellipsoid', (mm) => (radiusOf(mm) < 1 ? 2 ** (mm[1] / 90) : 0), { noise: 0.12 }],
  ['an ellipsoid in a ring of fat', (mm) => (radiusOf(mm) < 0.88 ? 1 : radiusOf(mm) < 1 ? 1.5 : 0)],
  ['a ball full of artefacts', (mm) => (Math.hypot(...mm) < 70 ? folds(mm) : 0)],
  ['a limb with muscles', ([x, y]) => (radiusOf([x, y, 0]) < 0.9 ? folds([x, y, 0]) : 0)],
  ['two legs', (mm) => SIMULATED_LEGS.signalAt(mm), { voxelMm: 6 }],
  ['a torso', (mm) => SIMULATED_TORSO.signalAt(mm), { voxelMm: 8 }],
])('%s is no brain', ([, signalAt, options]) => {
  expect(holdsBrain(signalAt, options)).toBe(false);
});
