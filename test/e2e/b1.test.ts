import { cpSync } from 'node:fs';
import { join } from 'node:path';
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
  savedFiles,
  select,
  settled,
  withBrowser,
} from '../support/browser.ts';
import { textIn } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { runCase } from '../support/reference.ts';
import { warmApp } from '../support/warm-app.ts';

const cells = (page, name) => page.getByRole('row', { name }).getByRole('cell').allInnerTexts();

withBrowser('B1+ shimming in the wizard', () => {
  test('the demo goes through all five steps, with the four algorithms side by side', async () => {
    const page = await openPage(await warmApp());
    await page.getByRole('link', { name: 'B1+' }).click();
    await page.getByText('SarDataUser.mat').waitFor();
    await inspect(page, 'b1-demo-import');
    await next(page, 'Field map');
    await page.getByRole('radio', { name: 'Tx3' }).click();
    await choose(page, 'Phase');
    await inspect(page, 'b1-demo-map');
    expect(await page.getByLabel('Value under the cursor').innerText()).toMatch(/Tx3 .*°/);
    await next(page, 'Mask', 'Shim');
    expect(await cells(page, 'Match the target')).toEqual(['needs a target']);
    await choose(page, 'Match the target');
    expect(await page.getByRole('alert').innerText()).toContain('needs a field to aim for');
    await enter(page, 'Target (nT/V)', '9,5');
    await inspect(page, 'b1-demo-shim');
    const [even, aimed, efficient, phaseOnly] = await Promise.all(
      ['Minimum CV', 'Match the target', 'SAR efficiency', 'Phase only'].map(async (name) =>
        (await cells(page, name)).map(parseFloat),
      ),
    );
    expect([even[0] < phaseOnly[0], aimed[1], efficient[1] > even[1], phaseOnly[3]]).toEqual([
      true,
      9.5,
      true,
      1,
    ]);
    await next(page, 'Export');
    expect(await page.locator('main').innerText()).toContain(
      "does not replace the scanner's own supervision",
    );
  });

  withSharedData('on a real phantom', () => {
    test('run-01 goes from import to export, as on the command line, and the session reloads', async () => {
      const derived = (name) =>
        shared('data/ds_tb1/derivatives/shimming-toolbox/sub-tb1tfl', `sub-tb1tfl_${name}`);
      const folder = scratch();
      cpSync(shared('data/ds_tb1/sub-tb1tfl'), join(folder, 'scans'), { recursive: true });
      const page = await openPage(await warmApp());
      await importFolder(page, folder);
      await choose(page, '53 · standard_tra');
      await next(page, 'Field map', 'Mask');
      await select(page, 'Shape', 'Mask file');
      await pick(page, 'Choose a NIfTI mask', derived('mask.nii.gz'));
      for (const name of ['Remove: Shrink by 8 mm', 'Remove: Grow by 4 mm']) await press(page, name);
      await next(page, 'Shim');
      expect((await cells(page, 'Minimum CV'))[0]).toBe('8.8');
      await pick(page, 'Load SarDataUser', derived('SarDataUser.mat'));
      await inspect(page, 'b1-shim');
      await next(page, 'Export');
      await inspect(page, 'b1-export');
      const shown = await page.locator('tbody').innerText();
      await page.reload();
      await settled(page);
      expect(await page.locator('tbody').innerText()).toBe(shown);
      const weights = (await savedFiles(page))['b1_shim_weights.txt'];
      expect(weights).toBe(textIn((await runCase('b1-algo1-vop')).out, 'b1_shim_weights.txt'));
      expect(shown.replaceAll('−', '-').match(/-?\d+\.\d+/g)).toEqual(weights.trim().split(' '));
    });
  });
});
