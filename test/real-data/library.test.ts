import { expect, test } from 'vitest';
import * as lib from '../../core/index.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose } from '../support/numbers.ts';
import { caseOf } from '../support/reference.ts';

/** The file after a flag in a case's command. */
function inputOf({ command }, flag) {
  const words = command.split(' ');
  return shared(words[words.indexOf(flag) + 1]);
}

withSharedData("the library, against Shimming Toolbox's functions", () => {
  test('counts and console values convert both ways', () => {
    const name = 'data/ds_b0/sub-fieldmap/fmap/sub-fieldmap_phase1.json';
    const { ShimSetting, current_settings: settings } = caseOf('scanner-constraints').figures.sidecars[name];
    const profile = lib.findProfile(lib.readScan(shared(name.replace('.json', '.nii.gz'))));
    expectClose(lib.consoleValuesOf(ShimSetting, profile), [settings[1], settings[2]], 1e-6);
    expectClose(lib.dacCountsOf([...settings[1], ...settings[2]], profile), ShimSetting, 1e-6);
    expect(() => lib.dacCountsOf(settings[1], { ...profile, dacAtLimit: {} })).toThrow(
      /lacks a limit or its DAC/,
    );
  });

  test('its coefficients leave the field that it predicts, on the regions that it fits', () => {
    const known = caseOf('dyn-sh01-slices-pinv');
    const { slice_groups: groups, coefs_delta: changes, in_mask_hz: inMask } = known.figures;
    const scan = lib.readScan(inputOf(known, '--fmap'));
    const problem = {
      fieldHz: scan.image.volumes[0],
      target: lib.readNifti(inputOf(known, '--target')),
      mask: lib.readMask(inputOf(known, '--mask')),
      coils: [lib.scannerOf(scan, { orders: [0, 1] }).coil],
      groups,
    };
    const { meanHz, rmseHz } = lib.evaluateShim(problem, changes).after;
    expectClose([meanHz, rmseHz], [inMask.after.mean, inMask.after.rmse], 1e-3);
    const theirs = lib.readNifti(shared('reference/dyn-sh01-slices-pinv/fit_weights_per_group.nii.gz'));
    expectClose(
      lib.groupMasks(problem).map(({ fitted }) => lib.voxelsOf(fitted)),
      theirs.volumes.map((volume) => lib.voxelsOf(volume)),
      0,
    );
  });

  test('its B1+ weights give its field and its SAR', () => {
    const known = caseOf('b1-algo1-vop');
    const { weights_magnitude: magnitudes, weights_phase_deg: phases, ...figures } = known.figures;
    const weights = magnitudes.map((magnitude, c) => ({ magnitude, phaseDeg: phases[c] }));
    const field = lib.combinedB1(lib.channelMapsOf(lib.readB1Scan(inputOf(known, '--b1'))), weights);
    const mask = lib.resampleMask(lib.readMask(inputOf(known, '--mask')), field);
    const inside = field.data.filter((b, voxel) => b > 0 && mask.data[voxel] > 0);
    expectClose(
      [Math.min(...inside), Math.max(...inside)],
      [figures.min_nT_per_V, figures.max_nT_per_V],
      1e-4,
    );
    expect(lib.peakSar(lib.readSarFile(inputOf(known, '--vop')), weights)).toBeCloseTo(figures.max_sar, 9);
  });

  test('the trace during the field maps has its mean and RMS', () => {
    const { inputs, figures } = caseOf('pmu');
    const times = figures.acquisition_times_ms.slice_middle;
    const part = lib.croppedLog(lib.readRespiratoryLog(shared(inputs[0])), times[0], times.at(-1));
    const { meanPressure, rmsPressure } = lib.pressureStatistics(part, part);
    expectClose(
      [meanPressure, rmsPressure],
      [figures.mean_during_field_maps, figures.rms_during_field_maps],
      1e-6,
    );
  });
});
