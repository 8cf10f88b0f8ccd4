/** The checks of scale and sign against real magnets. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scannerOf } from '../../core/coils/scanner.ts';
import { parseMatFile } from '../../core/formats/mat.ts';
import { resample } from '../../core/image/resample.ts';
import { mapVolume, sampleOn } from '../../core/image/volume.ts';
import { memoryStore } from '../../core/io/content-store.ts';
import { makeFieldMap } from '../../core/pipeline/field-map-step.ts';
import { importStudy } from '../../core/pipeline/import.ts';
import { parseSettings } from '../../core/pipeline/settings.ts';
import { shimScans } from '../../core/pipeline/shim-scans.ts';
import { applyChanges } from '../../core/shim/samples.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose } from '../support/numbers.ts';
import { obliqueGrid } from '../support/phantoms.ts';

/** The Siemens settings, X to XY, that would make a field, and the RMS of what they cannot make. */
function settingsBehind(fieldHz, mask) {
  const fieldMap = { name: 'map', sidecar: { Manufacturer: 'Siemens', PatientPosition: 'HFS' }, fieldHz };
  const { changes, after } = shimScans({ fieldMap, mask, orders: [0, 1, 2] });
  return { settings: changes[0].slice(1).map((change) => -change), leftHz: after.rmseHz };
}

withSharedData('real magnets', () => {
  test('the Siemens basis fits the eight measured coils with gains within 5 %', () => {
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
    const names = ['X', 'Y', 'Z', 'Z2', 'ZX', 'ZY', 'X2-Y2', 'XY'];
    for (const [coil, name] of ['X', 'Y', 'Z', 'Z2', 'XY', 'ZX', 'X2-Y2', 'ZY'].entries()) {
      const data = Float32Array.from(F.subarray(coil * mask.length, (coil + 1) * mask.length));
      const { settings, leftHz } = settingsBehind(
        { ...grid, data },
        { ...grid, data: Float32Array.from(mask) },
      );
      expectClose(Math.abs(settings[names.indexOf(name)] / S[9 * coil]), 1, 0.05);
      expect(leftHz).toBeLessThan(0.8);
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
    const shimHz = (scan, sidecar = scan.sidecar) => {
      const { coil } = scannerOf({ ...scan, sidecar }, { orders: [1, 2] });
      return applyChanges(
        mapVolume(grid, () => 0),
        [coil],
        coil.channels.map(({ inUse }) => inUse),
      );
    };
    const region = sampleOn(grid, ([x, y, z]) => Number(Math.hypot(x, y, z - 10) < 70));
    const movedHz = resample(moved.fieldHz, grid, 'linear');
    const behind = (first, second) => {
      const isMeasured = (voxel) => !Number.isNaN(grid.data[voxel] + movedHz.data[voxel]);
      return settingsBehind(
        mapVolume(first, (hz, voxel) => (isMeasured(voxel) ? hz - second.data[voxel] : NaN)),
        region,
      ).settings;
    };
    const [predicted, measured] = [behind(shimHz(baseline), shimHz(moved)), behind(grid, movedHz)];
    expectClose(predicted.slice(0, 3), [3.6, -11.4, 0.2], 0.1);
    expectClose(measured.slice(0, 3), predicted.slice(0, 3), 1.5);
    expectClose(predicted[6], 69, 0.5);
    expectClose(measured[6], predicted[6], 3);
    expectClose(
      behind(shimHz(baseline), shimHz(moved, { ...moved.sidecar, TablePosition: [0, 0, 0] }))[2],
      -18.3,
      0.1,
    );
  });
});
