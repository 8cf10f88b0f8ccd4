import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  choose,
  importFolder,
  next,
  openPage,
  savedFiles,
  screenshot,
  startApp,
  withBrowser,
} from '../support/browser.ts';
import { jsonIn, runBuilt, textIn } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { shared, withSharedData } from '../support/needs.ts';

withSharedData('real scans', () =>
  withBrowser('in the wizard and on the command line', () => {
    test.for([
      ['siemens_xa30_enhanced', 'Unknown'],
      ['siemens_ve11_fieldmap', 'Unknown'],
      ['dicom_unsorted', 'Prisma_fit_167006'],
      ['philips_dual_echo', 'Unknown'],
    ])('%s gives the same shim', async ([set, scanner]) => {
      const out = scratch();
      expect(runBuilt('shimdesk', ['run', shared('data', set), '-o', out]).status).toBe(0);
      const { before, after } = jsonIn(out, 'summary.json');
      expect(after.stdHz).toBeLessThan(before.stdHz);

      const page = await openPage((await startApp()).url);
      await importFolder(page, shared('data', set));
      for (const step of ['Field map', 'Mask', 'Shim', 'Export']) {
        await next(page, step);
        await screenshot(page, `${set}-${step}`);
      }
      // Philips' values in use are unproved, so its table starts as changes.
      const meaning = set.startsWith('philips') ? 'Add' : 'Set';
      expect(await page.getByRole('columnheader', { name: /^(Set|Add)$/ }).allInnerTexts()).toEqual([
        meaning,
      ]);
      expect(
        (await page.locator('.large-value').allInnerTexts()).filter((text) => /\d/.test(text)),
      ).toHaveLength(9);
      await choose(page, 'New values');
      expect(await page.locator('tbody').innerText()).not.toContain('In use unknown');
      const files = await savedFiles(page);
      const name = `coefs_coil0_${scanner}.txt`;
      expect(files[name]).toBe(textIn(out, name));
      expect(Object.keys(files).sort()).toEqual(readdirSync(out).sort());
    });
  }),
);
