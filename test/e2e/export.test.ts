import { expect, test } from 'vitest';
import {
  choose,
  enter,
  importFolder,
  inspect,
  next,
  openPage,
  press,
  settled,
  withBrowser,
} from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { ballNifti, GE_SIDECAR, geFieldHz, prismaDicom } from '../support/magnets.ts';
import { expectClose } from '../support/numbers.ts';
import { IN_USE, SHIM_ERROR } from '../support/phantoms.ts';
import { warmApp } from '../support/warm-app.ts';

const IDEAL = IN_USE.map((value, n) => value - SHIM_ERROR[n]);
const largeOn = async (page) =>
  (await page.locator('.large-value').allInnerTexts()).map((text) =>
    Number(text.replace('−', '-').replace(/\s/g, '')),
  );
const meaningOn = (page) => page.locator('th.meaning').innerText();

async function exported(files) {
  const page = await openPage(await warmApp());
  await importFolder(page, scratch(files));
  await next(page, 'Field map', 'Mask', 'Shim', 'Export');
  return page;
}

withBrowser('the export screen', () => {
  test('the large numbers are all changes until every value in use is known, and then follow one switch', async () => {
    const page = await exported(prismaDicom(IN_USE, IDEAL, { scanner: { gradientCoil: 'AS999' } }));
    await inspect(page, 'export-changes');
    expect(await meaningOn(page)).toBe('Add');
    expectClose(
      await largeOn(page),
      SHIM_ERROR.map((error) => -error),
      1,
    );

    await press(page, 'Type the values in use');
    await page.getByLabel('In use of Z2').focus();
    await page.evaluate((text) => navigator.clipboard.writeText(text), IN_USE.slice(4).join('\t'));
    await page.keyboard.press('Control+V');
    await page.getByRole('dialog').getByRole('row', { name: 'XY 350' }).waitFor();
    await inspect(page, 'export-paste');
    await press(page, 'Use these');
    expect(await meaningOn(page)).toBe('Set');
    expectClose(await largeOn(page), IDEAL, 1);
    expect(await page.locator('.large-value').first().innerText()).toMatch(/^123\s200\s442$/);
    await page.setViewportSize({ width: 1366, height: 768 });
    await inspect(page, 'export-set');

    await page.getByRole('button', { name: /^Copy AdjValidate -shim/ }).click();
    const command = await page.evaluate(() => navigator.clipboard.readText());
    expect(command.split(' ').slice(4).map(Number)).toEqual((await largeOn(page)).slice(1));
    await choose(page, 'Changes');
    expect(await meaningOn(page)).toBe('Add');

    await enter(page, 'In use of X', '100,5');
    expect(await page.getByRole('row', { name: /^X \(A11/ }).innerText()).toContain('Typed');
    await enter(page, 'In use of X', 150);
    expect(await largeOn(page)).toEqual(Array(9).fill(NaN));
    await press(page, "Use the scan's values");
    expect((await largeOn(page)).filter(Number.isFinite)).toHaveLength(9);
  });

  test("GE's notice leads to the profile, where the size of a count and pasted limits give whole counts", async () => {
    const page = await exported(ballNifti((mm) => geFieldHz(2)([0, 4, -6, 9], mm), GE_SIDECAR));
    expectClose((await largeOn(page)).slice(1, 4), [-8, 12, -18], 0.2);
    await press(page, "Edit the scanner's profile");
    await enter(page, 'Size of a count (µT/m)', 2);
    await press(page, 'Paste the limits…');
    await page.getByRole('dialog').getByRole('textbox').fill('25 25 35');
    await page.getByRole('dialog').getByRole('row', { name: 'Z -35 to 35' }).waitFor();
    await press(page, 'Use these');
    await inspect(page, 'hardware-ge');
    await press(page, 'Save and return to the session');
    await page.getByRole('heading', { name: 'Export', exact: true }).waitFor();
    await page.getByRole('cell', { name: 'counts' }).first().waitFor();
    await settled(page);
    await inspect(page, 'export-ge');
    expect((await largeOn(page)).slice(1, 4)).toEqual([-4, 6, -9]);
  });
});
