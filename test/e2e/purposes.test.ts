import { expect, test } from 'vitest';
import {
  choose,
  enter,
  inspect,
  next,
  openPage,
  press,
  select,
  settled,
  withBrowser,
} from '../support/browser.ts';
import { warmApp } from '../support/warm-app.ts';

withBrowser('shims for a purpose', () => {
  test('an EPI shows its loss and distortion, a typed voxel its line, and a value can be tried', async () => {
    const page = await openPage(await warmApp());
    const after = async (name) =>
      Number(await page.getByRole('row', { name }).getByRole('cell').last().innerText());
    await page.getByRole('link', { name: 'Try the demo' }).click();
    await next(page, 'Field map', 'Mask', 'Shim');
    await select(page, 'Scan to shim for', '4');
    await choose(page, 'EPI');
    await inspect(page, 'purpose-epi');
    expect(await after(/^RMS displacement/)).toBeLessThan(3);

    await select(page, 'Scan to shim for', '');
    await press(page, 'Back');
    await select(page, 'Shape', 'voxel');
    await enter(page, 'Or as a Siemens console shows it', 'R0 A40 F5, T>C-15, 20x20x20');
    await page.getByLabel('Edge 1').waitFor();
    await settled(page);
    await next(page, 'Shim');
    const solvedHz = await after(/^Line width/);
    await page.getByText('Try a value').click();
    await enter(page, 'Hold Z (µT/m)', 0);
    await inspect(page, 'purpose-voxel');
    expect(await after(/^Line width/)).toBeGreaterThan(solvedHz + 1);
  });
});
