import { expect, test } from 'vitest';
import {
  importFolder,
  inspect,
  next,
  openPage,
  savedFiles,
  settled,
  withBrowser,
} from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { expectClose, rowsIn } from '../support/numbers.ts';
import { ballDicom, SHIM_ERROR } from '../support/phantoms.ts';
import { warmApp } from '../support/warm-app.ts';

/** Presses Tab until a control has the focus. */
async function tabTo(page, control) {
  await control.waitFor();
  for (let presses = 0; presses < 80; presses++) {
    if (await control.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`Tab never reaches ${control}.`);
}

withBrowser('access', () => {
  test('the keyboard alone takes the demo to its files, and axe-core finds nothing serious on the way', async () => {
    const page = await openPage(await warmApp());
    const use = async (role, name, key = 'Enter') => {
      await tabTo(page, page.getByRole(role, { name }));
      await page.keyboard.press(key);
      await settled(page);
    };
    await page.getByRole('link', { name: 'Try the demo' }).waitFor();
    await inspect(page, 'home');
    await use('link', 'Try the demo');
    await page.getByLabel('Contents of series 3').waitFor();
    await inspect(page, 'demo-Import');
    for (const step of ['Field map', 'Mask', 'Shim', 'Export']) {
      await use('button', `Next: ${step}`);
      await inspect(page, `demo-${step}`);
      expect(await page.getByText('Simulated data').isVisible()).toBe(true);
      if (step !== 'Field map') continue;
      const view = page.getByRole('slider', { name: 'Axial view' });
      const slice = await view.getAttribute('aria-valuenow');
      await use('slider', 'Axial view', 'PageUp');
      expect(await view.getAttribute('aria-valuenow')).not.toBe(slice);
    }
    const files = await savedFiles(page, () => use('button', 'Save all files'));
    const { before, after } = JSON.parse(files['summary.json']);
    expect(after.stdHz).toBeLessThan(0.6 * before.stdHz);
    expect(await page.locator('aside').innerText()).toContain(
      `${before.stdHz.toFixed(1)} → ${after.stdHz.toFixed(1)} Hz`,
    );
    await use('button', /^Verify$/);
    await inspect(page, 'verify-empty');
  });

  test('without WebGL the app says so, and still shims and exports', async () => {
    const page = await openPage(await warmApp(), ['--disable-3d-apis']);
    await importFolder(page, scratch(ballDicom()));
    for (const step of ['Field map', 'Mask', 'Shim']) {
      await next(page, step);
      await page.getByText('WebGL is not available here').waitFor();
    }
    await inspect(page, 'no-webgl');
    await next(page, 'Export');
    expectClose(
      rowsIn((await savedFiles(page))['coefs_coil0_ShimDesk_Simulator_1.txt'])[0],
      SHIM_ERROR.map((error) => -error),
      1.5,
    );
  });
});
