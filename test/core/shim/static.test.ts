import { expect, test } from 'vitest';
import { customCoil } from '../../../core/coils/custom.ts';
import { mapVolume, sampleOn } from '../../../core/image/volume.ts';
import { shimScans } from '../../../core/pipeline/shim/static.ts';
import { expectClose } from '../../support/numbers.ts';
import { obliqueGrid, SHIM_ERROR, SIDECAR, siemensFieldHz } from '../../support/phantoms.ts';

const GRID = obliqueGrid([9, 9, 8], [10, 10, 10]);
const shim = (fieldHz, request, sidecar = SIDECAR) =>
  shimScans({ fieldMap: { name: 'map', sidecar, fieldHz }, orders: [], ...request });
const coilOf = (
  name,
  fields,
  constraints = {},
  grid = obliqueGrid([24, 24, 24], [8, 8, 8], [0.3, 0.2, 0.1]),
) =>
  customCoil(
    { volumes: fields.map((field) => sampleOn(grid, field)) },
    { source: `${name}.json`, name, limits: { coil: fields.map(() => [-5, 5]) }, inUse: {}, ...constraints },
  );

test('an unmeasured voxel is not fitted as 0 Hz', () => {
  const { changes, warnings } = shim(
    sampleOn(GRID, ([x]) => (x > 0 ? 50 : NaN)),
    { orders: [0] },
  );
  expect(changes).toEqual([[50]]);
  expect(warnings.join()).toContain('or not reliably, in 360 voxels');
});

test.for([
  ['mse', 20],
  ['rmse', 20],
  ['std', 20],
  ['mae', 10],
])('with the frequency alone, %s finds the centre that it stands for', ([criterion, expectedHz]) => {
  const field = sampleOn(GRID, ([x]) => (x > 35 ? 100 : 10));
  expectClose(shim(field, { orders: [0], criterion }).changes, expectedHz, 1e-3);
});

test('a soft mask weighs each voxel once, not squared', () => {
  const mask = sampleOn(GRID, ([, , z]) => (z > 0 ? 1 : 0.25));
  expectClose(
    shim(
      sampleOn(GRID, ([, , z]) => (z > 0 ? 100 : 0)),
      { orders: [0], mask },
    ).changes,
    80,
    1e-6,
  );
});

test('the penalty is λ·c²/b beside a cost of 1 for no shim', () => {
  // (1 + c/2)² + 0.5·c²/5 is least at c = −1/(0.5 + 0.2).
  const request = { customCoils: [coilOf('a', [() => 10])], regularisation: 0.5 };
  expectClose(
    shim(
      sampleOn(GRID, () => 20),
      request,
    ).changes,
    -1 / 0.7,
    1e-5,
  );
});

test('coils on grids of their own come first, and each keeps its own total, of what is really flowing', () => {
  const customCoils = [
    coilOf('a', [([x]) => x, ([, y]) => y], { totalLimit: 3, inUse: { coil: [1, 0] } }),
    coilOf('b', [([, , z]) => z], {}, obliqueGrid([20, 21, 22], [-9, 9, 9], [1, 0, 0])),
  ];
  const { changes } = shim(
    sampleOn(GRID, ([x, y, z]) => 7 - 2 * x + 2 * y + 4 * z),
    { customCoils, orders: [0] },
  );
  // Unlimited, the first coil would carry 3 and −2; its total takes 1 from each.
  expectClose(changes, [1, -1, -4, 7], 1e-3);
});

test('a channel that is switched off keeps its value, which the others allow for', () => {
  const customCoils = [coilOf('a', [([x]) => x + 1, ([x]) => x + 1])];
  const offChannels = { indices: [0], changes: Array(8).fill([0.5]) };
  expectClose(
    shim(
      sampleOn(GRID, ([x]) => 2 * (x + 1)),
      { customCoils, offChannels },
    ).changes,
    [0.5, -2.5],
    1e-4,
  );
});

test('a region that leaves the mapped volume of a coil is reported, and one wholly outside it refused', () => {
  const coilAt = (zMm) =>
    coilOf('a', [() => 1], {}, obliqueGrid([12, 12, 4], [10, 10, 10], [0, 0, 0], [0, 0, zMm]));
  const field = sampleOn(GRID, () => 1);
  expect(shim(field, { customCoils: [coilAt(20)] }).warnings.join()).toContain(
    '50.0 % of the mask lies outside',
  );
  expect(() => shim(field, { customCoils: [coilAt(200)] })).toThrow(
    'wholly outside the volume in which a was mapped',
  );
});

test('a joint shim finds the one second order behind slices that each have a frequency of their own', () => {
  const target = { name: 'epi', sidecar: SIDECAR, grid: GRID, axes: { slice: 2 } };
  // Slices 0, 2, 4 and 6 only, so that no fit reaches into a neighbour.
  const mask = sampleOn(GRID, ([, , z]) => Number((z + 35) % 20 === 0));
  const error = SHIM_ERROR.with(4, 0).with(5, 0).with(6, 0);
  const field = sampleOn(GRID, (mm) => siemensFieldHz(error, mm) + 30 * Math.sin(mm[2]));
  const { changes, after, warnings } = shim(field, {
    target,
    mask,
    orders: [0, 1, 2],
    staticOrders: [2],
    slices: 'ascending',
  });
  expectClose(
    changes.map((row) => row.slice(7)),
    Array(8).fill([130, -260]),
    1e-3,
  );
  expect(after.rmseHz).toBeLessThan(1e-4);
  expect(warnings.join()).toContain('slices 1, 3, 5 and 7');
});

test("signal loss follows the target's slice normal, not the field map's third axis", () => {
  const field = sampleOn(GRID, ([x]) => 2 * x);
  const lossFor = (anglesRad) => {
    const sidecar = { ...SIDECAR, EchoTime: 0.05, SliceThickness: 5 };
    const target = {
      name: 'epi',
      sidecar,
      grid: obliqueGrid([9, 9, 9], [10, 10, 10], anglesRad),
      axes: { slice: 2 },
    };
    return shim(field, { target, orders: [1], signalLoss: { throughSlice: 0.01, inPlane: 0 } }).signalLoss;
  };
  // 2 Hz/mm over 5 mm for 50 ms is half a turn, which leaves 2/π of the signal.
  const sagittal = lossFor([0, Math.PI / 2, 0]);
  expectClose(
    [sagittal.before.mean, sagittal.after.mean, lossFor([0, 0, 0]).before.mean],
    [1 - 2 / Math.PI, 0, 0],
    1e-6,
  );
});

test('one slice gives no through-slice term, and says that this is assumed', () => {
  const slice = sampleOn(obliqueGrid([9, 9, 1], [10, 10, 10], [0, 0, 0], [0, 0, 30]), (mm) =>
    siemensFieldHz([0, 5, 0, 0, 0, 0, 0, 0, 0], mm),
  );
  const target = {
    name: 'epi',
    sidecar: SIDECAR,
    grid: obliqueGrid([9, 9, 3], [10, 10, 10], [0, 0, 0], [0, 0, 30]),
    axes: {},
  };
  const { changes, warnings } = shim(
    mapVolume(slice, (hz) => hz + 10),
    { target, orders: [0, 1] },
  );
  expectClose(changes, [10, -5, 0, 0], 1e-4);
  expect(warnings.join()).toContain('assumed, not measured');
});

test.for([
  ['GE', /Unverified on hardware: GE's signs/],
  ['Philips', /Unverified on hardware: Philips' signs/],
])('a %s shim is marked as unverified', ([Manufacturer, message]) => {
  expect(
    shim(
      sampleOn(GRID, ([x]) => x),
      { orders: [1] },
      { Manufacturer, PatientPosition: 'HFS' },
    ).warnings.join(),
  ).toMatch(message);
});
