import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loopWire, wireField } from '../../../core/coils/wires.ts';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { sampleOn } from '../../../core/image/volume.ts';
import { readMask, readNifti } from '../../../core/io/scans.ts';
import { range } from '../../../core/lists.ts';
import { acquireEchoes, axialGrid } from '../../../core/simulate/scan.ts';
import { jsonIn, shimdesk, textIn } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { expectClose, rowsIn } from '../../support/numbers.ts';
import {
  ballDicom,
  ballIn,
  faultyFieldHz,
  SHIM_ERROR,
  SIDECAR,
  siemensFieldHz,
} from '../../support/phantoms.ts';

const GRID = axialGrid([28, 28, 20], [5, 5, 7], [8, -5, 10]);
const ECHO_TIMES_S = [0.004, 0.008];

/** The files of a measurement, a map a minute from just before midnight, while the frequency drifts by 3 Hz a minute. */
function measurement(currents, fieldOf, rest = {}) {
  const files = {};
  const config = {
    name: 'demo',
    n_channels: currents.length,
    units: 'A',
    phase: [],
    mag: [],
    setup_currents: currents,
    ...rest,
  };
  let minute = 0;
  for (const [channel, settings] of currents.entries()) {
    const stems = settings.map((current) => {
      const stem = `scan${minute}`;
      const driftHz = 3 * minute;
      const subject = ballIn(
        (point) => current * fieldOf(channel, point) + 0.01 * point[0] * point[2] + 100 + driftHz,
      );
      const AcquisitionTime = new Date(60_000 * (minute - 4)).toISOString().slice(11, 19);
      acquireEchoes(subject, { grid: GRID, echoTimesS: ECHO_TIMES_S, snr: 200, seed: minute++ }).forEach(
        (echo, n) => {
          files[`${stem}_ph${n}.nii`] = encodeNifti(echo.phaseRad);
          files[`${stem}_ph${n}.json`] = JSON.stringify({
            ...SIDECAR,
            EchoTime: echo.timeS,
            AcquisitionTime,
          });
          files[`${stem}_mag${n}.nii`] = encodeNifti(echo.magnitude);
        },
      );
      return stem;
    });
    config.phase.push(stems.map((stem) => [0, 1].map((n) => `${stem}_ph${n}.nii`)));
    config.mag.push(stems.map((stem) => [0, 1].map((n) => `${stem}_mag${n}.nii`)));
  }
  config.coef_channel_minmax ??= { coil: currents.map(() => [-2, 2]) };
  return scratch({ ...files, 'config.json': JSON.stringify({ coef_sum_max: null, ...config }) });
}

describe('st_create_coil_profiles from-field-maps', () => {
  const WIRES = [
    [0, 0, 115],
    [110, 0, 50],
    [0, -110, -40],
    [-100, 0, 70],
    [0, 100, 60],
  ].map((centreMm) => loopWire({ centreMm, normal: centreMm, radiusMm: 55, segments: 12 }));
  const fieldOf = (channel, point) => wireField(WIRES[channel], Float64Array.from(point), 'head')[0];
  const CURRENTS = [[0, -2.5, 1], [], [-2, 2], [], [1, 3, 0]];

  async function run(folder, ...flags) {
    const out = join(folder, 'out');
    const args = [
      '-i',
      join(folder, 'config.json'),
      '--relative-path',
      folder,
      '--threshold',
      0.3,
      '-o',
      out,
      ...flags,
    ];
    return { ...(await shimdesk('st_create_coil_profiles', 'from-field-maps', ...args)), out };
  }

  function errors(out) {
    const mask = readMask(join(out, 'mask.nii.gz')).data;
    return readNifti(join(out, 'coil_profiles.nii.gz')).volumes.map(({ data }, channel) => {
      const truth = sampleOn(GRID, (point) => fieldOf(channel, point)).data.map(
        (hz, voxel) => hz * mask[voxel],
      );
      return Math.hypot(...truth.map((hz, voxel) => data[voxel] - hz)) / Math.hypot(...truth);
    });
  }

  test('with wraps, noise, drift and two dead channels, profiles are within 1 %', async () => {
    const folder = measurement(CURRENTS, fieldOf);
    const { out, stdout, stderr } = await run(folder);
    expect(stderr).toBe('');
    // A dead channel's profile is 0, and so misses all of the wire's field.
    expectClose(errors(out), [0, 1, 0, 1, 0], 0.01);
    expect(stdout).toMatch(/1 +dead[^]*drifted over 21.0 Hz/);
    expect(jsonIn(out, 'demo_constraints.json')).toEqual({
      name: 'demo',
      coef_channel_minmax: { coil: Array(5).fill([-2, 2]) },
      coef_sum_max: null,
      Units: 'A',
    });
    expect(
      Math.max(...errors((await run(folder, '--no-drift')).out).filter((_, c) => c % 2 === 0)),
    ).toBeGreaterThan(0.02);
  });

  test('a channel that does nothing, and one whose amplifier clips, are named', async () => {
    let calls = 0;
    const clipping = (channel, point) => {
      const share = Math.floor(calls++ / (28 * 28 * 20)) === 8 ? 0.4 : 1;
      return channel === 1 ? 0 : share * fieldOf(channel, point);
    };
    const { stderr } = await run(measurement(Array(3).fill([0, 1, 2]), clipping));
    expect(stderr).toMatch(
      /^Warning: Channel 1 shows almost no field.*\nWarning: Channel 2 is not linear.*\n$/,
    );
  });

  test.for([
    [[[1], [-1, 1]], {}, /Channel 0 has one current only/],
    [[[1, 1]], {}, /Channel 0 has one current only/],
    [[[], []], {}, /Every channel .* is dead/],
    [[[-1, 1]], { n_channels: 2 }, /has 1 entry, but there are 2 channels/],
    [
      [[-1, 1]],
      {
        coef_channel_minmax: {
          coil: [
            [-1, 1],
            [-1, 1],
          ],
        },
      },
      /has 2 entries, but there are 1 channel/,
    ],
    [[[-1, 1]], { coef_channel_minmax: { coil: [[2, 1]] } }, /cannot be above the maximum/],
    [[[-1, 1]], { name: 'a\\b' }, /cannot name a coil/],
  ])('%j with %j is refused, and writes nothing', async ([currents, rest, message]) => {
    const { code, stderr, out } = await run(measurement(currents, fieldOf, rest));
    expect([code, existsSync(out), stderr]).toEqual([1, false, expect.stringMatching(message)]);
  });
});

describe('a scanner profile', () => {
  async function changesFor(scans, ...flags) {
    const out = scratch();
    const { stderr } = await shimdesk('run', scans, '--mask', 'threshold', '-o', out, ...flags);
    return {
      stderr,
      rows:
        existsSync(join(out, 'summary.json')) && rowsIn(textIn(out, 'coefs_coil0_ShimDesk_Simulator_1.txt')),
    };
  }
  const profileWith = (ShimDesk, name = 'ShimDesk_Simulator_1') =>
    join(
      scratch({
        'a.json': JSON.stringify({
          name,
          coef_channel_minmax: {},
          ShimDesk: { vendor: 'Siemens', ...ShimDesk },
        }),
      }),
      'a.json',
    );

  test('an inverted channel, one at double gain and cross terms are shimmed properly after calibration', async () => {
    const steps = range(8).map((channel) => [0, -1, 1].map((sign) => sign * (channel < 3 ? 30 : 500)));
    const folder = measurement(steps, (channel, point) =>
      faultyFieldHz(
        range(9).map((j) => Number(j === channel + 1)),
        point,
      ),
    );
    const profile = join(folder, 'profile.json');
    const { stdout } = await shimdesk(
      'calibrate',
      '-i',
      join(folder, 'config.json'),
      '--threshold',
      0.3,
      '-o',
      profile,
    );
    const gains = [...stdout.matchAll(/^[XYZ]\S* +(\S+)/gm)].map(([, gain]) => Number(gain));
    expectClose(gains, [1, -1, 1, 1, 2, 1, 1, 1], 0.005);

    const scans = scratch(ballDicom());
    const leftHz = ({ rows: [changes] }) => {
      const inside = ballIn();
      const { data } = sampleOn(
        GRID,
        (point) =>
          inside.signalAt(point) && siemensFieldHz(SHIM_ERROR, point) + faultyFieldHz(changes, point),
      );
      return Math.hypot(...data) / Math.sqrt(data.filter(Boolean).length);
    };
    expect(leftHz(await changesFor(scans))).toBeGreaterThan(30);
    expect(leftHz(await changesFor(scans, '--scanner', profile))).toBeLessThan(0.3);
  });

  test('its phase sign, its orders and its switching channels are obeyed', async () => {
    const scans = scratch(ballDicom());
    const inverted = await changesFor(scans, '--scanner', profileWith({ invertsPhase: true }));
    expectClose(inverted.rows[0], SHIM_ERROR, 1.5);
    const profile = profileWith({ orders: [0, 1], switching: ['f0', 'Z'] });
    const { rows, stderr } = await changesFor(scans, '--scanner', profile, '--slices', 'auto');
    expect(range(rows[0].length).map((j) => new Set(rows.map((row) => row[j])).size > 1)).toEqual([
      true,
      false,
      false,
      true,
    ]);
    expect(stderr).toMatch(/has no order 2[^]*X and Y cannot switch/);
  });

  test.for([
    [() => profileWith({}, 'Other_7'), /is of the scanner Other_7, but .* is from ShimDesk_Simulator_1/],
    [
      () => profileWith({ dacAtLimit: { 1: [1, 2] } }),
      /DAC counts for 2 channels of order 1, where a Siemens scanner has 3/,
    ],
    [() => profileWith({ switching: ['Q'] }), /names the channel "Q"/],
    [() => profileWith({ vendor: undefined }), /no exported profile/],
  ])('a wrong one is refused (%#)', async ([profile, message]) => {
    expect(await changesFor(scratch(ballDicom()), '--scanner', profile())).toEqual({
      rows: false,
      stderr: expect.stringMatching(message),
    });
  });
});
