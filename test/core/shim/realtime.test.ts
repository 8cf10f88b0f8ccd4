import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { parseRespiratoryLog } from '../../../core/formats/respiratory-log.ts';
import { mapVolume, positionMm, sampleOn } from '../../../core/image/volume.ts';
import { acquisitionTimesMs } from '../../../core/index.ts';
import { range, sum } from '../../../core/lists.ts';
import { seededRandom } from '../../../core/random.ts';
import { realtimeTables } from '../../../core/report/realtime-files.ts';
import { solveRealtimeShim } from '../../../core/shim/realtime/solve.ts';
import { simulatedLog, simulatedPressure } from '../../../core/simulate/breathing.ts';
import { shimdesk, textIn } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { expectClose, rowsIn } from '../../support/numbers.ts';
import { obliqueGrid, SIDECAR, siemensFieldHz } from '../../support/phantoms.ts';

const GRID = obliqueGrid([14, 12, 4], [-6, 6, 9]);
const STATIC = [-25, 12, -18, 22, 0, 0, 0, 0, 0];
const PER_UNIT = [0.012, -0.004, 0.006, 0.009, 0, 0, 0, 0, 0];
const NOON_S = 43_200;
const TIMING = {
  MRAcquisitionType: '2D',
  RepetitionTime: 1.3,
  RepetitionTimeExcitation: 0.01,
  PhaseEncodingSteps: 30,
  PartialFourier: 0.75,
  PulseSequenceDetails: '%SiemensSeq%\\gre',
  SliceTiming: [0.6, 0, 0.9, 0.3],
};

/** A series whose field is linear in the pressure, with 0.5 Hz of noise, and its log. */
function planted({ startS = NOON_S, lagS = 0, perUnit = PER_UNIT, frames = 24, noiseHz = 0.5 } = {}) {
  const random = seededRandom(4);
  const series = range(frames).map((n) =>
    mapVolume(
      sampleOn(GRID, () => 0),
      (_, voxel) => {
        // With three quarters of k-space, its centre comes a third of the way through 0.3 s.
        const timeS = startS + 1.3 * n + TIMING.SliceTiming[Math.floor(voxel / (14 * 12))] + 0.1;
        const settings = STATIC.map((value, j) => value + perUnit[j] * (simulatedPressure(timeS) - 2000));
        return siemensFieldHz(settings, positionMm(GRID, voxel)) + noiseHz * random.normal();
      },
    ),
  );
  const AcquisitionTime = new Date(1000 * startS).toISOString().slice(11, 23);
  return {
    'map.nii': encodeNifti(series),
    'map.json': JSON.stringify({ ...SIDECAR, ...TIMING, AcquisitionTime }),
    'target.nii': encodeNifti(series[0]),
    'target.json': JSON.stringify({ ...SIDECAR, ImageOrientationText: 'Tra', PhaseEncodingDirection: 'j' }),
    'log.resp': simulatedLog(startS - 6, 45, lagS),
  };
}

async function run(files, line = 'st_b0shim realtime-dynamic --scanner-coil-order 0,1 --slices volume') {
  const folder = scratch(files);
  const words =
    `${line} --fmap map.nii --target target.nii --resp ${Object.keys(files).find((name) => /\.(resp|gz)$/.test(name))}`.split(
      ' ',
    );
  const out = join(folder, 'out');
  return {
    ...(await shimdesk(...words.map((word) => (word in files ? join(folder, word) : word)), '-o', out)),
    out,
  };
}

function expectCancels([change, perUnit, meanPressure], staticValue, slope) {
  expectClose(perUnit / slope, -1, 0.02);
  expectClose(change / (staticValue + slope * (meanPressure - 2000)), -1, 0.02);
}

describe('BIDS logs', () => {
  /** The planted series under BIDS names, without its time of day. */
  function inBids(stem, valueOf = Math.round) {
    const { 'log.resp': _, ...files } = planted();
    const rows = range(4500).map((n) => `0\t${valueOf(simulatedPressure(NOON_S - 6.5 + n / 100))}\n`);
    const sidecar = { SamplingFrequency: 100, StartTime: -6.5, Columns: ['cardiac', 'respiratory'] };
    return {
      ...files,
      'map.json': JSON.stringify({ ...SIDECAR, ...TIMING, Units: 'Hz' }),
      [`${stem}_physio.tsv.gz`]: gzipSync(rows.join('')),
      [`${stem}_physio.json`]: JSON.stringify(sidecar),
    };
  }
  const channel = (out, j) => rowsIn(textIn(out, `coefs_coil0_ch${j}_ShimDesk_Simulator_1.txt`))[0];

  test("a bellows' own readings give the planted shim", async () => {
    const { out, stderr } = await run(inBids('sub-1'));
    expect(stderr).not.toMatch(/poor|units|another scan|offset/);
    for (const j of range(4)) expectCancels(channel(out, j), STATIC[j], PER_UNIT[j]);
  });

  test('volts give it in the scale that is stated, and the log of a task is doubted', async () => {
    const { out, stderr } = await run(inBids('sub-1_task-rest', (pressure) => (pressure - 2000) / 1000));
    const [gain, offset] = /taken as (\S+) × its value \+ ([\d.]+\d)/.exec(stderr).slice(1).map(Number);
    const [change, perUnit, mean] = channel(out, 3);
    expectCancels(
      [change, (perUnit * gain) / 1000, 2000 + (1000 * (mean - offset)) / gain],
      STATIC[3],
      PER_UNIT[3],
    );
    expect(stderr).toMatch(/goes with another scan/);
  });

  test("shimdesk run finds the map's own among the scans, or takes it by name", async () => {
    const [own, other] = [inBids('sub-1_run-2'), inBids('sub-1_run-1', () => 7)];
    const folder = scratch({
      'sub-1/fmap/sub-1_run-2_fieldmap.nii': own['map.nii'],
      'sub-1/fmap/sub-1_run-2_fieldmap.json': own['map.json'],
      'sub-1/fmap/sub-1_run-2_magnitude.nii': encodeNifti(sampleOn(GRID, () => 100)),
      'sub-1/fmap/sub-1_run-1_physio.tsv.gz': other['sub-1_run-1_physio.tsv.gz'],
      'sub-1/fmap/sub-1_run-2_physio.tsv.gz': own['sub-1_run-2_physio.tsv.gz'],
      'sub-1/fmap/sub-1_recording-pulse_physio.tsv.gz': gzipSync('1\n2\n'),
      'sub-1/fmap/sub-1_recording-pulse_physio.json': '{"Columns": ["cardiac"]}',
      'physio.json': own['sub-1_run-2_physio.json'],
    });
    const mask = join(scratch({ 'all.nii': encodeNifti(sampleOn(GRID, () => 1)) }), 'all.nii');
    for (const log of ['auto', join(folder, 'sub-1/fmap/sub-1_run-2_physio.tsv.gz')]) {
      const out = join(scratch({}), 'out');
      const flags = '--orders 0,1 --sigma 0 --output-file-format-scanner slicewise-ch'.split(' ');
      const { stderr } = await shimdesk('run', folder, '--resp', log, '--mask', mask, ...flags, '-o', out);
      expect(stderr).not.toMatch(/physio/);
      expectCancels(channel(out, 3), STATIC[3], PER_UNIT[3]);
    }
  });
});

describe('planted fields', () => {
  const AUTO = 'st_b0shim realtime-dynamic --scanner-coil-order 0,1 --slices volume --time-offset auto';

  test.for([
    ['at noon', NOON_S, 0.3],
    ['at noon', NOON_S, -0.3],
    ['across midnight', 86_390, 0.3],
    ['just after midnight, with a log from before it', 86_402, -0.3],
  ])('%s (%i s) and with a lag of %f s are recovered', async ([, startS, lagS]) => {
    const { stdout, stderr, out } = await run(planted({ startS, lagS }), AUTO);
    expectClose(Number(/Clock offset (\S+) ms/.exec(stdout)[1]), -1000 * lagS, 20);
    expect(stderr).not.toMatch(/poor|stuck|timed/);
    for (const j of range(4))
      expectCancels(
        rowsIn(textIn(out, `coefs_coil0_ch${j}_ShimDesk_Simulator_1.txt`))[0],
        STATIC[j],
        PER_UNIT[j],
      );
  });

  test('the lag is also found where the mean field does not change', async () => {
    const { stdout } = await run(planted({ lagS: 0.3, perUnit: PER_UNIT.with(0, 0).with(3, 0) }), AUTO);
    expectClose(Number(/Clock offset (\S+) ms/.exec(stdout)[1]), -300, 20);
  });

  test.for(['mae', 'rmse', 'ps_huber', 'std'])('are recovered by the criterion %s', async (criterion) => {
    const { out } = await run(planted(), `${AUTO} --optimizer-criteria ${criterion}`);
    for (const j of range(4))
      expectCancels(
        rowsIn(textIn(out, `coefs_coil0_ch${j}_ShimDesk_Simulator_1.txt`))[0],
        STATIC[j],
        PER_UNIT[j],
      );
  });

  test.for([
    'st_realtime_shim',
    'st_b0shim gradient-realtime',
    'st_b0shim realtime-dynamic --scanner-coil-order 0,1 --slices volume --output-file-format-scanner gradient',
  ])("%s writes the opposite gradients, on the sequence's axes", async (line) => {
    const { out } = await run(planted({ noiseHz: 0.05 }), line);
    // Frequency, phase and slice point left, forwards and up; Siemens' X, Y and Z left, forwards and down.
    Object.entries({ x: 1e-3, y: 1e-3, z: -1e-3 }).forEach(([axis, factor], n) => {
      const values = textIn(out, `${axis}shim_gradients.txt`)
        .match(/(?<== ).*/g)
        .map(Number);
      expect(values).toHaveLength(12);
      expectCancels(values.slice(3), factor * STATIC[n + 1], factor * PER_UNIT[n + 1]);
    });
  });

  test('each term can have its own orders, coils and mask', async () => {
    const files = {
      ...planted(),
      'coil.nii': encodeNifti([sampleOn(GRID, () => 100), sampleOn(GRID, ([x]) => x)]),
      'coil.json': JSON.stringify({
        name: 'loop',
        coef_channel_minmax: {
          coil: [
            [-1, 1],
            [-1, 1],
          ],
        },
        coef_sum_max: null,
      }),
      'left.nii': encodeNifti(sampleOn(GRID, ([x]) => Number(x < 0))),
    };
    const line =
      'st_b0shim realtime-dynamic --slices volume --scanner-coil-order 1 --scanner-coil-order-riro 0';
    const { out } = await run(
      files,
      `${line} --coil coil.nii coil.json --mask-riro left.nii --coil-riro coil.nii coil.json --off-channels 0,1`,
    );
    const first = (name) => rowsIn(textIn(out, `coefs_${name}.txt`))[0];
    // The coil is switched off, so it is in the static fit alone, and numbered after the scanner.
    expect(readdirSync(out)).toContain('fig_currents_per_slice_group_coil0_loop.png');
    expect(first('coil1_ch0_loop').slice(0, 2)).toEqual([0, 0]);
    const [f0, x] = [0, 1].map((j) => first(`coil0_ch${j}_ShimDesk_Simulator_1`));
    expect([f0[0], x[1]]).toEqual([0, 0]);
    expectClose(f0[1] / siemensFieldHz(PER_UNIT, [-21, 0, 0]), 1, 0.02);
  });
});

describe('bad input', () => {
  const withLog = (log) => ({ ...planted(), 'log.resp': log });
  const LOG = simulatedLog(NOON_S - 6, 45);

  test.for([
    [
      'a log that misses the scan',
      () => withLog(simulatedLog(NOON_S + 600, 45)),
      /log.resp runs from 12:10:00.0 to 12:10:45.0, but .*map.nii was acquired from 12:00:00.1 to 12:00:30.9/,
    ],
    ['a flat log', () => withLog(LOG.replace(/(?<= )[1-3]?\d{3}(?= )/g, '2048')), /is flat, at about 2048/],
    ['a log cut in its samples', () => withLog(LOG.slice(0, 3000)), /log.resp is cut off/],
    [
      'a log cut in its times',
      () => withLog(LOG.slice(0, LOG.indexOf('LogStartMPCU') - 5)),
      /cut off: it has no LogStopMDHTime/,
    ],
    ['an empty log', () => withLog(''), /log.resp is empty/],
    ['three time points', () => planted({ frames: 3 }), /only 3 time points/],
    ['a 3D map', () => planted({ frames: 1 }), /single 3D map/],
  ])('%s is refused, and writes nothing', async ([, files, message]) => {
    for (const line of [undefined, 'st_realtime_shim --time-offset auto']) {
      const { code, stderr, out } = await run(files(), line);
      expect([code, existsSync(out), stderr]).toEqual([1, false, expect.stringMatching(message)]);
    }
  });

  test.for([
    [{ noiseHz: 40 }, 'The fit is poor'],
    [{ lagS: 0.5 }, 'fits much better'],
  ])('%o gets a warning', async ([options, message]) => {
    const { code, stderr } = await run(planted(options));
    expect([code, stderr]).toEqual([0, expect.stringContaining(message)]);
  });

  test('a log reads alike with text blocks, markers, other line ends or as UTF-16', () => {
    const read = (bytes) => parseRespiratoryLog(bytes, 'a');
    for (const bytes of [
      Buffer.from(LOG.replace('1 2 20 2 ', '1 2 20 2 5002 LOGVERSION 12 5003 6002 6000\t')),
      Buffer.from(LOG.replaceAll('\r\n', '\n').toLowerCase()),
      Buffer.from(`\ufeff${LOG}`, 'utf16le'),
    ])
      expect(read(bytes)).toEqual(read(Buffer.from(LOG)));
  });

  test.for([
    [{ PartialFourier: undefined }, 'no PartialFourier'],
    [{ MRAcquisitionType: '3D' }, 'not a 2D scan'],
    [{ SliceTiming: [0, 0.002, 0.004, 0.006] }, 'all at once'],
    [{ PhaseEncodingSteps: 60 }, 'do not fit'],
    [{ PulseSequenceDetails: 'other' }, 'not known'],
  ])('with %o, slices are timed at the middle of the volume', ([change, reason]) => {
    const warnings = [];
    const scan = { name: 'a', sidecar: { ...SIDECAR, ...TIMING, AcquisitionTime: '000001.5', ...change } };
    const times = acquisitionTimesMs(scan, { sliceCount: 4, volumeCount: 2 }, 'slice-middle', (text) =>
      warnings.push(text),
    );
    expectClose(times, Array(4).fill([2150, 3450]), 1e-9);
    expect(warnings).toEqual([expect.stringContaining(reason)]);
  });
});

describe('limits', () => {
  /** Channels with random, smooth fields, lopsided limits and values in use, against fields too strong for them. */
  function randomProblem(seed) {
    const { uniform, normal } = seededRandom(seed);
    const smooth = () => {
      const [a, b, c, d] = range(4).map(normal);
      return ([x, y, z]) => Math.sin(a + (b * x + c * y + d * z) / 40);
    };
    const fields = range(2 + Math.floor(6 * uniform())).map(smooth);
    const channels = fields.map((_, j) => {
      const [min, max] = [-0.2 - uniform(), 0.2 + uniform()];
      return {
        name: `ch${j}`,
        unit: 'A',
        min,
        max,
        inUse: 0.15 * (2 * uniform() - 1),
        typicalRange: max - min,
      };
    });
    const coil = {
      name: 'array',
      kind: 'custom',
      channels,
      totalLimit: 0.1 + 0.6 * uniform() * channels.length,
      fieldsAt: (at) =>
        fields.map((field) => Float64Array.from(range(at.length / 3), (n) => 50 * field(at.subarray(3 * n)))),
    };
    const [still, moving] = [smooth(), smooth()];
    const [staticHz, hzPerUnit] = [10 ** (2.3 * uniform()), 10 ** (-3 + 2 * uniform())];
    const respiration = {
      staticHz: sampleOn(GRID, (point) => staticHz * still(point)),
      hzPerUnit: sampleOn(GRID, (point) => hzPerUnit * moving(point)),
      meanPressure: 100 + 3900 * uniform(),
      rmsPressure: 900,
    };
    return {
      coils: [coil],
      groups: [
        [0, 1],
        [2, 3],
      ],
      respiration,
    };
  }

  test('no pressure from 0 to 4095 drives a channel or a total past its limit, as the file is written', () => {
    const criteria = fc.constantFrom('mse', 'mse', 'mae', 'rmse');
    fc.assert(
      fc.property(
        fc.nat(),
        criteria,
        fc.integer({ min: 0, max: 4095 }),
        fc.boolean(),
        (seed, criterion, pressure, absolute) => {
          const problem = randomProblem(seed);
          const shim = solveRealtimeShim({ ...problem, objective: { criterion } });
          const values = { ...problem.respiration, respiratory: shim.respiratory, staticFit: [0] };
          const [text] = realtimeTables(shim, values, 0, { format: 'chronological-coil', absolute }).values();
          const [first, second, [meanPressure]] = rowsIn(text);
          const [{ channels, totalLimit }] = problem.coils;
          for (const row of [first, second]) {
            for (const p of [0, pressure, 4095]) {
              const played = channels.map(
                ({ inUse }, j) => (absolute ? 0 : inUse) + row[2 * j] + row[2 * j + 1] * (p - meanPressure),
              );
              expect(played.every((value, j) => value >= channels[j].min && value <= channels[j].max)).toBe(
                true,
              );
              expect(sum(played.map(Math.abs))).toBeLessThanOrEqual(totalLimit);
            }
          }
        },
      ),
      { numRuns: 80 },
    );
  });

  test('the respiratory term is the best that the limits allow: no allowed step from it lowers the cost', () => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const problem = { ...randomProblem(seed), groups: undefined };
        const {
          changes: [changes],
          respiratory,
        } = solveRealtimeShim(problem);
        const [{ channels, totalLimit, fieldsAt }] = problem.coils;
        const { hzPerUnit, meanPressure } = problem.respiration;
        const columns = fieldsAt(
          Float64Array.from(range(hzPerUnit.data.length).flatMap((voxel) => positionMm(GRID, voxel))),
        );
        const cost = (x) =>
          sum(
            hzPerUnit.data.map(
              (hz, voxel) => (hz + sum(x.map((value, j) => value * columns[j][voxel]))) ** 2,
            ),
          );
        const isAllowed = (x) =>
          [0, 4095].every((p) => {
            const played = channels.map(({ inUse }, j) => inUse + changes[j] + x[j] * (p - meanPressure));
            return (
              played.every((value, j) => value >= channels[j].min && value <= channels[j].max) &&
              sum(played.map(Math.abs)) <= totalLimit
            );
          });
        const [best] = respiratory.changesPerUnit;
        const { normal, uniform } = seededRandom(seed);
        const others = range(300).map(() =>
          best.map((value) => value * (1 + 0.1 * normal()) + (uniform() < 0.3 ? 1e-5 * normal() : 0)),
        );
        expect(cost(best)).toBeLessThanOrEqual(
          1.001 * Math.min(cost(best.map(() => 0)), ...others.filter(isAllowed).map(cost)),
        );
      }),
      { numRuns: 25 },
    );
  });
});
