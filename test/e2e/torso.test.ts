import { expect, test } from 'vitest';
import { choose, inspect, next, openPage, press, savedFiles, withBrowser } from '../support/browser.ts';
import { warmApp } from '../support/warm-app.ts';

withBrowser('the torso demo', () => {
  test('shows the fat fraction, asks for a region, and saves both', async () => {
    const page = await openPage(await warmApp());
    await page.getByRole('link', { name: 'torso' }).click();
    await next(page, 'Field map');
    await choose(page, 'Fat');
    await inspect(page, 'torso-fat');
    await next(page, 'Mask');
    await inspect(page, 'torso-region');
    await press(page, 'Place the box');
    await page.getByText('Add box').waitFor();
    expect(await page.getByText('No brain was found').count()).toBe(0);
    await next(page, 'Shim', 'Export');
    expect(Object.keys(await savedFiles(page))).toContain('fieldmap_fat_fraction.nii.gz');
  });
});
