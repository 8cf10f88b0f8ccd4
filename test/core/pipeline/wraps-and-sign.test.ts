import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { mapVolume, sampleOn } from '../../../core/image/volume.ts';
import { runShim } from '../../../core/pipeline/run.ts';
import { presetOf } from '../../../core/pipeline/settings/presets.ts';
import { parseSettings } from '../../../core/pipeline/settings/schema.ts';
import { SIMULATED_HEAD } from '../../../core/simulate/head.ts';
import { SIMULATED_LEGS } from '../../../core/simulate/legs.ts';
import { axialGrid } from '../../../core/simulate/scan.ts';
import { readNifti } from '../../../core/io/scans.ts';
import { shimdesk } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { gradientEcho, niftiFiles, plantedHz } from '../../support/nifti-scans.ts';
import { expectClose } from '../../support/numbers.ts';
import {
  HEAD_GRID,
  headScan,
  LEGS_GRID,
  legsScan,
  phaseDifferenceScan,
} from '../../support/wrapped-scans.ts';

const within = (shape) => ({ operations: [{ mode: 'add', shape }] });
const TISSUE = within({ kind: 'threshold' });

async function shimOf(files, fieldMap = {}, mask = TISSUE) {
  const result = await runShim(scratch(files), { fieldMap, mask });
  const told = (wanted) => result.notices.find(({ code }) => code === wanted);
  return { ...result, told, changes: result.shim.changes[0] };
}

async function prepared(files, ...flags) {
  const folder = scratch(files);
  const [phase, magnitude, out] = ['x_phasediff', 'x_magnitude1', 'out'].map((stem) =>
    join(folder, `${stem}.nii`),
  );
  const result = await shimdesk('st_prepare_fieldmap', phase, '--mag', magnitude, '-o', out, ...flags);
  return { ...result, map: () => readNifti(out).volumes[0] };
}

function shimmedAsIs(fieldHz, sidecar, mask, target = mask) {
  const folder = scratch([
    ...niftiFiles('map', fieldHz, { Units: 'Hz', ...sidecar }),
    ...niftiFiles('target', target, {}),
    ...niftiFiles('mask', mask),
  ]);
  const flags = Object.entries({ fmap: 'map.nii', target: 'target.nii', mask: 'mask.nii', output: 'out' });
  return shimdesk(
    ...'st_b0shim dynamic --scanner-coil-order 0,1 --slices volume --strict'.split(' '),
    ...flags.flatMap(([flag, name]) => [`--${flag}`, join(folder, name)]),
  );
}

describe('the wrap of the whole map', () => {
  test.for([
    ['HFS', 0, 0],
    ['HFS', 120, -120],
    ['FFS', 120, 120],
  ])(
    'is settled at the cord, not by the head: %s with the table at %i mm',
    async ([position, tableMm, cordMm]) => {
      const neck = {
        signalAt: ([x, y, z]) => Number(Math.hypot(x, y) < 40 || Math.hypot(x, y, z - cordMm - 130) < 85),
        fieldHzAt: ([, , z]) => 10 + 520 / (1 + Math.exp((80 - z + cordMm) / 16)),
      };
      const grid = axialGrid([20, 20, 40], [9, 9, 6], [0, 0, cordMm + 60]);
      const files = phaseDifferenceScan(neck, grid, 0.00246, {
        PatientPosition: position,
        TablePosition: [0, 0, tableMm],
      });
      const cord = within({ kind: 'box', centreMm: [0, 0, cordMm - 10], sizeMm: [40, 40, 60] });
      const { fieldMap, shim, told } = await shimOf(files, {}, cord);

      expect(fieldMap.statistics.meanHz).toBeGreaterThan(0.75 / 0.00246);
      expect(Math.abs(shim.before.meanHz - 14)).toBeLessThan(3);
      expect(told('wrap-doubtful')).toBeUndefined();
      expectClose(
        (await prepared(files)).map().data,
        fieldMap.measuredHz.data.map((hz) => hz || 0),
        1e-2,
      );
    },
  );

  const farOff = (timesS) => gradientEcho({ timesS, fieldHzAt: (mm) => plantedHz(mm) + 245 });

  test('beyond a quarter of a wrap gives both values of f0, and the other can be taken for this scan alone', async () => {
    const first = await shimOf(farOff());
    expect(first.told('wrap-doubtful').message).toMatch(
      /by −140 Hz as mapped, or else \+260 Hz.*\(--add-wraps 1\)/,
    );

    const addedWraps = [{ count: 1, scanKey: first.fieldMap.scanKey }];
    const second = await shimOf(farOff(), { addedWraps });
    expectClose(second.changes, first.changes.with(0, first.changes[0] + 400), 0.1);
    expect([second.told('wrap-doubtful'), second.told('wraps-added').level]).toEqual([undefined, 'note']);

    expect((await shimOf(gradientEcho(), { addedWraps })).changes[0]).toBeCloseTo(15, 0);
    const preset = presetOf('mine', parseSettings({ fieldMap: { addedWraps } }), first.study);
    expect(preset.settings.fieldMap.addedWraps).toBeUndefined();
  });

  test('is not in doubt where uneven echoes tell it', async () => {
    const { changes, told } = await shimOf(farOff([0.004, 0.0065, 0.0101]));
    expect([Math.round(changes[0]), told('wrap-doubtful')]).toEqual([260, undefined]);
  });
});

describe('two legs', () => {
  const X_ERROR = ([x]) => 0.042577 * 32 * x;

  test('get the X that is due', async () => {
    const { changes, notices } = await shimOf(legsScan(X_ERROR));
    expect(Math.abs(changes[1] - 32)).toBeLessThan(1);
    expect(notices.filter(({ code }) => /wrap|jump/.test(code))).toEqual([]);
  });

  test('that are half a wrap out of step are queried, and the flag in the notice moves one', async () => {
    const files = legsScan((mm) => X_ERROR(mm) + (mm[0] < 0 ? 85 : 0));
    const first = await prepared(files);
    const [, flag] = /region at \(-\d+.*--add-wraps (-1,\S+)\)/.exec(first.stderr);
    const second = await prepared(files, '--add-wraps', flag);

    const [before, after] = [first.map(), second.map()];
    const isMuscle = sampleOn(LEGS_GRID, (mm) => Number(SIMULATED_LEGS.signalAt(mm) === 0.8)).data;
    expectClose(
      after.data.map((hz, voxel) => isMuscle[voxel] * (hz - before.data[voxel])),
      sampleOn(LEGS_GRID, ([x]) => (x < 0 ? -1 / 0.00492 : 0)).data.map((hz, voxel) => isMuscle[voxel] * hz),
      0.01,
    );
    expect(second.stderr).not.toMatch(/may be a whole wrap/);
    expect((await prepared(files, '--add-wraps', '1,0,300,0')).stderr).toMatch(/no tissue within 20 mm/);
    expect((await prepared(files, '--add-wraps', '0.5')).stderr).toMatch(/Give a whole number/);
  });

  test('that another program left a wrap apart stop st_b0shim', async () => {
    const mask = sampleOn(LEGS_GRID, (mm) => Number(SIMULATED_LEGS.signalAt(mm) > 0.5));
    const shim = (stepHz) =>
      shimmedAsIs(
        mapVolume(
          sampleOn(LEGS_GRID, (mm) => X_ERROR(mm) + (mm[0] < 0 ? stepHz : 0)),
          (hz, voxel) => (mask.data[voxel] ? hz : NaN),
        ),
        { EchoTime1: 0.00246, EchoTime2: 0.00738 },
        mask,
      );
    expect((await shim(203)).stderr).toMatch(/STOP: .*separate region/);
    expect((await shim(0)).code).toBe(0);
  });
});

describe('a ready map', () => {
  const grid = axialGrid([30, 30, 16], [5, 5, 8]);
  const ball = sampleOn(grid, (mm) => Number(Math.hypot(...mm) < 62));
  const inBall = (hzAt) => mapVolume(sampleOn(grid, hzAt), (hz, voxel) => (ball.data[voxel] ? hz : NaN));
  const truthHz = inBall((mm) => 3 * plantedHz(mm) - 30);
  const wrappedHz = mapVolume(truthHz, (hz) => hz - 290 * Math.round(hz / 290));
  const filesOf = (fieldHz, sidecar) => [
    ...niftiFiles(
      'x_magnitude',
      mapVolume(ball, (inside, voxel) => inside * (900 + (voxel % 97)) + (voxel % 7)),
      sidecar,
    ),
    ...niftiFiles('x_fieldmap', fieldHz, { Units: 'Hz', ...sidecar }),
  ];

  test("of Philips is unwrapped by its scale's intercept", async () => {
    const { fieldMap, told } = await shimOf(
      filesOf(wrappedHz, { Manufacturer: 'Philips', PhilipsRescaleIntercept: -145 }),
    );
    expectClose(fieldMap.fieldHz.data, truthHz.data, 0.01);
    expect([told('map-has-jumps'), told('ready-map-no-echo-times')]).toEqual([undefined, undefined]);
  });

  test.for([
    ['no echo times', {}],
    ['too short an echo spacing', { EchoTime1: 0.002, EchoTime2: 0.003 }],
  ])('that keeps its wraps for %s is a stop', async ([, sidecar]) => {
    expect((await shimOf(filesOf(wrappedHz, sidecar))).told('map-has-jumps')).toMatchObject({
      level: 'stop',
      message: expect.stringContaining('about 290 Hz'),
    });
  });

  test('takes no added wraps of unknown size', async () => {
    await expect(shimOf(filesOf(truthHz, {}), { addedWraps: [{ count: 1 }] })).rejects.toThrow(
      /--echo-times/,
    );
  });

  test.for([
    ['wraps', wrappedHz, ball, true],
    ['one slice a wrap off', inBall((mm) => plantedHz(mm) + (mm[2] === 12 ? 400 : 0)), ball, true],
    ['wraps outside the mask', wrappedHz, sampleOn(grid, (mm) => Number(Math.hypot(...mm) < 25)), false],
    ['a steep field', inBall(([x]) => 30 * x), ball, false],
  ])('with %s is stopped by st_b0shim only for jumps in the mask', async ([, fieldHz, mask, hasJumps]) => {
    const { stderr } = await shimmedAsIs(fieldHz, {}, mask);
    expect(/STOP: .*jumps.*st_unwrap/.test(stderr)).toBe(hasJumps);
  });
});

describe('the sign', () => {
  test('of an inverted head is a stop, whatever the mask, and inverting mends it', async () => {
    const files = headScan(-1);
    const voxel = within({ kind: 'sphere', centreMm: [0, 0, 20], radiusMm: 20 });
    expect((await shimOf(files, {}, voxel)).told('map-inverted').level).toBe('stop');
    expect((await shimOf(files, { invertSign: true }, voxel)).told('map-inverted')).toBeUndefined();
    expect((await prepared(files)).stderr).toMatch(/STOP: .*looks inverted.*--invert-sign/);
  });

  test('of an inverted ready map stops st_b0shim', async () => {
    const head = sampleOn(HEAD_GRID, SIMULATED_HEAD.signalAt);
    const fieldHz = sampleOn(HEAD_GRID, (mm) => -SIMULATED_HEAD.fieldHzAt(mm));
    const { stderr } = await shimmedAsIs(
      fieldHz,
      {},
      mapVolume(head, (signal) => Number(signal > 0.65)),
      head,
    );
    expect(stderr).toMatch(/STOP: .*looks inverted/);
  });

  test.for([
    ['a slab of a head', () => headScan(-1, axialGrid([44, 52, 14], [4, 4, 4], [0, 0, 20]))],
    [
      'a phantom that leans negative',
      () =>
        phaseDifferenceScan(
          {
            signalAt: (mm) => Number(Math.hypot(...mm) < 70),
            fieldHzAt: ([x, y, z]) => -150 * Math.exp(-Math.hypot(x, y - 20, z - 20) / 15),
          },
          HEAD_GRID,
        ),
    ],
  ])('of %s is not judged', async ([, scan]) => {
    expect((await prepared(scan())).stderr).toBe('');
  });
});
