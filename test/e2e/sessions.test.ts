import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inspect, openPage, settled, startApp, withBrowser } from '../support/browser.ts';
import { ALL_STEPS, clientOf, exportedValues, imagesIn, shimmed } from '../support/sessions.ts';

const MARKUP = '<img src=x onerror=alert(1)> ../..\\Müller';

const names = (page) => page.locator('tbody a').allInnerTexts();
const click = (within, name) => within.getByRole('button', { name, exact: true }).click();
async function act(page, action, name) {
  await click(page, `Actions for ${name}`);
  await click(page, `${action} ${name}`);
}
const focused = (page) => page.evaluate(() => document.activeElement.textContent.trim());

async function openFile(page, file) {
  const asked = page.waitForEvent('filechooser');
  await click(page, 'Open a session file');
  await (await asked).setFiles({ mimeType: 'application/octet-stream', ...file });
}

withBrowser('the list of sessions', () => {
  test('is searched, and a session renamed and annotated by keyboard, with markup as text', async () => {
    const { url } = await startApp();
    for (const name of ['Étude', 'x'.repeat(200), ...Array.from({ length: 11 }, (_, n) => `Volunteer ${n}`)])
      await clientOf(url).call('POST', 'sessions', { name });
    const page = await openPage(url);
    await page.getByText('Showing 10 of 13.').waitFor();
    await click(page, 'Show more');
    await expect.poll(() => focused(page)).toBe('Volunteer 0');

    await act(page, 'Rename', 'Volunteer 3');
    await page.keyboard.press('Backspace');
    await page.keyboard.press('Enter');
    await page.getByRole('dialog').getByText('A session needs a name').waitFor();
    await page.keyboard.type(MARKUP);
    await page.getByRole('alert').waitFor({ state: 'detached' });
    await inspect(page, 'sessions-rename');
    await page.keyboard.press('Enter');
    await expect.poll(() => focused(page)).toBe(MARKUP);

    for (const key of ['Tab', 'Enter', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
    await page.keyboard.type('<b>Coughed</b>\nduring the EPI');
    await inspect(page, 'sessions-notes');
    await page.keyboard.press('Control+Enter');
    await page.locator('tbody p').getByText('<b>Coughed</b> during the EPI').waitFor();
    expect(await page.locator('tbody :is(img, b)').count()).toBe(0);
    await inspect(page, 'sessions-list');

    await page.reload();
    const search = page.getByRole('searchbox');
    for (const [words, found] of [
      ['epi muller', [MARKUP]],
      ['etude', ['Étude']],
      ['<i>nobody', []],
    ]) {
      await search.fill(words);
      await expect.poll(() => names(page)).toEqual(found);
    }
    await page.getByText('No session has “<i>nobody”').waitFor();
  });

  test('duplicates, exports to another data folder, and frees the disk on deleting', async () => {
    const [here, there] = [await startApp(), await startApp()];
    const { id } = await shimmed(clientOf(here.url), MARKUP);
    const values = await exportedValues(clientOf(here.url), id);
    const page = await openPage(here.url);
    expect(await page.locator('tbody tr').innerText()).toMatch(
      /ShimDesk Simulator.* · All tissue[^]*→ 0\.\d Hz[^]*Not verified/,
    );
    expect(await page.locator('tbody img').evaluate((image) => image.naturalWidth)).toBe(300);
    await act(page, 'Duplicate', MARKUP);
    await expect.poll(() => names(page)).toEqual([`${MARKUP} (copy)`, MARKUP]);

    const downloading = page.waitForEvent('download');
    await act(page, 'Export', MARKUP);
    const download = await downloading;
    expect(download.suggestedFilename()).toBe('_img src=x onerror=alert(1)_ ____Müller.shimdesk');
    const file = { name: download.suggestedFilename(), buffer: readFileSync(await download.path()) };

    await act(page, 'Delete', MARKUP);
    await inspect(page, 'sessions-delete');
    await page.keyboard.press('Enter');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    expect(await clientOf(here.url).call('GET', 'sessions')).toHaveLength(2);
    for (const [name, news] of [
      [MARKUP, /No space was freed/],
      [`${MARKUP} (copy)`, /and freed \d+ kB/],
    ]) {
      expect(imagesIn(here.dataFolder)).not.toEqual({});
      await act(page, 'Delete', name);
      await click(page.getByRole('dialog'), 'Delete');
      await page.getByText(news).waitFor();
    }
    await page.getByText('None yet.').waitFor();
    expect(imagesIn(here.dataFolder)).toEqual({});
    await inspect(page, 'sessions-empty');

    await page.goto(there.url);
    await openFile(page, { ...file, buffer: file.buffer.subarray(0, 5000) });
    await page.getByRole('alert').getByText('is damaged: it is cut off').waitFor();
    await openFile(page, file);
    await page.getByRole('link', { name: MARKUP }).click();
    await settled(page);
    expect(await page.getByLabel('Session name').inputValue()).toBe(MARKUP);
    const arrived = await clientOf(there.url).call('GET', `sessions/${page.url().split('/').at(-1)}`);
    expect(arrived.current).toEqual(ALL_STEPS);
    expect(await exportedValues(clientOf(there.url), arrived.id)).toEqual(values);
  });
});
