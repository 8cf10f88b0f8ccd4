import { describe, expect, test } from 'vitest';
import { computeFieldMaps } from '../../../core/fieldmap/fieldmap.ts';
import { finiteMask, mapVolume, sampleOn } from '../../../core/image/volume.ts';
import { groupBy, range } from '../../../core/lists.ts';
import { checkWrapChoices } from '../../../core/pipeline/field-map/wrap-checks.ts';
import { LEG_OFFSET_MM, SIMULATED_LEGS } from '../../../core/simulate/legs.ts';
import { acquireEchoes, axialGrid } from '../../../core/simulate/scan.ts';
import { SIDECAR } from '../../support/phantoms.ts';

const GRID = axialGrid([48, 20, 5], [6.5, 6.5, 24]);
const ERRORS = range(11).map((n) => -70 + 14 * n);

/** By how many wraps the muscle of the map is off, but for a voxel or two at its rim in the noise, and what is said of it. */
async function mapped(subject, deltaTeS, { snr = 60, grid = GRID } = {}) {
  const echoTimesS = [0.00246, 0.00246 + deltaTeS];
  const echoes = acquireEchoes(subject, { grid, echoTimesS, snr, seed: 3 });
  const [map] = await computeFieldMaps([{ kind: 'multiEcho', echoes }], { isocentreMm: [0, 0, 0] });
  const truthHz = sampleOn(grid, (mm) => (subject.signalAt(mm) === 0.8 ? subject.fieldHzAt(mm) : NaN));
  const wraps = mapVolume(truthHz, (hz, voxel) => Math.round((map.fieldHz.data[voxel] - hz) * deltaTeS) + 0);
  const sidecar = { ...SIDECAR, EchoTime1: echoTimesS[0], EchoTime2: echoTimesS[1] };
  return {
    offBy: [...groupBy(wraps.data.filter(Number.isFinite), Number)].flatMap(([count, { length }]) =>
      length > 2 ? count : [],
    ),
    notices: checkWrapChoices(
      { ...map, name: 'legs', sidecar, magnitude: echoes[0].magnitude },
      finiteMask(truthHz),
    ),
  };
}

const legsWith = (microteslaPerM, tunedMm = 0, shiftMm = 0) => ({
  signalAt: ([x, y, z]) => SIMULATED_LEGS.signalAt([x - shiftMm, y, z]),
  fieldHzAt: ([x, y, z]) =>
    SIMULATED_LEGS.fieldHzAt([x - shiftMm, y, z]) + 0.042577 * microteslaPerM * (x - tunedMm),
});

describe.for([0.00246, 0.00492])('two legs at an echo spacing of %f s', (deltaTeS) => {
  test('are right for X errors from -70 to 70 µT/m', async () => {
    for (const error of ERRORS)
      expect((await mapped(legsWith(error), deltaTeS)).offBy, `${error}`).toEqual([0]);
  });

  test('stay in step with f0 tuned on one, and f0 is right or else among the candidates', async () => {
    for (const error of ERRORS) {
      const { offBy, notices } = await mapped(legsWith(error, LEG_OFFSET_MM), deltaTeS);
      expect(offBy, `${error}`).toHaveLength(1);
      if (offBy[0] === 0) continue;
      const candidatesHz = /is (.*?);/
        .exec(notices[0].message)[1]
        .replaceAll('−', '-')
        .match(/[+-]\d+/g);
      const trueHz = -0.042577 * error * LEG_OFFSET_MM;
      expect(Math.min(...candidatesHz.map((hz) => Math.abs(hz - trueHz))), `${error}`).toBeLessThan(25);
    }
  });

  test.for([
    ['where noise above the threshold joins them', 0, { snr: 15 }],
    ['off centre', 15, {}],
    ['in one slice', 0, { grid: axialGrid([48, 20, 1], [6.5, 6.5, 8]) }],
  ])('are right %s', async ([, shiftMm, options]) => {
    for (const error of [-70, -32, 20, 45])
      expect((await mapped(legsWith(error, 0, shiftMm), deltaTeS, options)).offBy, `${error}`).toEqual([0]);
  });
});

test('well-shimmed legs raise no doubt', async () => {
  expect((await mapped(legsWith(5), 0.00492)).notices).toEqual([]);
});
