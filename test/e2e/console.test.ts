import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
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
import { rescanned, retagged } from '../support/dicom.ts';
import { scratch } from '../support/folders.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { ballDicom, SHIM_ERROR } from '../support/phantoms.ts';
import { callReceiver, freePort, withDcmtk } from '../support/scanner.ts';
import { warmApp } from '../support/warm-app.ts';

const MARKUP = '<img src=x>../a\\b';
const follow = (page, name) => page.getByRole('link', { name }).click();

withBrowser('at the console', () => {
  withSharedData('with real scans', () =>
    withDcmtk('over the network', () => {
      test('two clicks lead from the last file to saved values', async () => {
        const [page, port] = [await openPage(await warmApp()), await freePort()];
        await follow(page, 'Settings');
        await page.getByLabel('Receive DICOM over the network').check();
        await enter(page, 'Port', port);
        await enter(page, 'Accepted senders', 'SCANNER');
        await page.getByText('refuses everyone').waitFor({ state: 'hidden' });
        await page.getByText(new RegExp(`Receiving as .* port ${port}`)).waitFor();
        await inspect(page, 'settings');
        await follow(page, 'Sessions');

        expect(await callReceiver(port, { folder: shared('data/siemens_xa30_enhanced/dicom') })).toBe(true);
        await follow(page, 'Shim with Brain');
        const files = await savedFiles(page);
        const { before, after } = JSON.parse(files['summary.json']);
        expect(after.stdHz).toBeLessThan(before.stdHz);
        expect(Object.keys(files)).toEqual(expect.arrayContaining(['coefs_coil0_Unknown.txt', 'report.pdf']));

        await page.evaluate(() => (location.hash = '#/settings'));
        await page.getByText(/Received files take \d/).waitFor();
        await inspect(page, 'settings-received');
        await page.getByRole('button', { name: 'Delete received files' }).click();
        await page.getByRole('button', { name: 'Delete', exact: true }).click();
        await page.getByText('Received files take').waitFor({ state: 'hidden' });
      });
    }),
  );

  test('a field map in the folder reaches the export untouched, and the next one verifies it', async () => {
    const [watched, exported] = [scratch(), scratch()];
    const arrive = (files, prefix) => {
      for (const [name, bytes] of retagged(files, () => ({ '0008103E': ['LO', MARKUP] })))
        writeFileSync(join(watched, prefix + name), bytes);
    };
    const page = await openPage(await warmApp());
    await follow(page, 'Settings');
    await enter(page, 'Watch this folder', watched);
    await enter(page, 'Wait after the last file arrives (s)', 1);
    await page.getByLabel('On the home screen, shim a new field map without a click').check();
    await settled(page);
    await follow(page, 'Sessions');
    await page.getByText('The next one will be shimmed at once').waitFor();

    arrive(ballDicom(), 'first');
    await page.getByRole('button', { name: 'Copy values' }).waitFor();
    await enter(page, 'Save all files below this folder', exported);
    expect(readdirSync(exported)).toEqual([]);
    await press(page, 'Save all files');
    await page.getByText('Saved in').waitFor();
    expect(readFileSync(join(exported, readdirSync(exported)[0], 'report.pdf'), 'latin1')).toMatch(/^%PDF/);

    arrive(rescanned(ballDicom({ error: SHIM_ERROR.map(() => 0) }), 10, '130000'), 'second');
    await page.getByText(MARKUP).waitFor();
    await inspect(page, 'export-with-arrival');
    await press(page, 'Verify this shim with it');
    await page.getByRole('heading', { name: 'Confirmed' }).waitFor();
    await inspect(page, 'verify-confirmed');

    await pick(page, 'Check another folder', scratch(ballDicom({ error: SHIM_ERROR.map((e) => 2 * e) })));
    await page.getByRole('heading', { name: 'The sign is wrong' }).waitFor();
    await inspect(page, 'verify-wrong-sign');
    expect(await page.getByRole('button', { name: 'Another iteration' }).isDisabled()).toBe(true);
  });

  test('the shim follows the mask, a strategy is adopted from the table, and both are kept as a preset', async () => {
    const page = await openPage(await warmApp());
    await importFolder(page, scratch(ballDicom()));
    await next(page, 'Field map', 'Mask');
    const predicted = () => page.getByRole('status', { name: 'Predicted shim' }).innerText();
    const scannedHz = async () => parseFloat(/[\d.]+ →/.exec(await predicted())?.[0]);
    await expect.poll(scannedHz).toBeGreaterThan(0);
    const wholeHz = await scannedHz();
    await select(page, 'Shape', 'Sphere');
    await enter(page, 'Radius (mm)', 25);
    expect(await scannedHz()).not.toBe(wholeHz);
    await expect.poll(scannedHz).toBeLessThan(0.6 * wholeHz);

    await next(page, 'Shim');
    await press(page, 'Compare strategies…');
    const [, , sdHz] = (await page.getByRole('row', { name: /^First order \d/ }).innerText()).split(
      /\s*\t\s*/,
    );
    await inspect(page, 'compare');
    await press(page, 'Use: First order');
    await next(page, 'Export');
    expect(await page.locator('aside').innerText()).toContain(`→ ${sdHz} Hz`);

    await press(page, 'Save as preset…');
    await page.getByLabel('Preset name').fill(MARKUP);
    await inspect(page, 'save-preset');
    await press(page, 'Save preset');
    await follow(page, 'Sessions');
    await importFolder(page, scratch(ballDicom()));
    await select(page, 'Or skip the steps with a preset', MARKUP);
    await press(page, 'Shim with this preset');
    expect(await page.locator('aside').innerText()).toContain(`→ ${sdHz} Hz`);
  });
});
