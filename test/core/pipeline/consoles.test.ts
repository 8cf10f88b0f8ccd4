/** Simulate, shim, apply what was printed, and scan again: on every kind of console. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runShim } from '../../../core/pipeline/run.ts';
import { shimScans } from '../../../core/pipeline/shim/static.ts';
import { jsonIn, shimdesk, textIn } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import {
  ballNifti,
  GE_SIDECAR,
  geFieldHz,
  philipsFieldHz,
  printedRows,
  prismaDicom,
} from '../../support/magnets.ts';
import { expectClose } from '../../support/numbers.ts';
import { ballDicom, IN_USE, SHIM_ERROR, SIDECAR, siemensFieldHz } from '../../support/phantoms.ts';

async function run(files, ...flags) {
  const out = scratch();
  const { code, stdout, stderr } = await shimdesk('run', scratch(files), '-o', out, ...flags);
  expect(code, stderr).toBe(0);
  const summary = jsonIn(out, 'summary.json');
  const commands = existsSync(join(out, 'console_commands.txt'))
    ? textIn(out, 'console_commands.txt')
    : undefined;
  return {
    out,
    stdout,
    summary,
    commands,
    rows: printedRows(stdout),
    codes: summary.notices.map(({ code }) => code),
  };
}
const fileOf = (json) => join(scratch({ 'file.json': JSON.stringify(json) }), 'file.json');
const column = (rows, n) => Object.values(rows).map((cells) => cells.at(n));
const less = (values, others) => values.map((value, n) => value - others[n]);
const numbersAfter = (commands, start) =>
  commands
    .split('\n')
    .find((line) => line.startsWith(start))
    .slice(start.length)
    .trim()
    .split(' ')
    .map(Number);

describe('GE', () => {
  const START = [127_740_123, 12, -7, 30];
  const profileWith = (microteslaPerCount) =>
    fileOf({ name: 'SIGNA_7', coef_channel_minmax: {}, ShimDesk: { vendor: 'GE', microteslaPerCount } });
  /** The flat setting lies between counts. */
  const idealFor = (size) => less(START, [31, 13.3 / size, -20.7 / size, 8.9 / size]);
  const scanAt = (settings, size) =>
    ballNifti((mm) => geFieldHz(size)(less(settings, idealFor(size)), mm), {
      ...GE_SIDECAR,
      ImagingFrequency: settings[0] / 1e6,
      ShimSetting: settings.slice(1),
    });

  test.for([0.26, 2])(
    'whole counts of %f µT/m close the loop, with f0 solved again after rounding',
    async (size) => {
      const flags = ['--orders', '0,1', '--scanner', profileWith(size)];
      const { rows, summary } = await run(scanAt(START, size), ...flags);
      const typed = column(rows, 2);
      expect(typed.slice(1)).toEqual(idealFor(size).slice(1).map(Math.round));
      expect(summary.coils[0].channels.slice(1).map(({ changes }) => changes[0])).toEqual(
        less(typed, START).slice(1),
      );
      expectClose(summary.after.meanHz, 0, 1e-3);
      const { before } = (await run(scanAt(typed, size), ...flags)).summary;
      expectClose([before.meanHz, before.stdHz], [0, summary.after.stdHz], 0.5);
      expect(before.rmseHz).toBeLessThan(0.1 * summary.before.rmseHz);
    },
  );

  test('without the size of a count there are changes in µT/m, and no new values', async () => {
    const { stdout, rows, codes } = await run(scanAt(START, 2), '--orders', '0,1');
    expectClose(column(rows, 0), [-31, -13.3, 20.7, -8.9], 0.1);
    expect([stdout.includes('new'), stdout.includes('µT/m'), codes.includes('ge-count-unknown')]).toEqual([
      false,
      true,
      true,
    ]);
  });

  async function throughToolbox(...flags) {
    const [scans, out] = [scratch(scanAt(START, 2)), scratch()];
    const map = join(out, 'map.nii.gz');
    await shimdesk(
      'st_prepare_fieldmap',
      join(scans, 's5_e1_ph.nii'),
      join(scans, 's5_e2_ph.nii'),
      '--mag',
      join(scans, 's5_e1.nii'),
      '-o',
      map,
    );
    const result = await shimdesk(
      'st_b0shim',
      'dynamic',
      '--fmap',
      map,
      '--target',
      map,
      '--slices',
      'volume',
      '--scanner-coil-order',
      '0,1',
      '-o',
      out,
      ...flags,
    );
    return { ...result, out, map };
  }

  test("the st_ commands keep Shimming Toolbox's numbers without a profile, say so, and refuse absolute values", async () => {
    const { stdout, stderr, out } = await throughToolbox();
    expectClose(column(printedRows(stdout), 0), [31, -133, 207, -89], 1);
    expect(stderr).toContain("not the console's counts");
    expect(existsSync(join(out, 'console_commands.txt'))).toBe(false);
    expect(await throughToolbox('--output-value-format', 'absolute')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no absolute values'),
    });
  });

  test("with a profile they give the console's, and so does a run on their map", async () => {
    const { stdout, map } = await throughToolbox('--scanner', profileWith(2));
    expect(column(printedRows(stdout), 1).slice(1)).toEqual([-7, 10, -4]);
    const files = {
      'sub-1_fieldmap.nii.gz': readFileSync(map),
      'sub-1_fieldmap.json': readFileSync(map.replace('nii.gz', 'json')),
    };
    expectClose(column((await run(files, '--orders', '0,1')).rows, 0), [-31, -13.3, 20.7, -8.9], 0.2);
  });

  test('custom-cl keeps its numbers', async () => {
    const format = ['--output-file-format-scanner', 'custom-cl'];
    const firstSlice = ({ out }) =>
      textIn(out, 'custom_cl.txt').split('\n')[4].trim().split(/ +/).map(Number);
    const [theirs, ours] = [
      firstSlice(await throughToolbox(...format)),
      firstSlice(await run(scanAt(START, 2), '--orders', '0,1', ...format)),
    ];
    expectClose(
      ours.map((value, n) => value / theirs[n]),
      [1, 1, 1, 1],
      0.01,
    );
  });

  test('inverting the phase once more is a stop', async () => {
    expect((await run(scanAt(START, 2), '--invert-sign')).codes).toContain('ge-map-inverted');
  });

  test('the second order is a command in whole mA, by name', async () => {
    const { commands, rows } = await run(ballNifti(([x, y]) => 0.004 * (x * x - y * y), GE_SIDECAR));
    const [, ...words] = commands
      .split('\n')
      .find((line) => line.startsWith('setNav'))
      .split(' ');
    expect(words.filter((_, n) => n % 2 === 0)).toEqual(['z2', 'zx', 'zy', 'x2y2', 'xy']);
    expect(words.filter((_, n) => n % 2 === 1).map(Number)).toEqual(column(rows, 0).slice(4));
    expectClose(rows['X2-Y2'][0], -0.4 / 0.90317e-3, 5);
  });
});

describe('an unlisted Prisma', () => {
  const IDEAL = less(IN_USE, SHIM_ERROR);

  test('its command sets the ideal shim', async () => {
    const { commands, summary } = await run(prismaDicom(IN_USE, IDEAL));
    expectClose(
      summary.coils[0].channels.map(({ inUse }) => inUse),
      IN_USE,
      0.25,
    );
    const set = [
      ...numbersAfter(commands, 'AdjValidate -fre -set'),
      ...numbersAfter(commands, 'AdjValidate -shim -set -mp'),
    ];
    expect((await run(prismaDicom(set, IDEAL))).summary.before.rmseHz).toBeLessThan(0.5);
    expect(commands).not.toMatch(/-tra -set +\d/);
  });

  test('the command keeps the orders that are not fitted', async () => {
    const { commands } = await run(prismaDicom(IN_USE, IDEAL), '--orders', '0,1');
    expectClose(numbersAfter(commands, 'AdjValidate -shim -set -mp').slice(3), IN_USE.slice(4), 0.25);
  });

  test('a joint shim types its static part only, and a slice-wise one nothing', async () => {
    const flags = ['--slices', 'ascending', '--static-orders', '2'];
    const { commands, rows, stdout } = await run(prismaDicom(IN_USE, IDEAL), ...flags);
    expect(Object.keys(rows)).toEqual(['Z2', 'ZX', 'ZY', 'X2-Y2', 'XY']);
    expect(stdout).toContain('The sequence plays f0, X, Y and Z');
    expectClose(
      numbersAfter(commands, 'AdjValidate -shim -set -mp'),
      [...IN_USE.slice(1, 4), ...column(rows, 2)],
      0.1,
    );
    expect(numbersAfter(commands, 'AdjValidate -fre -set')).toEqual([IN_USE[0]]);
    expect(
      (await run(prismaDicom(IN_USE, IDEAL), '--slices', 'ascending', '--orders', '0,1')).commands,
    ).toBeUndefined();
  });

  test.for([
    [100, 4999],
    [2600, 9998],
  ])('with Z2 at %i µT/m² it keeps to %i mA, and says that this binds', async ([Z2, milliamperes]) => {
    const { rows, codes } = await run(
      prismaDicom(IN_USE.with(4, Z2), IN_USE.with(4, Z2 + 2500), { echoTimesS: [0.002, 0.003] }),
    );
    expectClose(rows.Z2[2], 0.496 * milliamperes, 0.011);
    expect(rows.Z2[2]).toBeLessThanOrEqual(0.496 * milliamperes);
    expect(codes).toContain('assumed-limit-binds');
  });

  const unknownCoil = { scanner: { gradientCoil: 'AS999' } };

  test('with an unknown gradient coil the command adds changes, until the values in use are typed', async () => {
    const scans = prismaDicom(IN_USE, IDEAL, unknownCoil);
    const { commands, rows } = await run(scans);
    expect([rows.X[0], rows.Z2[0]]).toEqual([expect.closeTo(100, 0), NaN]);
    expectClose(numbersAfter(commands, 'AdjValidate -shim -set -mp -delta'), less(IDEAL, IN_USE).slice(1), 1);
    expect(commands).toMatch(/once only/);
    const typed = await run(scans, '--in-use', IN_USE.slice(4).join());
    expectClose(numbersAfter(typed.commands, 'AdjValidate -shim -set -mp'), IDEAL.slice(1), 1);
    expect(typed.summary.coils[0].channels.map(({ inUseFrom }) => inUseFrom)).toEqual([
      ...Array(4).fill('scan'),
      ...Array(5).fill('typed'),
    ]);
  });

  test('with no limits, a change beyond any scanner is a stop; a typed limit binds, also with nothing known in use', async () => {
    const scans = prismaDicom(IN_USE, IN_USE.with(5, 5000), { ...unknownCoil, echoTimesS: [0.002, 0.0025] });
    const free = await run(scans);
    expect(free.codes).toContain('beyond-any-scanner');
    expect(free.commands).toMatch(/^REM STOP: /);
    const held = await run(scans, '--limits', '4000 3000 3000 3000 3000');
    expect([
      held.rows.ZX[1],
      held.codes.includes('limit-binds'),
      held.codes.includes('beyond-any-scanner'),
    ]).toEqual([3000, true, false]);
  });

  test.for([
    [[100, -200, 300], []],
    [[100, -200, 310], ['file-disagrees-with-scan']],
  ])('a file with %j in use', async ([used, stops]) => {
    const file = fileOf({ coef_channel_minmax: {}, coefs_used: { 1: used } });
    const { notices } = (await run(prismaDicom(IN_USE, IDEAL), '--scanner-coil-constraints', file)).summary;
    expect(notices.filter(({ level }) => level === 'stop').map(({ code }) => code)).toEqual(stops);
  });
});

describe('Philips', () => {
  const START = [127_748_512, 0.004, -0.02, 0.06, 0.1, -0.2, 0.05, 0, 0.3];
  const IDEAL = less(START, [20, 0.01, -0.015, 0.02, 0.2, -0.3, 0.25, -0.1, 0.15]);
  const SIDECAR = { Manufacturer: 'Philips', PatientPosition: 'HFS' };
  /** The table is at 40 mm, which puts the isocentre 40 mm towards the feet. */
  const scanAt = (settings, more) =>
    ballNifti(([x, y, z]) => philipsFieldHz(less(settings, IDEAL), [x, y, z + 40]), {
      ...SIDECAR,
      ImagingFrequency: settings[0] / 1e6,
      ...more,
    });

  test('the values in use and the table position, typed, close the loop', async () => {
    const { rows, codes } = await run(
      scanAt(START),
      '--in-use',
      START.slice(1).join(' '),
      '--table-position',
      40,
    );
    expect(codes.filter((code) => /table|in-use/.test(code))).toEqual([]);
    expect(
      (await run(scanAt(column(rows, 2)), '--table-position', '0,0,40')).summary.before.rmseHz,
    ).toBeLessThan(0.7);
  });

  test('a missing table position is a stop only with higher orders', async () => {
    expect((await run(scanAt(START))).codes).toContain('table-position-needed');
    expect((await run(scanAt(START), '--orders', '0,1')).codes.filter((code) => /table/.test(code))).toEqual([
      'table-position-missing',
    ]);
  });
});

describe('other nuclei', () => {
  const SODIUM = 11.262 / 42.577478;
  const START = [32_589_417, ...IN_USE.slice(1)];
  const IDEAL = less(START, SHIM_ERROR);
  const sidecarAt = ([hz]) => ({ ...SIDECAR, ImagingFrequency: hz / 1e6, MagneticFieldStrength: 3 });
  const scanAt = (settings) => {
    const [f0, ...shims] = less(settings, IDEAL);
    return ballNifti((mm) => SODIUM * siemensFieldHz([0, ...shims], mm) - f0, sidecarAt(settings));
  };

  test('sodium, known by its frequency alone, closes the loop', async () => {
    const { rows, summary } = await run(scanAt(START));
    expect(summary.before.rmseHz).toBeGreaterThan(20);
    expect((await run(scanAt(column(rows, 2)))).summary.before.rmseHz).toBeLessThan(0.7);
  });

  test.for(['mse', 'std'])(
    "a proton map gives a sodium target the same shim, and sodium's share of the change of f0 (%s)",
    async (criterion) => {
      const { fieldMap, shim } = await runShim(scratch(ballDicom()), { shim: { criterion } });
      const target = { ...shim.target, name: 'sodium', sidecar: sidecarAt(START) };
      const other = shimScans({ fieldMap, target, mask: shim.mask, orders: [0, 1, 2], criterion });
      expectClose(other.changes[0], shim.changes[0].with(0, SODIUM * shim.changes[0][0]), 0.01);
      expect(other.coils[0].channels[0].inUse).toBeUndefined();
    },
  );
});
