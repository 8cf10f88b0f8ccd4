import { expect, test } from 'vitest';
import { runShim } from '../../../core/pipeline/run.ts';
import { consoleTables } from '../../../core/report/console-values.ts';
import { scratch } from '../../support/folders.ts';
import { expectClose, rowsIn } from '../../support/numbers.ts';
import { ballDicom, IN_USE, SHIM_ERROR } from '../../support/phantoms.ts';

const FILE = 'coefs_coil0_ShimDesk_Simulator_1.txt';
const IDEAL = IN_USE.map((value, channel) => value - SHIM_ERROR[channel]);
const COUNTS_PER_UNIT = [8, 8, 8, 2, ...Array(4).fill(10000 / 3500)];

/** Scans the ball with the magnet at some settings, and shims it. */
function scanAndShim([frequencyHz, ...shims], echoTimesS, settings = {}) {
  const scanner = {
    frequencyHz: Math.round(frequencyHz),
    shimCounts: shims.map((value, channel) => Math.round(value * COUNTS_PER_UNIT[channel])),
  };
  const error = [frequencyHz, ...shims].map((value, channel) => value - IDEAL[channel]);
  return runShim(scratch(ballDicom({ error, scanner, echoTimesS })), settings);
}

test.for([
  ['a phase difference that wraps', [0.004, 0.012]],
  ['four uneven echoes', [0.003, 0.0055, 0.009, 0.014]],
])('adding the exported changes to the magnet removes a planted error: %s', async ([, echoTimesS]) => {
  const first = await scanAndShim(IN_USE, echoTimesS);
  const [changes] = rowsIn(first.files.get(FILE));
  expect(first.shim.before.rmseHz).toBeGreaterThan(40);
  expectClose(
    changes,
    SHIM_ERROR.map((error) => -error),
    0.5,
  );

  const second = await scanAndShim(
    IN_USE.map((value, channel) => value + changes[channel]),
    echoTimesS,
  );
  expect(second.shim.before.rmseHz).toBeLessThan(0.3);
  expectClose(rowsIn(second.files.get(FILE))[0], Array(9).fill(0), 0.5);
});

test('the new values, on screen and in the absolute file, are the ideal settings', async () => {
  const { shim, files } = await scanAndShim(IN_USE, [0.004, 0.012], { export: { values: 'absolute' } });
  const [{ rows }] = consoleTables(shim);
  expectClose(
    rows.map(({ inUse }) => inUse),
    IN_USE,
    0,
  );
  expectClose(
    rows.map(({ newValues }) => newValues),
    IDEAL,
    0.5,
  );
  expectClose(rowsIn(files.get(FILE))[0], IDEAL, 0.5);
  expectClose(rows[1].headroom, 2000 - 88, 0.1);
});
