/** The library's small functions, each against a closed form. */
import { join } from 'node:path';
import { decode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import * as lib from '../../core/index.ts';
import { scratch } from '../support/folders.ts';
import { expectClose } from '../support/numbers.ts';
import { obliqueGrid, SHIM_ERROR, siemensFieldHz } from '../support/phantoms.ts';

const OBLIQUE = obliqueGrid([14, 12, 10], [-2, 3, 5], [0.3, -0.5, 0.8], [4, -6, 9]);
const ramp = ([x, y, z]) => 2 * x - 3 * y + 0.5 * z;
const volumeOf = (shape, values, voxelMm = [1, 1, 1]) => ({
  ...obliqueGrid(shape, voxelMm),
  data: Float32Array.from(values),
});
const row = (...values) => volumeOf([values.length, 1, 1], values);

describe('images', () => {
  test('the gradient of a ramp is in RAS and per mm on a mirrored, oblique grid, beside a gap too', () => {
    const field = lib.sampleOn(OBLIQUE, ramp);
    const gap = 5 + 14 * (5 + 12 * 5);
    field.data[gap] = NaN;
    lib
      .spatialGradient(field)
      .forEach(({ data }, axis) =>
        expectClose(data, data.map(() => [2, -3, 0.5][axis]).with(gap, NaN), 1e-4),
      );
  });

  test('differences are central inside, one-sided at the ends, and 0 across a single slice', () => {
    const [right, anterior] = lib.spatialGradient(row(0, 1, 4, 9));
    expectClose([right.data, anterior.data], [1, 2, 4, 5, 0, 0, 0, 0], 0);
  });

  test('a vector keeps its length on the image axes, whatever the voxel size', () => {
    const turned = obliqueGrid([2, 2, 2], [2, 2, -3], [0, 0, Math.PI / 2]);
    expectClose(lib.alongImageAxes([1, 2, 3], turned), [2, -1, -3], 1e-12);
  });

  test('interpolation of order 1 is exact for a ramp, and of order 2 for a parabola', () => {
    const inner = obliqueGrid([4, 4, 4], [1.3, 1.3, 1.3], [0.2, 0.1, 0], [4, -6, 9]);
    const bowl = ([x, y, z]) => (x * x + y * z) / 10;
    const moved = (field, order) => lib.interpolate(lib.sampleOn(OBLIQUE, field), inner, { order }).data;
    expectClose(moved(ramp, 1), lib.sampleOn(inner, ramp).data, 1e-4);
    expectClose(moved(bowl, undefined), lib.sampleOn(inner, bowl).data, 5e-3);
  });

  test.for([0, 1, 2])(
    'with order %i a gap does not spread, and outside is the edge or a constant',
    (order) => {
      const [source, wider] = [
        row(7, 7, NaN, 7, 7),
        obliqueGrid([7, 1, 1], [1, 1, 1], [0, 0, 0], [0.2, 0, 0]),
      ];
      expectClose(lib.interpolate(source, wider, { order }).data, [7, 7, 7, NaN, 7, 7, 7], 1e-5);
      expectClose(
        lib.interpolate(source, wider, { order, outside: -1 }).data,
        [-1, 7, 7, NaN, 7, 7, -1],
        1e-5,
      );
    },
  );

  test('a gap takes the value that is nearest in millimetres', () => {
    const thick = volumeOf([3, 1, 2], [NaN, NaN, 1, 2, NaN, NaN], [1, 1, 5]);
    expect([...lib.fillGaps(thick).data]).toEqual([1, 1, 1, 2, 2, 2]);
  });

  test('a montage fills the first axis first', () => {
    const { shape, data } = lib.montage(volumeOf([2, 1, 5], [0, 1, 10, 11, 20, 21, 30, 31, 40, 41]));
    expect([shape, [...data]]).toEqual([
      [6, 2, 1],
      [0, 1, 10, 11, 20, 21, 30, 31, 40, 41, NaN, NaN],
    ]);
  });

  test('a phase difference is the second less the first, wrapped', () => {
    expectClose(lib.phaseDifference(row(0.5, 3), row(1.5, -3)).data, [1, 2 * Math.PI - 6], 1e-6);
    expect(() => lib.phaseDifference(row(0), row(0, 0))).toThrow(/two phases are on different grids/);
  });

  test('statistics go by slice, along any axis', () => {
    const field = volumeOf([2, 2, 2], [1, 2, 3, 4, 5, 6, 7, 8]);
    const mask = volumeOf([2, 2, 2], [1, 1, 1, 1, 1, 1, 0, 0.5]);
    const means = [0, 1, 2].map((axis) => lib.sliceStatistics(field, mask, axis).map(({ meanHz }) => meanHz));
    expectClose(means, [3, 16 / 3.5, 3.5, 11 / 2.5, 2.5, 15 / 2.5], 1e-12);
  });

  test("a scan is written with its sidecar, less the patient's name", () => {
    const [path, field] = [join(scratch(), 'new/map.nii.gz'), lib.sampleOn(OBLIQUE, ramp)];
    lib.writeScan(path, field, { Units: 'Hz', PatientName: 'Doe' });
    const { sidecar, image } = lib.readScan(path);
    expect([sidecar, image.volumes[0].data]).toEqual([{ Units: 'Hz' }, field.data]);
  });

  test('a figure draws a positive field red and a negative one blue', () => {
    const count = (hz) => {
      const { data, channels } = decode(lib.fieldMapFigure({ Map: row(hz, hz) }, row(1, 1)));
      let redness = 0;
      for (let at = 0; at < data.length; at += channels) redness += Math.sign(data[at] - data[at + 2]);
      return redness;
    };
    expect(count(50)).toBeGreaterThan(1e5);
    expect(count(-50)).toBeLessThan(-1e5);
  });
});

describe('scanners', () => {
  const ras = (orders) => lib.idealScanner('generic', orders);

  test("Siemens' profiles add up to the field of its console values", () => {
    const profiles = lib.profilesOn([lib.idealScanner('Siemens', [0, 1, 2])], OBLIQUE);
    const total = lib.mapVolume(profiles[0], (_, voxel) =>
      profiles.reduce((hz, { data }, channel) => hz + SHIM_ERROR[channel] * data[voxel], 0),
    );
    expectClose(total.data, lib.sampleOn(OBLIQUE, (at) => siemensFieldHz(SHIM_ERROR, at)).data, 1e-4);
  });

  test.for([
    ['Siemens', 'HFS', [-1, 2, -3, 4, 5, -6, 7, -8]],
    ['Siemens', 'FFS', [1, 2, 3, 4, 5, 6, 7, 8]],
    // Its X is anterior and its Y left, in mT; its ZX and ZY lack the factor 2.
    ['Philips', 'HFS', [2, -1, -3, 4, -12, 10, -7, -8].map((microtesla) => microtesla / 1000)],
  ])('values in RAS become those of %s for %s, and come back', ([vendor, position, expected]) => {
    const values = [1, 2, 3, 4, 5, 6, 7, 8];
    const scanner = lib.idealScanner(vendor, [1, 2], { pose: { position, tableMm: [0, 0, 0] } });
    expectClose(lib.equivalentChanges(values, ras([1, 2]), scanner), expected, 1e-9);
    expectClose(lib.equivalentChanges(expected, scanner, ras([1, 2])), values, 1e-9);
  });

  test("GE's first order is in tenths of µT/m", () => {
    expectClose(
      lib.equivalentChanges([1, 2, 3], ras([1]), lib.idealScanner('GE', [1])),
      [-10, -20, -30],
      1e-9,
    );
  });

  test('a moved table turns part of a gradient into a frequency, and is refused without one', () => {
    const moved = (orders) =>
      lib.idealScanner('Siemens', orders, { pose: { position: 'HFS', tableMm: [0, 0, -20] } });
    // 100 µT/m towards the head gives 2 µT at the isocentre, z = +20 mm; lowering f0 raises the map.
    expectClose(lib.equivalentChanges([0, 0, 100], ras([1]), moved([0, 1])), [-85.155, 0, 0, -100], 1e-3);
    expect(() => lib.equivalentChanges([0, 0, 100], ras([1]), moved([1]))).toThrow(/cannot make the field/);
  });

  test('a third order that a vendor lacks, and a wrong count, are refused', () => {
    const siemens = lib.idealScanner('Siemens', [3]);
    expectClose(lib.equivalentChanges([1, 2, 3, 4, 0, 0, 0], ras([3]), siemens), [-1, -2, 3, -4], 1e-9);
    expect(() => lib.equivalentChanges([0, 0, 0, 0, 1, 0, 0], ras([3]), siemens)).toThrow(/cannot make/);
    expect(() => lib.equivalentChanges([1], ras([3]), siemens)).toThrow(/7 channels/);
  });

  test('a gradient to the left, front and feet is positive, positive and negative in a transverse sequence', () => {
    const sidecar = {
      Manufacturer: 'Siemens',
      PatientPosition: 'HFS',
      PhaseEncodingDirection: 'j',
      ImageOrientationText: 'Tra',
    };
    const axes = lib.gradientAxesOf({
      name: 'EPI',
      sidecar,
      grid: obliqueGrid([2, 2, 2], [-2, 2, 5]),
      axes: {},
    });
    expectClose(lib.alongGradientAxes([-1, 2, -3], axes), [1, 2, -3], 1e-12);
  });

  test('given changes are added to the field, and checked against the limits', () => {
    const ideal = lib.idealScanner('Siemens', [0, 1, 2]);
    const coil = {
      ...ideal,
      channels: ideal.channels.map((channel) => ({ ...channel, min: -300, max: 300 })),
    };
    const problem = { fieldHz: lib.sampleOn(OBLIQUE, (at) => siemensFieldHz(SHIM_ERROR, at)), coils: [coil] };
    const undone = lib.evaluateShim(problem, [SHIM_ERROR.map((error) => -error)]);
    expect(undone.after.rmseHz).toBeLessThan(1e-4);
    expect(undone.brokenLimits).toEqual([expect.stringContaining('Z2')]);
    expect(lib.evaluateShim(problem, [SHIM_ERROR]).after.rmseHz).toBeCloseTo(2 * undone.before.rmseHz, 3);
    expect(() => lib.evaluateShim(problem, [[0]])).toThrow(/Give 1 row.* 9 numbers/);
  });
});

test('a log is cut at its nearest samples, and moved later by a positive offset', () => {
  const log = {
    name: 'log',
    pressures: Uint16Array.of(0, 10, 20, 30, 40),
    startMs: 100,
    stopMs: 180,
    triggersMs: [100, 140],
  };
  const part = lib.shiftedLog(lib.croppedLog(log, 115, 165), 5);
  expect([[...part.pressures], lib.sampleTimesMs(part), part.triggersMs]).toEqual([
    [10, 20, 30],
    [125, 145, 165],
    [145],
  ]);
  expect(() => lib.croppedLog(log, 200, 300)).toThrow(/from 100 to 180/);
});

test('the traces show a static shim taking out the offset, and the real-time term the breath', () => {
  const pressures = Uint16Array.of(1000, 3000, 1000, 3000, 1000, 3000);
  const log = { name: 'log', pressures, startMs: 0, stopMs: 5000, triggersMs: [] };
  const frames = [...pressures].map((p) => lib.sampleOn(OBLIQUE, () => 50 + (p - 2000) / 100));
  const sidecar = {
    Manufacturer: 'Siemens',
    PatientPosition: 'HFS',
    AcquisitionTime: '00:00:00',
    RepetitionTime: 1,
  };
  const shim = lib.realtimeShimScans({
    fieldMap: { name: 'series', sidecar, frames },
    log,
    orders: [0],
    timing: 'volume-start',
  });
  const traces = lib.shimTraces(frames, shim);
  expectClose(traces.unshimmed, [40, 60, 40, 60, 40, 60], 1e-4);
  expectClose([traces.static, traces.realtime], [Array(6).fill(10), Array(6).fill(0)], 1e-3);
  expect(decode(lib.shimTracesFigure(traces)).width).toBeGreaterThan(500);
});

test('a weight of +90° turns its channel forwards', () => {
  const maps = { real: [row(1), row(0)], imaginary: [row(0), row(-2)] };
  const withPhase = (phaseDeg) =>
    lib.combinedB1(maps, [
      { magnitude: 1, phaseDeg: 0 },
      { magnitude: 1, phaseDeg },
    ]).data;
  expectClose([withPhase(90), withPhase(-90)], [3, 1], 1e-6);
  expect(() => lib.combinedB1(maps, [])).toThrow(/2 channels/);
});

test("the model's white matter decays as it is told to", () => {
  const tissues = { white: { density: 50, t2StarS: 0.02 } };
  const scan = lib.simulateModel({ size: 33, echoTimesS: [0.01], flipAngleDeg: 90, tissues });
  expect(scan.echoes[0].real.data[16 + 33 * 16]).toBeCloseTo(50 * Math.exp(-0.5), 4);
  expect(JSON.parse(lib.modelFiles(scan, 'phase', 'nifti', 'p', 'GE').get('p_TE0.json')).Manufacturer).toBe(
    'GE',
  );
});
