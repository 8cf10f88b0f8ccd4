import { expect, test } from 'vitest';
import {
  importFolder,
  inspect,
  next,
  openPage,
  pdfText,
  pick,
  press,
  select,
  settled,
  startApp,
  withBrowser,
} from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { ballNifti, GE_SIDECAR, geFieldHz } from '../support/magnets.ts';
import { expectClose } from '../support/numbers.ts';
import { selfTested } from '../support/self-test.ts';
import { clientOf } from '../support/sessions.ts';
import { warmApp } from '../support/warm-app.ts';

const goTo = async (page, name) => {
  await page.getByRole('navigation').getByRole('button', { name }).click();
  await settled(page);
};

withBrowser('verifying', () => {
  test(
    "the self-test's demo passes; its shim is verified after the mask has changed, and the verdict outlasts a restart",
    { timeout: 240_000 },
    async ({ skip }) => {
      const { page, report, route, dataFolder } = await selfTested({ width: 1366, height: 768 });
      expect(report.text).toMatch(/^(ok {6}.*\n){7}The self-test passed\.$/);
      let app = await startApp(dataFolder);
      await page.goto(app.url + route);
      await settled(page);
      await goTo(page, 'Mask');
      await select(page, 'Shape', 'sphere');
      await goTo(page, 'Verify');
      await press(page, 'With a slip');
      await page.getByRole('row', { name: /^Z2 .*not set as asked/ }).waitFor();
      await inspect(page, 'verify-slip');
      await press(page, 'Typed right');
      await page.getByRole('heading', { name: 'Confirmed' }).waitFor();

      await page.goto('about:blank');
      await app.stop('SIGKILL');
      app = await startApp(app.dataFolder);
      await page.goto(app.url + route);
      await settled(page);
      await goTo(page, 'Verify');
      await page.getByRole('heading', { name: 'Confirmed' }).waitFor();
      await inspect(page, 'verify-history');
      expect(await page.getByRole('region', { name: 'History' }).locator('strong').allInnerTexts()).toEqual([
        'Verified',
        'Verified',
        'Applied',
      ]);
      const download = page.waitForEvent('download');
      await page.getByRole('button', { name: /Report/ }).click();
      expect(await pdfText(await download, skip)).toContain('Verification: confirmed');

      await page
        .getByRole('button', { name: 'Another iteration' })
        .evaluate((button) => [button.click(), button.click()]);
      await page.waitForURL((url) => url.hash !== route);
      await settled(page);
      expect(await clientOf(app.url).call('GET', 'sessions')).toHaveLength(2);
      await page.goto('about:blank');
    },
  );

  test("a test scan finds the size of a GE scanner's count, and the shim is then in counts", async () => {
    const scanAt = (changes, seed) =>
      scratch(
        ballNifti(
          (mm) =>
            geFieldHz(0.26)(
              [0, 40, -60, 90].map((error, n) => error + changes[n]),
              mm,
            ),
          {
            ...GE_SIDECAR,
            ImagingFrequency: 127.740123 + changes[0] / 1e6,
            ShimSetting: GE_SIDECAR.ShimSetting.map((count, n) => count + changes[n + 1]),
          },
          { seed },
        ),
      );
    const page = await openPage(await warmApp());
    const first = scanAt([0, 0, 0, 0], 1);
    await importFolder(page, first);
    await next(page, 'Field map', 'Mask', 'Shim', 'Export');
    await press(page, "Edit the scanner's profile");
    await press(page, 'Test scan…');
    await pick(page, 'Choose the first map', first);
    await page.locator('.typed').first().waitFor();
    await inspect(page, 'test-scan-step');
    const step = (await page.locator('.typed').allInnerTexts()).map((text) => Number(text.replace('−', '-')));
    await pick(page, 'Choose the second map', scanAt(step, 2));
    await page.getByText(/One count of X, Y or Z is 0.2[56]\d* µT/).waitFor();
    await inspect(page, 'test-scan-found');
    await press(page, 'Take these into the profile');
    await press(page, 'Save and return to the session');
    await page.getByRole('heading', { name: 'Export', exact: true }).waitFor();
    await page.getByRole('cell', { name: 'counts' }).first().waitFor();
    await settled(page);
    const shown = (await page.locator('.large-value').allInnerTexts())
      .slice(1, 4)
      .map((text) => Number(text.replace('−', '-')));
    expectClose(shown, [-40, 60, -90], 2);
  });
});
