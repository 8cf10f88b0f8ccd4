import { expect, test } from 'vitest';
import { importFolder, inspect, next, openPage, press, startApp, withBrowser } from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { SIMULATED_HEAD } from '../../core/simulate/head.ts';
import { HEAD_GRID, phaseDifferenceScan } from '../support/wrapped-scans.ts';

withBrowser('the sign and the wraps, in the wizard', () => {
  test('one button inverts a map, and another takes the other value of f0', async () => {
    const { url } = await startApp();
    const page = await openPage(url);
    const head = { ...SIMULATED_HEAD, fieldHzAt: (mm) => -(SIMULATED_HEAD.fieldHzAt(mm) + 260) };
    await importFolder(page, scratch(phaseDifferenceScan(head, HEAD_GRID)));
    await next(page, 'Field map');
    await page.getByText('looks inverted').waitFor();
    await inspect(page, 'field-map-inverted');
    await press(page, 'Invert the map');
    await page.getByText('looks inverted').waitFor({ state: 'detached' });

    await next(page, 'Mask');
    await next(page, 'Shim');
    const doubt = page.getByText('cannot tell this map');
    expect(await doubt.innerText()).toMatch(/−1\d\d Hz as mapped, or else \+2\d\d Hz/);
    await inspect(page, 'shim-wrap-doubtful');
    await press(page, 'Take the other');
    await doubt.waitFor({ state: 'detached' });

    await page
      .getByRole('button', { name: /Field map/ })
      .first()
      .click();
    expect(await page.getByLabel('Whole wraps to add').inputValue()).toBe('1');
    await expect.poll(() => page.locator('aside').innerText()).toMatch(/Mean\s+2\d\d/);
    await inspect(page, 'field-map-wraps-added');
  });
});
