import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeNifti } from '../../core/formats/nifti-write.ts';
import { sampleOn } from '../../core/image/volume.ts';
import {
  choose,
  enter,
  importFolder,
  inspect,
  next,
  openPage,
  pick,
  savedFiles,
  select,
  withBrowser,
} from '../support/browser.ts';
import { shimdesk, textIn } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { rowsIn } from '../support/numbers.ts';
import { ballDicom, obliqueGrid } from '../support/phantoms.ts';
import { warmApp } from '../support/warm-app.ts';

withBrowser('slice-wise shims in the wizard', () => {
  test('a coil and the scanner are shimmed jointly by default, as on the command line, and never past a limit', async () => {
    const grid = obliqueGrid([20, 20, 20], [9, 9, 9]);
    const bump = (at) =>
      sampleOn(grid, ([x, y, z]) => 80 * Math.exp(-((x - at) ** 2 + y * y + (z - at) ** 2) / 3000));
    const constraints = {
      name: '<i>array',
      coef_channel_minmax: { coil: Array(3).fill([-0.3, 0.2]) },
      coef_sum_max: 0.5,
    };
    const hardware = scratch({
      'coil.nii': encodeNifti([-50, 0, 50].map(bump)),
      'coil.json': JSON.stringify(constraints),
    });
    const coil = ['coil.nii', 'coil.json'].map((name) => join(hardware, name));
    // More ZX than the scanner has, so that the coil has work to do.
    const scans = scratch(
      ballDicom({ withEpi: true, error: [0, 10, 0, 0, 0, 3900, 0, 0, 0], echoTimesS: [0.005, 0.0058] }),
    );

    const page = await openPage(await warmApp());
    await importFolder(page, scans);
    await next(page, 'Field map', 'Mask', 'Shim');
    await select(page, 'Scan to shim for', '4');
    await choose(page, 'Each slice');
    expect(await page.getByLabel('Second order switching').locator(':checked').innerText()).toBe('Static');
    await page.getByText('Coils and limits').click();
    await pick(page, 'Add a custom coil', coil);
    expect(await page.getByRole('img', { name: 'By slice' }).isVisible()).toBe(true);
    await page.getByText('Coils and limits').click();
    await page.getByText('Advanced', { exact: true }).click();
    await enter(page, 'Through slice', 0.001);
    expect(await page.getByRole('row', { name: 'Mean signal loss' }).isVisible()).toBe(true);
    await inspect(page, 'joint-Shim');

    await select(page, 'Solve', 'pseudo_inverse');
    expect(await page.getByRole('alert').innerText()).toContain('Outside the limits');
    await page.getByRole('navigation').getByRole('button', { name: 'Export' }).click();
    await page.getByRole('alert').getByText('This shim cannot be exported').waitFor();
    expect((await page.locator('.large-value').allInnerTexts()).join()).not.toMatch(/\d/);
    expect(await page.getByText('Changes for slices').count()).toBe(0);
    expect(await page.getByRole('button', { name: 'Save all files' }).isDisabled()).toBe(true);
    await page.getByRole('button', { name: 'Back' }).click();
    await page.getByText('Advanced', { exact: true }).click();
    await select(page, 'Solve', 'least_squares');
    await next(page, 'Export');
    await page.getByText('File format').click();
    await select(page, 'Custom coils', 'chronological-coil');
    await inspect(page, 'joint-Export');
    expect(await page.getByRole('heading', { name: 'Coil <i>array' }).isVisible()).toBe(true);

    const files = await savedFiles(page);
    const out = scratch();
    const flags =
      '--target 4 --slices auto --static-orders 2 --step-penalty 0.01 --weighting-signal-loss 0.001 --output-file-format-coil chronological-coil';
    await shimdesk('run', scans, '-o', out, ...flags.split(' '), '--coil', ...coil);
    for (const name of ['coefs_coil0__i_array.txt', 'coefs_coil1_ShimDesk_Simulator_1.txt'])
      expect(files[name]).toBe(textIn(out, name));
    const totals = rowsIn(files['coefs_coil0__i_array.txt']).map((row) =>
      row.reduce((total, amperes) => total + Math.abs(amperes), 0),
    );
    expect(Math.max(...totals)).toBeCloseTo(0.5, 5);
  });

  test('coefficient files are converted and added on the home screen', async () => {
    const folder = scratch({
      'a.txt': '1,5;2\n3;4\n',
      'b.txt': '1.0, 1.0,\n1.0, 1.0,\n',
      'epi.nii': encodeNifti(sampleOn(obliqueGrid([2, 2, 2], [1, 1, 1]), () => 1)),
      'epi.json': '{"SliceTiming": [1, 0]}',
    });
    const page = await openPage(await warmApp());
    await page.getByText('Convert or add').click();
    const use = async (name, ...files) => {
      const asked = page.waitForEvent('filechooser');
      await page.getByRole('button', { name }).click();
      await (await asked).setFiles(files.map((file) => join(folder, file)));
    };
    await use('Convert a file', 'a.txt', 'epi.nii', 'epi.json');
    await expect
      .poll(() => page.locator('pre').textContent())
      .toBe('3.000000, 4.000000,\n1.500000, 2.000000,\n');
    await use('Add two files', 'a.txt', 'b.txt');
    await expect
      .poll(() => page.locator('pre').textContent())
      .toBe('2.500000, 3.000000,\n4.000000, 5.000000,\n');
    await inspect(page, 'home');
  });
});
