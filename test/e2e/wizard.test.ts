import { expect, test } from 'vitest';
import {
  enter,
  importFolder,
  next,
  openPage,
  pick,
  press,
  savedFiles,
  screenshot,
  select,
  settled,
  startApp,
  withBrowser,
} from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { sampleOf } from '../support/needs.ts';
import { expectClose, rowsIn } from '../support/numbers.ts';
import { ballDicom, IN_USE, SHIM_ERROR } from '../support/phantoms.ts';
import { clientOf } from '../support/sessions.ts';
import { warmApp } from '../support/warm-app.ts';

withBrowser('the wizard', () => {
  test('the screen, the clipboard and the file show the planted correction', async () => {
    const page = await openPage(await warmApp());
    await importFolder(page, scratch(ballDicom()));
    await next(page, 'Field map', 'Mask', 'Shim', 'Export');
    const expected = IN_USE.map((value, channel) => [
      value,
      -SHIM_ERROR[channel],
      value - SHIM_ERROR[channel],
    ]);
    const valuesIn = (lines) =>
      lines.map((line) => line.replaceAll('−', '-').split('\t').slice(1, 4).map(Number));
    const shown = await page
      .locator('tbody tr')
      .evaluateAll((rows) =>
        rows.map(({ cells }) =>
          [cells[3].querySelector('input').placeholder, cells[4].innerText, cells[1].innerText].map((text) =>
            Number(text.replace('−', '-').replace(/\s/g, '')),
          ),
        ),
      );
    expectClose(shown, expected, 1.5);
    await press(page, 'Copy values');
    await page.getByText('on the clipboard').waitFor();
    const copied = await page.evaluate(() => navigator.clipboard.readText());
    expect(valuesIn(copied.trim().split('\n').slice(1))).toEqual(shown);
    const [written] = rowsIn((await savedFiles(page))['coefs_coil0_ShimDesk_Simulator_1.txt']);
    expectClose(
      written.slice(1),
      shown.slice(1).map(([, change]) => change),
      0.00501,
    );
  });

  test('bad folders and an empty mask say what to do, and the session goes on', async () => {
    const page = await openPage(await warmApp());
    const dicom = ballDicom();
    const alert = () => page.getByRole('alert').innerText();
    await importFolder(page, scratch({ 'notes.txt': 'No scans here.' }));
    expect(await alert()).toContain('no MR image');
    await pick(page, 'Choose folder', scratch([...dicom].filter(([name]) => name.startsWith('2'))));
    expect(await alert()).toContain("Export the field map's phase series");
    await pick(page, 'Import another', scratch([...dicom].filter(([name]) => name !== '3_e2_007.dcm')));
    expect(await alert()).toContain('missing 1 of its 14 slices');
    await pick(
      page,
      'Import another',
      scratch(new Map(dicom).set('3_e2_007.dcm', dicom.get('3_e2_007.dcm').subarray(0, -9))),
    );
    expect(await alert()).toContain('3_e2_007.dcm is cut off');
    await screenshot(page, 'import-fault');
    expect(await page.getByRole('button', { name: 'Next' }).isDisabled()).toBe(true);

    await pick(page, 'Import another', scratch(dicom));
    await next(page, 'Field map', 'Mask');
    await select(page, 'Shape', 'Sphere');
    await enter(page, 'Right (mm)', 900);
    expect(await alert()).toContain('The mask is empty');
    await press(page, 'Undo');
    await next(page, 'Shim', 'Export');
    expect(await page.locator('tbody tr').count()).toBe(9);
  });

  test('killed at any step, the app starts again with the session as it was', async () => {
    let app = await startApp();
    // Otherwise the patient's name is gone after a start, by design.
    await clientOf(app.url).call('PUT', 'preferences', { keepsPatients: true });
    const page = await openPage(app.url);
    await importFolder(page, scratch(ballDicom()));
    await enter(page, 'Session name', '<b>Jo</b> & "co"');
    const steps = [undefined, 'Field map', 'Mask', 'Shim', 'Export'];
    for (const step of steps) {
      if (step) await next(page, step);
      if (step === 'Mask') await select(page, 'Shape', 'Box');
      if (!sampleOf(steps).includes(step)) continue;
      await screenshot(page, 'before-restart');
      const text = await page.locator('body').innerText();
      await page.goto('about:blank');
      await app.stop('SIGKILL');
      app = await startApp(app.dataFolder);
      await page.goto(app.url);
      await page.getByRole('link', { name: '<b>Jo</b> & "co"' }).click();
      await settled(page);
      await screenshot(page, 'after-restart');
      expect(await page.locator('body').innerText()).toBe(text);
    }
  });
});
