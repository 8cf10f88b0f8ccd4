import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  choose,
  importFolder,
  next,
  openPage,
  savedFiles,
  screenshot,
  withBrowser,
} from '../support/browser.ts';
import { jsonIn, runBuilt, textIn } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { IS_THOROUGH, shared, withSharedData } from '../support/needs.ts';
import { warmApp } from '../support/warm-app.ts';

withSharedData('real scans', () =>
  withBrowser('in the wizard and on the command line', () => {
    const SETS = [
      ['siemens_xa30_enhanced', 'Unknown'],
      ['philips_dual_echo', 'Unknown'],
      ['siemens_ve11_fieldmap', 'Unknown'],
      ['dicom_unsorted', 'Prisma_fit_167006'],
    ];
    test.for(IS_THOROUGH ? SETS : SETS.slice(0, 2))('%s gives the same shim', async ([set, scanner]) => {
      const out = scratch();
      expect(runBuilt('shimdesk', ['run', shared('data', set), '-o', out]).status).toBe(0);
      const { before, after } = jsonIn(out, 'summary.json');
      expect(after.stdHz).toBeLessThan(before.stdHz);

      const page = await openPage(await warmApp());
      await importFolder(page, shared('data', set));
      for (const step of ['Field map', 'Mask', 'Shim', 'Export']) {
        await next(page, step);
        if (IS_THOROUGH) await screenshot(page, `${set}-${step}`);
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
