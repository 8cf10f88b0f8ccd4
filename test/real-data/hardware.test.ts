/** The checks of scale and sign against real magnets. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { basisOf } from '../../core/coils/bases.ts';
import { calibrate } from '../../core/coils/calibration.ts';
import { scannerOf, shimFromPatient } from '../../core/coils/scanner.ts';
import { parseMatFile } from '../../core/formats/mat.ts';
import { resample } from '../../core/image/resample.ts';
import { mapVolume, sampleOn } from '../../core/image/volume.ts';
import { memoryStore } from '../../core/io/content-store.ts';
import { makeFieldMap } from '../../core/pipeline/field-map/step.ts';
import { importStudy } from '../../core/pipeline/import/step.ts';
import { parseSettings } from '../../core/pipeline/settings/schema.ts';
import { shimScans } from '../../core/pipeline/shim/static.ts';
import { applyChanges } from '../../core/shim/samples.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose } from '../support/numbers.ts';
import { obliqueGrid } from '../support/phantoms.ts';

/** The Siemens settings, X to XY, that would make a field. */
function settingsBehind(fieldHz, mask) {
  const fieldMap = { name: 'map', sidecar: { Manufacturer: 'Siemens', PatientPosition: 'HFS' }, fieldHz };
  return shimScans({ fieldMap, mask, orders: [0, 1, 2] })
    .changes[0].slice(1)
    .map((change) => -change);
}

withSharedData('real magnets', () => {
  test('calibrating the eight measured coils gives gains of 0.97 to 1.03', () => {
    const file = readFileSync(shared('data/siemens_shim_calibration/CalibrationDataSiemensMGH12Dec2020.mat'));
    const variables = parseMatFile(file, 'the calibration');
    const [F, S, fov, mask] = ['F', 'S', 'fov', 'mask'].map((name) => variables.get(name).real);
    const shape = [64, 64, 60];
    // The file has no affine, so it says nothing of signs. X runs along its second axis.
    const grid = obliqueGrid(
      shape,
      shape.map((count, axis) => (10 * fov[axis]) / count),
      [0, 0, Math.PI / 2],
    );
    const profiles = ['X', 'Y', 'Z', 'Z2', 'XY', 'ZX', 'X2-Y2', 'ZY'].map((name, coil) => {
      const data = Float32Array.from(mask, (inside, voxel) =>
        inside ? F[coil * mask.length + voxel] / S[9 * coil] : NaN,
      );
      return [name, { ...grid, data }];
    });
    const toShim = shimFromPatient('Siemens', { position: 'HFS', tableMm: [0, 0, 0] });
    for (const { gain, unexplained } of calibrate(basisOf('Siemens'), toShim, new Map(profiles))) {
      expectClose(Math.abs(gain), 1, 0.03);
      expect(unexplained).toBeLessThan(0.05);
    }
  });

  test('the change of shim and table between two scans predicts the measured change, signs included', async () => {
    const store = memoryStore();
    const study = await importStudy(shared('data/siemens_table_moved'), store);
    const [baseline, moved] = await Promise.all(
      ['8', '10'].map((series) =>
        makeFieldMap(study, parseSettings({ fieldMap: { series, threshold: 0.1 } }).fieldMap, store),
      ),
    );
    const grid = baseline.fieldHz;
    const shimHz = (scan, sidecar = scan.sidecar, inverted = undefined) => {
      const { coil } = scannerOf({ ...scan, sidecar }, { orders: [1, 2] });
      return applyChanges(
        mapVolume(grid, () => 0),
        [coil],
        coil.channels.map(({ name, inUse }) => (name === inverted ? -inUse : inUse)),
      );
    };
    const region = sampleOn(grid, ([x, y, z]) => Number(Math.hypot(x, y, z - 10) < 70));
    const movedHz = resample(moved.fieldHz, grid, 'linear');
    const behind = (first, second) => {
      const isMeasured = (voxel) => !Number.isNaN(grid.data[voxel] + movedHz.data[voxel]);
      return settingsBehind(
        mapVolume(first, (hz, voxel) => (isMeasured(voxel) ? hz - second.data[voxel] : NaN)),
        region,
      );
    };
    const [predicted, measured] = [behind(shimHz(baseline), shimHz(moved)), behind(grid, movedHz)];
    expectClose(predicted.slice(0, 3), [3.6, -11.4, 0.2], 0.1);
    expectClose(measured.slice(0, 3), predicted.slice(0, 3), 1.5);
    expectClose(predicted[6], 69, 0.5);
    expectClose(measured[6], predicted[6], 3);
    // A sign is proved if the other one would miss the measured first order by 3 µT/m, or the second by 30 µT/m².
    const misses = (name) =>
      behind(shimHz(baseline, undefined, name), shimHz(moved, undefined, name)).some(
        (value, n) => Math.abs(value - measured[n]) > (n < 3 ? 3 : 30),
      );
    const { channels } = scannerOf(baseline, { orders: [1, 2] }).coil;
    expect(misses(undefined)).toBe(false);
    expect(channels.map(({ name }) => name).filter(misses)).toEqual(
      channels.filter(({ sign }) => sign === 'proved').map(({ name }) => name),
    );
    expectClose(
      behind(shimHz(baseline), shimHz(moved, { ...moved.sidecar, TablePosition: [0, 0, 0] }))[2],
      -18.3,
      0.1,
    );
  });
});
