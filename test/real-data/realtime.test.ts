import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { customCoil } from '../../core/coils/custom.ts';
import { readConstraints, readMask, readNifti, readRespiratoryLog, readScan } from '../../core/io/scans.ts';
import { sum } from '../../core/lists.ts';
import { readyMapHz } from '../../core/pipeline/field-map/ready-map.ts';
import { realtimeShimScans } from '../../core/pipeline/shim/realtime.ts';
import { targetFrom } from '../../core/pipeline/shim/static.ts';
import { fieldStatistics } from '../../core/shim/metrics.ts';
import { acquisitionTimesMs } from '../../core/shim/realtime/timing.ts';
import { breathMs, pressureAt, pressureStatistics, spanOf } from '../../core/shim/realtime/trace.ts';
import { jsonIn, shimdesk, textIn } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose, rowsIn } from '../support/numbers.ts';
import { caseOf, casesLike, runCase } from '../support/reference.ts';

const LOG = shared('data/ds_b0/derivatives/sub-realtime/sub-realtime_PMUresp_signal.resp');
const MAP = shared('data/ds_b0/sub-realtime/fmap/sub-realtime_fieldmap.nii.gz');
const TARGET = shared('data/ds_b0/sub-realtime/anat/sub-realtime_unshimmed_e1.nii.gz');
const BOX = shared('reference/mask-box/mask.nii.gz');
const channelFile = (j) => `coefs_coil0_ch${j}_Prisma_fit_167006.txt`;

withSharedData('respiratory logs', () => {
  test('the trace, its triggers and the pressure at each field map agree with Shimming Toolbox', () => {
    const [log, { figures }] = [readRespiratoryLog(LOG), caseOf('pmu')];
    expect([log.pressures.length, sum(log.pressures), log.startMs, log.stopMs]).toEqual(
      ['samples', 'sum', 'start_ms', 'stop_ms'].map((key) => figures[key]),
    );
    expectClose(
      [log.triggersMs, breathMs(log)],
      [figures.trigger_times_ms, figures.mean_trigger_span_ms],
      1e-3,
    );
    const timesAt = (timing) => acquisitionTimesMs(readScan(MAP), { sliceCount: 1, volumeCount: 10 }, timing);
    for (const [timing, timesMs] of Object.entries(figures.acquisition_times_ms))
      expectClose(timesAt(timing.replace('_', '-')), timesMs, 1e-3);
    const times = timesAt('slice-middle');
    expectClose(
      times[0].map((timeMs) => pressureAt(log, timeMs)),
      figures.pressure_at_slice_middle,
      1e-3,
    );
    const { meanPressure, rmsPressure } = pressureStatistics(log, spanOf(times));
    expectClose(
      [meanPressure, rmsPressure],
      [figures.mean_during_field_maps, figures.rms_during_field_maps],
      1e-4,
    );
  });

  test.for([
    ['VB15A', 50],
    ['VE11C', 400],
  ])('the %s log has its own rate of %i Hz', ([name, rateHz]) => {
    const { pressures, startMs, stopMs } = readRespiratoryLog(shared(`data/siemens_pmu/sample_${name}.resp`));
    expectClose((1000 * pressures.length) / (stopMs - startMs), rateHz, 0.005 * rateHz);
  });
});

withSharedData("st_b0shim realtime-dynamic against Shimming Toolbox's results", () => {
  test.for(casesLike(/^rt-(sh01|np15)/))('%s: no cost is higher', (name) => {
    const { command, figures } = caseOf(name);
    const [map, isCoil] = [readScan(MAP), name.includes('np15')];
    const coil = () =>
      customCoil(
        readNifti(shared('data/ds_coil/NP15ch_coil_profiles.nii.gz')),
        readConstraints(shared('data/ds_coil/NP15ch_constraints.json')),
      );
    const { pooledRmsHz, realtime, brokenLimits } = realtimeShimScans({
      fieldMap: { ...map, frames: readyMapHz(map) },
      target: targetFrom(readScan(TARGET)),
      log: readRespiratoryLog(LOG),
      mask: readMask(BOX),
      slices: 'auto',
      orders: isCoil ? [] : [0, 1],
      customCoils: isCoil ? [coil()] : [],
      method: /--optimizer-method (\S+)/.exec(command)[1],
      offsetMs: name.endsWith('auto') ? 'auto' : 0,
    });
    const { summary } = figures.riro;
    const respiratory = realtime.respiratory.pooledRmsHz;
    expectClose(
      [
        realtime.offsetMs,
        realtime.meanPressure,
        realtime.rmsPressure,
        respiratory.before,
        pooledRmsHz.before,
      ],
      [
        summary.time_offset_ms,
        summary.mean_pressure,
        summary.pressure_rms,
        summary.rmse_before_hz,
        figures.fit_region.pooled_rmse_before,
      ],
      1e-3,
    );
    expect(pooledRmsHz.after).toBeLessThan(1.0001 * figures.fit_region.pooled_rmse_after);
    expect(respiratory.after).toBeLessThan(isCoil ? 1.0001 * summary.rmse_after_hz : 3.65);
    expect(brokenLimits).toEqual([]);
  });

  test.for([...casesLike(/^rt-sh01-pinv/), 'rt-format-chronological-ch-fatsat'])(
    '%s: the files agree',
    async (name) => {
      const { out } = await runCase(name);
      for (const file of [0, 1, 2, 3].map(channelFile)) {
        const [ours, theirs] = [textIn(out, file), textIn(shared('reference', name, file))];
        const layout = (text) => text.replace(/-?\d+\./g, '.').replace(/\d/g, '0');
        expect(layout(ours)).toBe(layout(theirs));
        [0.01, 1e-6, 0].forEach((tolerance, column) =>
          expectClose(...[ours, theirs].map((text) => rowsIn(text).map((row) => row[column])), tolerance),
        );
      }
    },
  );

  test.for(['0', 'auto'])('the static and respiratory maps agree at offset %s', async (offset) => {
    const name = `rt-sh01-pinv-offset-${offset}`;
    const { out } = await runCase(name);
    for (const [ours, theirs, tolerance] of [
      ['fieldmap_static', 'static_component_hz', 1e-3],
      ['fieldmap_riro', 'riro_component_hz_per_pressure_unit', 1e-6],
    ]) {
      const { data } = readNifti(join(out, `${ours}.nii.gz`)).volumes[0];
      const middle = readNifti(shared('reference', name, `${theirs}.nii.gz`)).volumes[0].data.subarray(
        data.length,
      );
      expect(data.filter(Boolean).length).toBeGreaterThan(2500);
      expectClose(
        data,
        data.map((value, voxel) => value && middle[voxel]),
        tolerance,
      );
    }
    expect(readdirSync(out)).toEqual(
      expect.arrayContaining([
        'fig_shimmed_vs_unshimmed_real-time_variation.png',
        'fig_rt_pmu_offset_scan.png',
      ]),
    );
  });

  const referenceRows = (j) => rowsIn(textIn(shared('reference/rt-sh01-pinv-offset-0', channelFile(j))));

  test('rt-format-absolute: each channel starts from its own setting', async () => {
    const { out } = await runCase('rt-format-absolute');
    const [, ...limits] = caseOf('rt-format-absolute').figures.bounds_delta;
    // The gradients' limits are symmetric, so their changes' bounds tell what is in use.
    [123_259_000, ...limits.map(([low, high]) => -(low + high) / 2)].forEach((inUse, j) => {
      const expected = referenceRows(j).map(([change, ...rest]) => [inUse + change, ...rest]);
      expectClose(rowsIn(textIn(out, channelFile(j))), expected, 0.01);
    });
  });

  test('rt-format-slicewise-coil: the file holds every order', async () => {
    const rows = rowsIn(
      textIn((await runCase('rt-format-slicewise-coil')).out, 'coefs_coil0_Prisma_fit_167006.txt'),
    );
    const expected = referenceRows(0).map((_, slice) =>
      [0, 1, 2, 3].flatMap((j) => referenceRows(j)[slice].slice(0, 2)),
    );
    expectClose(rows, [...expected, [1454.1917]], 0.01);
  });

  test('rt-format-slicewise-hrd: the respiratory gradients keep their digits', async () => {
    const { out } = await runCase('rt-format-slicewise-hrd');
    const table = (...path) =>
      rowsIn(
        textIn(...path)
          .replace(/^.*Gz.*\n/s, (head) => head.slice(head.indexOf('\n', head.indexOf('Gz'))))
          .replaceAll('|', ','),
      );
    const theirs = shared('reference/rt-format-slicewise-hrd');
    expectClose(table(out, 'scanner_shim.txt'), table(theirs, 'scanner_shim.txt'), 0.01);
    expect(textIn(out, 'scanner_shim_riro.txt')).toMatch(/^Mean pressure = 1454.19\n/);
    const gy = table(out, 'scanner_shim_riro.txt').map((row) => row[2]);
    expectClose(
      gy,
      referenceRows(2).map(([, perUnit]) => perUnit / 1000),
      1e-9,
    );
  });

  test('the gradient method has the signs, and the course along the slices, of the fitted first order', async () => {
    const [fitted, out] = [
      (await runCase('rt-sh01-pinv-offset-0', '--output-file-format-scanner', 'gradient')).out,
      scratch(),
    ];
    await shimdesk(
      'st_realtime_shim',
      '--fmap',
      MAP,
      '--anat',
      TARGET,
      '--resp',
      LOG,
      '--mask-static',
      BOX,
      '--mask-riro',
      BOX,
      '-o',
      out,
    );
    for (const axis of 'yz') {
      for (const line of [0, 1]) {
        const [a, b] = [fitted, out].map((folder) =>
          [
            ...textIn(folder, `${axis}shim_gradients.txt`).matchAll(
              new RegExp(`\\[${line}\\]\\[\\d+\\]= (.*)`, 'g'),
            ),
          ].map(([, value]) => Number(value)),
        );
        expect(sum(a.map((value, n) => value * b[n])) / Math.hypot(...a) / Math.hypot(...b)).toBeGreaterThan(
          0.9,
        );
      }
    }
  });

  test('shimdesk run --resp leaves the same from the source DICOM', async () => {
    const out = scratch();
    const flags = ['--target', 17, '--slices', 'auto', '--orders', '0,1', '--mask-image', 17, '--mask', BOX];
    await shimdesk('run', shared('data/ds_b0/sub-realtime/sourcedata'), '--resp', LOG, '-o', out, ...flags);
    expect(jsonIn(out, 'summary.json').realtime.respiratoryRmsHz.after).toSatisfy(
      (hz) => hz > 3.64 && hz <= 3.65,
    );

    // It starts from more, since the published map has lost the part of the breath that shifts all voxels alike.
    const [ours, published] = [join(out, 'fieldmap.nii.gz'), MAP].map((path) => readNifti(path).volumes);
    const inMask = readMask(join(out, 'mask.nii.gz')).data;
    const differences = ours.map(({ data }, t) =>
      fieldStatistics(
        data.map((hz, voxel) => hz - published[t].data[voxel]),
        inMask,
      ),
    );
    expect(Math.max(...differences.map(({ stdHz }) => stdHz))).toBeLessThan(0.2);
    expect(differences[3].meanHz - differences[0].meanHz).toBeGreaterThan(10);
  });
});
