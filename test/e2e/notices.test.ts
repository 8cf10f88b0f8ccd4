import { expect, test } from 'vitest';
import {
  choose,
  importFolder,
  inspect,
  next,
  openPage,
  pdfText,
  press,
  savedFiles,
  select,
  settled,
  withBrowser,
} from '../support/browser.ts';
import { twoPatients } from '../support/dicom.ts';
import { scratch } from '../support/folders.ts';
import { warmApp } from '../support/warm-app.ts';

const noticesOn = (page) => page.getByRole('region', { name: 'Notices' });

async function opened(files) {
  const page = await openPage(await warmApp());
  await page.setViewportSize({ width: 1366, height: 768 });
  await importFolder(page, scratch(files));
  return page;
}

withBrowser('notices', () => {
  test('a stop hides the values until it is accepted, and the report records that', async ({ skip }) => {
    const page = await opened(twoPatients());
    const importTab = page.getByRole('button', { name: 'Import', exact: true });
    expect(await importTab.getByTitle('This step has a stop').count()).toBe(1);
    await next(page, 'Field map', 'Mask', 'Shim');
    expect(await page.getByRole('img', { name: /between its limits/ }).count()).toBe(0);
    await next(page, 'Export');
    await inspect(page, 'notices-stop');
    expect(await page.locator('main').innerText()).not.toMatch(/Copy values|coefs_|AdjValidate/);
    expect((await page.locator('.large-value').allInnerTexts()).join('')).toBe('held back'.repeat(9));
    for (const name of ['Save all files', '↓ Report'])
      expect(await page.getByRole('button', { name }).isDisabled()).toBe(true);

    await press(page, 'Accept');
    await page.reload();
    await settled(page);
    await inspect(page, 'notices-accepted');
    expect(await page.getByRole('row', { name: /^ZX/ }).locator('.large-value').innerText()).toMatch(
      /^\d+\.\d\d$/,
    );
    expect(await importTab.getByTitle('This step has a stop').count()).toBe(0);
    const { accepted } = JSON.parse((await savedFiles(page))['summary.json']);
    expect(accepted).toMatchObject([
      { code: 'several-patients', acceptedAt: expect.stringMatching(/^\d{4}-/) },
    ]);
    const download = page.waitForEvent('download');
    await press(page, '↓ Report');
    expect(await pdfText(await download, skip)).toMatch(
      /STOP, accepted by the operator on [\d-]+ [\d:]+: The scans are of several patients/,
    );
  });

  test('all stops and checks stay in view whatever is unfolded, and each remedy is a button', async () => {
    const page = await opened(twoPatients());
    await next(page, 'Field map', 'Mask', 'Shim');
    await page.getByLabel('Third order').check();
    await choose(page, 'Each slice');
    await select(page, 'Slice order', 'ascending');
    await select(page, 'Second order switching', 'false');
    await next(page, 'Export');
    for (const fold of await page.locator('summary').all()) await fold.click();
    await inspect(page, 'notices-many');
    const rows = await noticesOn(page).locator('[role]').all();
    expect(rows.length).toBeGreaterThanOrEqual(6);
    const bar = await noticesOn(page).boundingBox();
    expect(bar.y + bar.height).toBeLessThanOrEqual(768);
    for (const row of rows) {
      const { y, height } = await row.boundingBox();
      expect([y >= bar.y, y + height <= bar.y + bar.height + 1]).toEqual([true, true]);
    }
    expect(await noticesOn(page).innerText()).not.toMatch(/--\w|\w_\w+ /);

    await press(page, 'Make them static');
    expect(await noticesOn(page).innerText()).not.toContain('Orders above the first');
    await noticesOn(page).getByRole('button', { name: 'Choose the field map' }).first().click();
    await expect.poll(() => page.evaluate(() => document.activeElement.name)).toBe('field-map');
    await page.getByRole('radio', { name: /^3 ·/ }).check();
    await settled(page);
    expect(await noticesOn(page).getByRole('alert').count()).toBe(0);
  });
});
