import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { encodeNifti } from '../../core/formats/nifti-write.ts';
import { sampleOn } from '../../core/image/volume.ts';
import { range } from '../../core/lists.ts';
import { simulatedPressure } from '../../core/simulate/breathing.ts';
import {
  importFolder,
  inspect,
  next,
  openPage,
  pick,
  savedFiles,
  select,
  settled,
  withBrowser,
} from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { rowsIn } from '../support/numbers.ts';
import { obliqueGrid, SIDECAR } from '../support/phantoms.ts';
import { warmApp } from '../support/warm-app.ts';

withBrowser('read, phase and slice in the wizard', () => {
  test('a series with a BIDS log is shimmed in real time, with its slice gradient left alone', async () => {
    const grid = obliqueGrid([20, 20, 16], [9, 9, 9]);
    const frame = (n) =>
      sampleOn(grid, ([x, , z]) => 0.2 * x + 0.3 * z + 0.01 * (simulatedPressure(n + 0.5) - 2000));
    const log = gzipSync(
      range(1000)
        .map((n) => `${Math.round(simulatedPressure(n / 50 - 2))}\n`)
        .join(''),
    );
    const sidecar = JSON.stringify({ SamplingFrequency: 50, StartTime: -2, Columns: ['respiratory'] });
    const scans = scratch({
      'sub-1_fieldmap.nii': encodeNifti(range(12).map(frame)),
      'sub-1_fieldmap.json': JSON.stringify({ ...SIDECAR, Units: 'Hz', RepetitionTime: 1 }),
      'sub-1_magnitude.nii': encodeNifti(sampleOn(grid, (mm) => (Math.hypot(...mm) < 65 ? 100 : 0))),
      'sub-1_physio.tsv.gz': log,
      'sub-1_physio.json': sidecar,
    });
    const other = scratch({ 'belt_physio.tsv.gz': log, 'belt_physio.json': sidecar });

    const page = await openPage(await warmApp());
    await importFolder(page, scans);
    await page.getByText('-2 to 18 s from the start of its scan').waitFor();
    await next(page, 'Field map', 'Mask', 'Shim');
    const breathing = page.locator('details', { hasText: 'Choose a respiratory log' });
    await breathing.evaluate((details) => (details.open = true));
    await pick(
      page,
      'Choose a respiratory log',
      ['belt_physio.json', 'belt_physio.tsv.gz'].map((name) => join(other, name)),
    );
    await page.getByText('belt_physio.tsv.gz').first().waitFor();

    await page.getByText('Coils and limits').click();
    await select(page, 'Fit the first order along', 'gradient-cs');
    await page.getByRole('checkbox', { name: 'Slice', exact: true }).click();
    await settled(page);
    await inspect(page, 'gradient-axes-Shim');
    await next(page, 'Export');
    const [[, , x, , y, , z, zPerUnit]] = rowsIn(
      (await savedFiles(page))['coefs_coil0_ShimDesk_Simulator_1.txt'],
    );
    expect(Math.hypot(x, y)).toBeCloseTo(200 / 42.577, 1);
    expect([z, zPerUnit]).toEqual([0, 0]);
  });
});
