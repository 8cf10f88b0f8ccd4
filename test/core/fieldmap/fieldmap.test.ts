import fc from 'fast-check';
import { test } from 'vitest';
import { computeFieldMaps } from '../../../core/fieldmap/fieldmap.ts';
import { wrap } from '../../../core/fieldmap/phase.ts';
import { BUILT_IN_UNWRAPPERS, unwrapPhase } from '../../../core/fieldmap/unwrappers.ts';
import { mapVolume, maskWhere, sampleOn } from '../../../core/image/volume.ts';
import { seededRandom } from '../../../core/random.ts';
import { expectClose } from '../../support/numbers.ts';
import { obliqueGrid } from '../../support/phantoms.ts';

const TURN = 2 * Math.PI;
const side = fc.integer({ min: 1, max: 9 });
const grids = fc.tuple(side, side, side).map((shape) => obliqueGrid(shape, [1, 1, 1]));

test('unwrapping adds only whole turns, and leaves voxels outside the mask unmeasured', async () => {
  await fc.assert(
    fc.asyncProperty(grids, fc.nat(), async (grid, seed) => {
      const random = seededRandom(seed);
      const wrapped = sampleOn(grid, () => TURN * (random.uniform() - 0.5));
      const mask = maskWhere(wrapped, () => random.uniform() < 0.7);
      const { data } = await unwrapPhase({
        phaseRad: wrapped,
        magnitude: sampleOn(grid, random.uniform),
        mask,
      });
      const leftOver = data.map((rad, voxel) => wrap(rad - wrapped.data[voxel]));
      expectClose(
        leftOver,
        Array.from(mask.data, (inside) => (inside ? 0 : NaN)),
        1e-5,
      );
    }),
  );
});

test('any plane wave under half a turn per voxel comes back exactly', async () => {
  const slope = fc.double({ min: -3, max: 3, noNaN: true });
  await fc.assert(
    fc.asyncProperty(grids, slope, slope, slope, async (grid, a, b, c) => {
      const truth = sampleOn(grid, ([x, y, z]) => 1 + a * x + b * y + c * z);
      const ones = sampleOn(grid, () => 1);
      expectClose(
        (
          await unwrapPhase({
            phaseRad: mapVolume(truth, wrap),
            magnitude: ones,
            mask: maskWhere(ones, Boolean),
          })
        ).data,
        truth.data,
        1e-4,
      );
    }),
  );
});

test.for(Object.entries(BUILT_IN_UNWRAPPERS))(
  '%s goes round a wall of noise, and not through it',
  async ([, unwrapper]) => {
    const grid = obliqueGrid([41, 41, 1], [1, 1, 1]);
    const random = seededRandom(5);
    const isWall = sampleOn(grid, ([x, y]) => Number(Math.abs(x) < 4 && y < 14)).data;
    const truth = sampleOn(grid, ([x]) => 1.2 * x);
    const wrapped = mapVolume(truth, (rad, voxel) => wrap(isWall[voxel] ? TURN * random.uniform() : rad));
    const ones = sampleOn(grid, () => 1);
    const { data } = await unwrapPhase(
      { phaseRad: wrapped, magnitude: ones, mask: maskWhere(ones, Boolean) },
      { unwrapper },
    );
    const clean = (_, voxel) => !isWall[voxel];
    expectClose(data.filter(clean), truth.data.filter(clean), 1e-4);
  },
);

const grid = obliqueGrid([24, 10, 4], [2, 2, 2]);
const magnitude = sampleOn(grid, ([, y]) => (y < 6 ? 100 : 1));
const truthHz = sampleOn(grid, ([x, y]) => (y < 6 ? 30 + 25 * x : NaN));
const phaseAt = (timeS, offsetRad = 0, fieldHz = truthHz) =>
  mapVolume(fieldHz, (hz, voxel) => wrap(offsetRad * Math.sin(voxel) + TURN * (hz || 0) * timeS));

test('phase that grows with time is a positive field, and dark voxels are unmeasured, not 0 Hz', async () => {
  const [map] = await computeFieldMaps([
    { kind: 'phaseDifference', phaseRad: phaseAt(0.0025), magnitude, deltaTeS: 0.0025 },
  ]);
  expectClose(map.fieldHz.data, truthHz.data, 1e-3);
});

test.for([[[0.002, 0.005]], [[0.002, 0.004, 0.011, 0.025]]])(
  'echoes at %j s give the field, whatever the receive phase',
  async ([timesS]) => {
    const echoes = timesS.map((timeS) => ({ timeS, magnitude, phaseRad: phaseAt(timeS, 3) }));
    expectClose(
      (await computeFieldMaps([{ kind: 'multiEcho', echoes }]))[0].fieldHz.data,
      truthHz.data,
      1e-3,
    );
  },
);

test('a field that drifts past half a wrap does not jump between frames', async () => {
  const frames = [0, 120, 240, 360].map((driftHz) => mapVolume(truthHz, (hz) => hz + driftHz));
  const maps = await computeFieldMaps(
    frames.map((frame) => ({
      kind: 'phaseDifference',
      phaseRad: phaseAt(0.0025, 0, frame),
      magnitude,
      deltaTeS: 0.0025,
    })),
  );
  expectClose(
    maps.map(({ fieldHz }) => fieldHz.data),
    frames.map(({ data }) => data),
    1e-3,
  );
});

test.for([
  ['across a narrow gap continues the field', ([x]) => (x > 12 && x < 16 ? NaN : 14 * x)],
  ['far away is centred by itself', ([x]) => (x < 2 ? -150 : x > 18 ? 150 : NaN)],
  ['close by, of another substance, is centred by itself', ([x]) => (x < 2 ? -150 : x > 6 ? 150 : NaN)],
])('a separate region %s', async ([, fieldAt]) => {
  const fieldHz = sampleOn(grid, fieldAt);
  const source = {
    kind: 'phaseDifference',
    phaseRad: phaseAt(0.0025, 0, fieldHz),
    magnitude: mapVolume(fieldHz, (hz) => Number(!Number.isNaN(hz))),
    deltaTeS: 0.0025,
  };
  expectClose((await computeFieldMaps([source]))[0].fieldHz.data, fieldHz.data, 1e-3);
});
