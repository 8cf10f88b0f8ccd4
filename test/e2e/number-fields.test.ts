import { expect, test } from 'vitest';
import {
  choose,
  enter,
  importFolder,
  inspect,
  next,
  openPage,
  pick,
  press,
  select,
  settled,
  withBrowser,
} from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { sampleOf } from '../support/needs.ts';
import { checkNumberFields, type } from '../support/number-fields.ts';
import { ballDicom } from '../support/phantoms.ts';
import { warmApp } from '../support/warm-app.ts';

/** Without pictures, which only slow these tests. */
const open = async (locale) => openPage(await warmApp(), ['--disable-3d-apis'], locale);
const hasFocus = (field) => field.evaluate((input) => input === document.activeElement);
const expectFields = async (page, within) => expect(await checkNumberFields(page, within)).toBeGreaterThan(0);

withBrowser('every number field reads 1,2 and 4,000 and abc rightly', () => {
  test('in the steps of a B0 shim, in a German browser', async () => {
    const page = await open('de-DE');
    await page.getByRole('link', { name: 'breathing' }).click();
    await page.getByText('simulated.resp').waitFor();
    await next(page, 'Field map');
    await expectFields(page);
    await next(page, 'Mask', 'Shim');
    await choose(page, 'Each slice');
    await select(page, 'Slice order', 'ascending');
    await page
      .getByText('Breathing', { exact: true })
      .evaluate((summary) => (summary.parentElement.open = true));
    await page.getByLabel('Detect the offset automatically').uncheck();
    await settled(page);
    await expectFields(page);
  });

  test('in the mask step', async () => {
    const page = await open();
    await importFolder(page, scratch(ballDicom()));
    await next(page, 'Field map', 'Mask');
    for (const shape of ['Spinal cord', 'Box', 'Sphere']) {
      await select(page, 'Shape', shape);
      await expectFields(page);
    }
    await type(page.getByLabel('Anterior (mm)'), '1,234');
    await press(page, '+ Grow');
    expect(await page.getByRole('listitem').count()).toBe(1);
    await inspect(page, 'number-point');
    await press(page, 'Use 1.234 mm');
    expect(await page.getByLabel('Anterior (mm)').inputValue()).toBe('1.234');
    await press(page, '+ Grow');
    await expectFields(page);
    await press(page, '+ Soften');
    await select(page, 'Edge', 'Two levels');
    await expectFields(page);
  });

  test('on the home screen and in the settings', async () => {
    const page = await open();
    await page.getByText('Convert or add coefficient files').waitFor();
    await expectFields(page);
    await page.getByRole('link', { name: 'Settings' }).click();
    await enter(page, 'Watch this folder', scratch());
    await page.getByLabel('Receive DICOM over the network').check();
    await page.getByLabel('Port', { exact: true }).waitFor();
    await expectFields(page, page.locator('section', { hasText: 'Watch this folder' }));
    await type(page.getByLabel('Port', { exact: true }), 'abc');
    await page.getByRole('link', { name: 'Sessions' }).click();
    expect(await hasFocus(page.getByLabel('Port', { exact: true }))).toBe(true);
    await inspect(page, 'number-settings');
  });

  test('in the hardware library, where Save waits for the answer', async () => {
    const page = await open();
    await page.getByRole('link', { name: 'Scanners and coils' }).click();
    await press(page, 'ShimDesk Simulator 1');
    await expectFields(page);
    await press(page, 'From maps');
    await pick(page, 'Choose the folder of scans', scratch(ballDicom()));
    await expectFields(page);
    await inspect(page, 'number-measurement');
    await press(page, 'From wires');
    await choose(page, 'Circular loops');
    await expectFields(page);
    await type(page.getByLabel('Radius of ch0'), '0,045');
    await type(page.getByLabel('Field of view (mm)'), '2');
    await inspect(page, 'number-wires');
    await press(page, 'Keep 45 mm');
    await press(page, 'Keep 260 mm');
    await press(page, 'Next: name and limits');
    await expectFields(page);

    const maximum = page.getByLabel('Maximum of ch0');
    await maximum.fill('4,000');
    await press(page, 'Save');
    expect([await hasFocus(maximum), await page.getByText('Not saved yet').count()]).toEqual([true, 1]);
    await inspect(page, 'number-coil');
    await press(page, 'Use 4000 A');
    await page.getByText('outside the usual range').waitFor();
    await press(page, 'Use 4000 A');
    await press(page, 'Save');
    await page.reload();
    await press(page, 'New coil');
    expect(await maximum.inputValue()).toBe('4000');
  });
});

withBrowser('a number field', () => {
  test.each(sampleOf(['de-DE', 'en-US']))(
    'has a SAR limit of 1,2 solved at 1.2, and queries 12, in %s',
    async (locale) => {
      const page = await open(locale);
      await page.getByRole('link', { name: 'B1+' }).click();
      await page.getByText('SarDataUser.mat').waitFor();
      await next(page, 'Field map', 'Mask', 'Shim');
      await expectFields(page);
      const limit = page.getByLabel('SAR limit (× phase-only shim)');
      const sar = async () => {
        await settled(page);
        return page.getByRole('row', { name: 'Minimum CV' }).getByRole('cell').last().innerText();
      };
      await limit.clear();
      await limit.pressSequentially('1,2');
      await limit.press('Tab');
      expect(await sar()).toBe('1.20');
      await limit.press('ArrowDown');
      expect([await limit.inputValue(), await sar()]).toEqual(['1.1', '1.10']);
      expect((await type(limit, '12')).message).toMatch(/Use it anyway\?\s+Still in use: 1.1×/);
      expect(await sar()).toBe('1.10');
      await inspect(page, 'number-sar');
      await press(page, 'Use 12×');
      expect(parseFloat(await sar())).toBeGreaterThan(1.1);
    },
  );

  test('holds its step until it is settled, even when it is folded away', async () => {
    const page = await open();
    await page.setViewportSize({ width: 1366, height: 768 });
    await importFolder(page, scratch(ballDicom()));
    await next(page, 'Field map');
    const [fold, smoothing] = [page.getByText('Advanced', { exact: true }), page.getByLabel('Smoothing')];
    await fold.click();
    await type(smoothing, '');
    for (const way of ['Next: Mask', 'Export', 'Back']) {
      await fold.click();
      expect(await smoothing.isVisible()).toBe(false);
      await press(page, way);
      expect(await hasFocus(smoothing)).toBe(true);
    }
    await inspect(page, 'number-folded');
    await page.keyboard.press('Escape');
    expect(await smoothing.inputValue()).toBe('0');
    await next(page, 'Mask');
    expect(await page.locator('[aria-current=step]').innerText()).toContain('Mask');
  });
});
