import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseConsoleVoxel } from '../../../core/formats/console-voxel.ts';
import { turnedAxes } from '../../../core/image/oriented-box.ts';
import { readNifti } from '../../../core/io/scans.ts';
import { anglesDegOf, turnedBy } from '../../../renderer/viewer/solids.ts';
import { jsonIn, shimdesk } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { expectClose } from '../../support/numbers.ts';
import { ballDicom, SHIM_ERROR } from '../../support/phantoms.ts';

async function run(...flags) {
  const out = scratch();
  const { code, stdout, stderr } = await shimdesk(
    'run',
    scratch(ballDicom({ withEpi: true })),
    ...flags,
    '-o',
    out,
  );
  expect(code, stderr).toBe(0);
  const summary = jsonIn(out, 'summary.json');
  return { out, stdout, summary, channels: summary.coils[0].channels };
}

test('a voxel typed as on the console gets a line width, and protection calms the rest', async () => {
  const { summary, stdout } = await run(
    '--mask',
    'voxel:R8 P5 H10, T>C10, 25x25x30',
    '--protect',
    6,
    '--natural-width',
    3,
  );
  expect(summary.lineWidthHz.before).toBeGreaterThan(15);
  expectClose(summary.lineWidthHz.after, 3, 0.3);
  expect(summary.surroundings.after.rmseHz).toBeLessThan(1);
  expect(stdout).toMatch(/Line width: .*\nRMS in the nearby tissue: /);
});

test('a held channel keeps its change, the others are solved around it, and an EPI gets its figures', async () => {
  const { channels, summary, out, stdout } = await run(
    '--target',
    4,
    '--slices',
    'auto',
    '--static-orders',
    2,
    '--step-penalty',
    0.01,
    '--hold',
    'xy=-100,5, X2-Y2=0',
  );
  expect(channels.slice(7).map(({ changes }) => changes[0])).toEqual([0, -100.5]);
  expectClose(channels[5].changes[0], -SHIM_ERROR[5], 15);
  expect(channels[1].largestStep).toBeLessThan(1);
  expect(stdout).toContain('Largest steps: ');
  expect(summary.meanSignalLoss.after).toBeLessThan(summary.meanSignalLoss.before / 10);
  expect(readNifti(join(out, 'signal_loss_shimmed.nii.gz')).shape).toEqual([32, 30, 14]);
});

test('a channel that is not there cannot be held', async () => {
  const { stderr } = await shimdesk('run', scratch(ballDicom()), '--hold', 'Z3=1', '-o', scratch());
  expect(stderr).toContain('No channel is called "Z3". Hold one of f0, X, Y');
});

test('the page and the command turn a box alike, right-handed about each axis', () => {
  expectClose(turnedAxes([0, 0, 90])[0], [0, 1, 0], 1e-12);
  expectClose(turnedBy([20, -35, 110]), turnedAxes([20, -35, 110]), 1e-12);
  expectClose(anglesDegOf({ axes: turnedAxes([20, -35, 110]) }), [20, -35, 110], 1e-5);
});

test("the console's voxel reads however it is typed, and nothing is guessed", () => {
  const plain = parseConsoleVoxel('L4.5 A20 H3, T>C-6.2, 10, 20x30x15');
  expect(parseConsoleVoxel('20 × 30 × 15 mm; l4,5 a20 h3; Tra>Cor(−6.2); 10°')).toEqual(plain);
  // A real scan labelled Tra>Cor(-6.2) has this normal.
  expectClose(plain.axes[2], [0, -0.108, 0.994], 1e-3);
  for (const text of [
    'L4 A20 H3',
    '20x20x20',
    'L4 R5, 20x20x20',
    'L4, T>T5, 20x20x20',
    'L4, 10, 12, 20x20x20',
  ])
    expect(() => parseConsoleVoxel(text), text).toThrow('is no voxel');
});
