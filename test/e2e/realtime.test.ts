import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeNifti } from '../../core/formats/nifti-write.ts';
import { readMask } from '../../core/io/scans.ts';
import {
  choose,
  importFolder,
  inspect,
  next,
  openPage,
  pick,
  press,
  savedFiles,
  select,
  settled,
  withBrowser,
} from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose, rowsIn } from '../support/numbers.ts';
import { caseOf } from '../support/reference.ts';
import { warmApp } from '../support/warm-app.ts';

const row = async (page, name) =>
  (await page.getByRole('row', { name }).getByRole('cell').allInnerTexts()).map(Number);

withBrowser('real-time shimming in the wizard', () => {
  test('the breathing demo finds its clock offset, and shows every view', async () => {
    const page = await openPage(await warmApp());
    await page.getByRole('link', { name: 'breathing' }).click();
    await page.getByText('simulated.resp').waitFor();
    await next(page, 'Field map', 'Mask');
    await page.getByLabel('Another region').click();
    await settled(page);
    await select(page, 'Shape', 'Sphere');
    await inspect(page, 'breathing-mask');
    await next(page, 'Shim');
    await inspect(page, 'breathing-shim');
    expectClose(Number(await page.getByLabel('Clock offset (ms)').inputValue()), -200, 20);
    const [unshimmed, still, realtime] = await row(page, 'Temporal SD');
    expect([still, realtime < 0.3 * unshimmed]).toEqual([unshimmed, true]);

    const readout = page.getByLabel('Value under the cursor');
    const seen = new Set();
    for (const view of ['Static field', 'Temporal SD', 'R²', 'Over time']) {
      await choose(page, view);
      await inspect(page, `breathing-${view}`);
      seen.add(await readout.innerText());
    }
    await page.getByRole('slider', { name: 'Time point' }).fill('1');
    await inspect(page, 'breathing-Over time');
    expect(seen.add(await readout.innerText()).size).toBe(5);

    await choose(page, 'Its mean');
    expect(await page.locator('main').textContent()).toContain('16 time points. Their mean is shimmed');
  });

  withSharedData('on a real phantom', () => {
    test('source DICOM and log go to export', async () => {
      const folder = scratch();
      cpSync(shared('data/ds_b0/sub-realtime/sourcedata'), join(folder, 'dicom'), { recursive: true });
      cpSync(shared('data/ds_b0/derivatives/sub-realtime'), join(folder, 'logs'), { recursive: true });
      const page = await openPage(await warmApp());
      await importFolder(page, folder);
      await next(page, 'Field map', 'Mask');
      await select(page, 'Draw on', '17');
      await select(page, 'Shape', 'Mask file');
      const box = encodeNifti(readMask(shared('reference/mask-box/mask.nii.gz')));
      await pick(page, 'Choose a NIfTI mask', join(scratch({ 'box.nii': box }), 'box.nii'));
      await next(page, 'Shim');
      await select(page, 'Scan to shim for', '17');
      await choose(page, 'Each slice');
      await page.getByLabel('Second order', { exact: true }).click();
      await settled(page);
      // The reference has no step penalty.
      await page.getByText('Advanced', { exact: true }).click();
      await page.getByLabel('Step penalty').fill('0');
      await page.keyboard.press('Tab');
      await settled(page);
      await inspect(page, 'realtime-shim');
      const { riro } = caseOf('rt-sh01-pinv-offset-0').figures;
      expectClose((await row(page, 'Respiratory RMS'))[2], riro.summary.rmse_after_hz, 0.005);
      expect(await page.locator('main').innerText()).toContain('stuck at 0 or 4095');

      await next(page, 'Export');
      await inspect(page, 'realtime-export');
      await press(page, 'Copy values');
      await page.getByText('on the clipboard').waitFor();
      expect(await page.evaluate(() => navigator.clipboard.readText())).toContain('pressure from\t1454.1917');
      const rows = rowsIn((await savedFiles(page))['coefs_coil0_Prisma_fit_167006.txt']);
      expect([rows.length, rows.at(-1)]).toEqual([21, [1454.1917]]);
      // Slice 3 is the second to be acquired. The published map lacks the common shift, so f0 is not compared.
      expectClose([rows[3][3], rows[3][5], rows[3][7]], riro.coefs_per_pressure_unit[1].slice(1), 1e-4);
    });
  });
});
