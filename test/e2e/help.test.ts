import { expect, test } from 'vitest';
import { inspect, openPage, settled, startApp, withBrowser } from '../support/browser.ts';

withBrowser('the manual', () => {
  test('opens beside the app, from the Help link and with F1, and leads to its other pages', async () => {
    const { url } = await startApp();
    const page = await openPage(url);
    const opened = async (action) => (await Promise.all([page.context().waitForEvent('page'), action()]))[0];

    const guide = await opened(() => page.getByRole('link', { name: 'Help' }).click());
    await guide.waitForURL(`${url}manual/app.html`);
    const blank = () => [...document.images].filter((image) => !image.naturalWidth).map(({ src }) => src);

    for (const name of ['From the demo to a verified shim', 'Licences']) {
      await guide.getByRole('navigation').getByRole('link', { name, exact: true }).click();
      await guide.getByRole('heading', { name, level: 1 }).waitFor();
      await guide.waitForLoadState();
      expect(await guide.evaluate(blank)).toEqual([]);
      await inspect(guide, name === 'Licences' ? 'help-licences' : 'help-tutorial');
    }
    await guide.close();

    await page.getByRole('link', { name: 'New session' }).click();
    await settled(page);
    await (await opened(() => page.keyboard.press('F1'))).waitForURL(`${url}manual/app.html#1-import`);
    expect(page.url()).toContain('#/session/');
  });
});
