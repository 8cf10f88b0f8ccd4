import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jsonIn, shimdesk } from '../../../support/commands.ts';
import { scratch } from '../../../support/folders.ts';
import { ballNifti, GE_SIDECAR, geFieldHz, philipsFieldHz, printedRows } from '../../../support/magnets.ts';
import { expectClose } from '../../../support/numbers.ts';
import { SHIM_ERROR, SIDECAR, siemensFieldHz } from '../../../support/phantoms.ts';

const plus = (values, changes) => values.map((value, n) => value + (changes[n] ?? 0));
const column = ({ stdout }, n) => Object.values(printedRows(stdout)).map((cells) => cells[n]);
const ZERO = Array(9).fill(0);

/** An unlisted Siemens with no scale in its scans, whose phase runs the other way. */
const SCALES = [0.11, 0.12, 0.13, 0.7, 0.4, 0.45, 0.3, 0.35];
const SIEMENS = {
  gains: [1, 1, -1, 1.3, -0.5, 2, 1, 1, -1],
  error: SHIM_ERROR,
  fieldHz: (settings, mm) => siemensFieldHz(settings, mm),
  sign: -1,
  sidecarAt: ([f0, ...shims]) => ({
    ...SIDECAR,
    ManufacturersModelName: 'Vida',
    ImagingFrequency: (123_200_417 + f0) / 1e6,
    ShimSetting: shims.map((value, n) => 500 + Math.round(value / SCALES[n])),
  }),
};
const geWith = (size, gains) => ({
  gains,
  error: [20, ...[13, -21, 9].map((microtesla) => microtesla / size)],
  fieldHz: geFieldHz(size),
  sign: 1,
  sidecarAt: ([f0, ...counts]) => ({
    ...GE_SIDECAR,
    ImagingFrequency: (127_740_123 + f0) / 1e6,
    ShimSetting: plus(GE_SIDECAR.ShimSetting, counts),
  }),
});
const PHILIPS = {
  gains: [1, -1, 1, 1, 1, 2, 2, -1, 1],
  error: [20, 0.01, -0.015, 0.02, 0.2, -0.3, 0.25, -0.1, 0.15],
  fieldHz: philipsFieldHz,
  sign: 1,
  sidecarAt: ([f0]) => ({
    ...GE_SIDECAR,
    Manufacturer: 'Philips',
    ShimSetting: undefined,
    ImagingFrequency: (127_748_512 + f0) / 1e6,
  }),
};

/** @param changes from the magnet's first settings */
function scanOf({ gains, fieldHz, sign, sidecarAt }, changes, error = ZERO, seed = 3) {
  const made = gains.map((gain, n) => gain * changes[n] + error[n]);
  return scratch(ballNifti((mm) => sign * fieldHz(made, mm), sidecarAt(changes), { seed, snr: 100 }));
}

test.for([
  ['Siemens', SIEMENS, '0,1,2'],
  ['GE with counts of 0.26 µT/m', geWith(0.26, [1, 1, 1, 1]), '0,1'],
  ['GE with counts of 2 µT/m and Y inverted', geWith(2, [1, 1, -1, 1]), '0,1'],
  ['Philips', PHILIPS, '0,1,2'],
])('one test scan sets up a %s, and its shim then closes the loop', async ([name, magnet, orders]) => {
  const [first, profile] = [scanOf(magnet, ZERO), join(scratch(), 'profile.json')];
  const step = column(await shimdesk('test-scan', first), 0);
  const result = await shimdesk('test-scan', first, scanOf(magnet, step, ZERO, 4), '-o', profile);
  expect(result.code, result.stderr).toBe(0);
  const [gains, undo] = result.stdout.split('These undo');
  const found = [...gains.matchAll(/^\S+ +(-?\d\.\d+) /gm)].map(([, gain]) => Number(gain));
  expectClose(
    magnet.gains.map((gain, n) => found[n] / gain),
    magnet.gains.map(() => 1),
    0.05,
  );
  expect(column({ stdout: undo }, 0)).toEqual(step.map((change) => -change));
  const { microteslaPerCount, countScales, invertsPhase } = jsonIn(profile).ShimDesk;
  if (name.startsWith('GE')) expectClose(microteslaPerCount / Number(/[\d.]+/.exec(name)[0]), 1, 0.05);
  if (magnet === SIEMENS) {
    expectClose(
      Object.values(countScales).map((scale, n) => scale / SCALES[n]),
      Array(8).fill(1),
      0.05,
    );
    expect(invertsPhase).toBe(true);
  }

  const shimOf = async (changes) => {
    const out = scratch();
    await shimdesk(
      'run',
      scanOf(magnet, changes, magnet.error),
      '--scanner',
      profile,
      '--orders',
      orders,
      '-o',
      out,
    );
    return jsonIn(out, 'summary.json');
  };
  const { coils, before, after, notices } = await shimOf(ZERO);
  expect(notices.filter(({ code, level }) => level === 'stop' || /unverified/.test(code))).toEqual([]);
  const again = await shimOf(
    plus(
      ZERO,
      coils[0].channels.map(({ changes }) => changes[0]),
    ),
  );
  expect(again.before.rmseHz).toBeLessThan(after.rmseHz + 0.03 * before.rmseHz);
});

test('a step that was not applied is refused', async () => {
  const first = scanOf(PHILIPS, ZERO);
  expect((await shimdesk('test-scan', first, scanOf(PHILIPS, ZERO, ZERO, 4))).stderr).toContain(
    'show no step',
  );
});
