import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { encodeNifti } from '../../core/formats/nifti-write.ts';
import { mapVolume } from '../../core/image/volume.ts';
import { acquireEchoes } from '../../core/simulate/scan.ts';
import { tarOf } from '../support/archives.ts';
import {
  choose,
  enter,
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
import { inFolder, rescanned } from '../support/dicom.ts';
import { scratch } from '../support/folders.ts';
import { expectClose, rowsIn } from '../support/numbers.ts';
import { ballDicom, ballIn, obliqueGrid, SHIM_ERROR, siemensFieldHz } from '../support/phantoms.ts';
import { warmApp } from '../support/warm-app.ts';

withBrowser('importing in the wizard', () => {
  test('a zip and a dropped folder are imported, with thumbnails, and their field maps offered newest first', async () => {
    const dicom = ballDicom({ withEpi: true });
    const page = await openPage(await warmApp());
    await page.getByRole('link', { name: 'New session' }).click();
    await pick(page, 'Choose zip', join(scratch({ 'a.zip': zipSync(Object.fromEntries(dicom)) }), 'a.zip'));
    const widths = () =>
      page.locator('table img').evaluateAll((images) => images.map((image) => image.naturalWidth));
    await expect.poll(widths).toEqual([96, 96, 96]);

    const folder = scratch([
      ...dicom,
      ...inFolder('a/b', rescanned(dicom, 10, '130000', { '00100020': ['LO', 'B'] })),
    ]);
    const devTools = await page.context().newCDPSession(page);
    const data = { items: [], files: [folder], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'])
      await devTools.send('Input.dispatchDragEvent', { type, x: 400, y: 600, data });
    await page.getByText('Patient or study 2 of 2').waitFor();
    await settled(page);
    expect(await page.getByRole('radio', { name: '13 · simulated_field_map (newest)' }).isChecked()).toBe(
      true,
    );
    await page.getByRole('button', { name: 'Show its 2 images' }).first().click();
    await inspect(page, 'import-several');

    await select(page, 'Contents of series 13', 'other');
    expect(await page.locator('aside').innerText()).toContain('The field map is in series 2 and 3');
    await press(page, 'Undo my changes of contents');
    expect(await page.getByRole('radio').count()).toBe(2);
  });

  test('strays in an upload are passed over, each with a note', async () => {
    const dicom = ballDicom();
    const folder = scratch([
      ['scans.tgz', gzipSync(await tarOf(dicom))],
      ['half.zip', zipSync(Object.fromEntries(dicom)).subarray(0, 9000)],
      ['growing.dcm', 'begun'],
    ]);
    const page = await openPage(await warmApp());
    await page.getByRole('link', { name: 'New session' }).click();
    // The browser has listed the file by then, and can no longer read it.
    await page.route('**/uploads', (route) => {
      rmSync(join(folder, 'growing.dcm'));
      return route.continue();
    });
    await pick(page, 'Choose folder', folder);
    await page.getByText('The field map is in series 2 and 3').waitFor();
    await settled(page);
    await page.getByText('Original file names').click();
    await page.getByText(/^anon[A-Z]\.zip$/).waitFor();
    await inspect(page, 'import-strays');
    expect(await page.locator('body').textContent()).toMatch(
      /growing.dcm: locked, unreadable[^]*half.zip is cut off/,
    );
  });

  test('the operator supplies the roles, the phase range, the echo times, the sign, the position and the basis', async () => {
    const grid = obliqueGrid([30, 28, 20], [5, 5, 7], [0, 0, 0], [8, -5, 10]);
    const echoes = acquireEchoes(
      ballIn((mm) => siemensFieldHz(SHIM_ERROR, mm)),
      { grid, echoTimesS: [0.00246, 0.006, 0.012], snr: 200, seed: 3 },
    );
    const degrees = echoes.map(({ phaseRad }) => mapVolume(phaseRad, (rad) => (-180 * rad) / Math.PI));
    const page = await openPage(await warmApp());
    const alert = () => page.getByRole('alert').innerText();
    await importFolder(
      page,
      scratch({
        'a.nii': encodeNifti(echoes.map(({ magnitude }) => magnitude)),
        'b.nii': encodeNifti(degrees),
      }),
    );
    expect(await alert()).toContain('no phase images');
    await select(page, 'Contents of series b', 'phase');
    await next(page, 'Field map');
    expect(await alert()).toMatch(/runs from -180 to 180.*stand for −π and π\.\s+Give the phase range$/);
    await inspect(page, 'field-map-asks');
    await enter(page, 'Phase values for −π and π', '-180, 180');
    expect(await alert()).toContain('Give the echo times');
    await enter(page, 'Echo times (ms)', '2460, 6000, 12000');
    await press(page, 'Use 2460; 6000; 12000 ms');
    expect(await alert()).toContain('is 2.46 s, which no gradient echo has. Is it 2.46 ms?');
    await enter(page, 'Echo times (ms)', '2,46; 6; 12');
    await page.getByLabel('Invert the sign').check();
    await select(page, 'Patient position', 'HFS');
    expect(await page.locator('dl').innerText()).toMatch(/2.46, 6, 12 ms[^]*Unreliable, left out/);

    for (const [map, unit] of [
      ['Noise', /Noise 0.\d\d Hz/],
      ['Residual', /Residual 0.0\d rad/],
    ]) {
      await choose(page, map);
      await inspect(page, `field-map-${map}`);
      expect(await page.getByLabel('Value under the cursor').innerText()).toMatch(unit);
    }
    await next(page, 'Mask', 'Shim');
    expect(await alert()).toContain('Choose the shim basis');
    await select(page, 'Shim basis', 'Siemens');
    expect(await alert()).toContain('does not record the table position');
    await press(page, 'Give the table position');
    await enter(page, 'Table position (mm)', 0);
    await next(page, 'Export');
    const files = await savedFiles(page);
    expectClose(
      rowsIn(files['coefs_coil0_Unknown.txt'])[0],
      SHIM_ERROR.map((error) => -error),
      1,
    );
    expect(Object.keys(files)).toContain('fieldmap_noise.nii.gz');
  });
});
