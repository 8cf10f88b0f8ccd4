import { expect, test, vi } from 'vitest';
import { GUIDE, HOME, isPermitted, mayNavigate, mountOnScheme } from '../../../electron/shell/addresses.ts';
import { menuTemplate } from '../../../electron/shell/menu.ts';
import { openApi } from '../../support/api.ts';

test('the private scheme serves the page, the guide and the API, to the app alone', async () => {
  const handle = mountOnScheme(openApi().application);
  const statusOf = async (url, initiatorOrigin) =>
    (await handle(Object.assign(new Request(url), { initiatorOrigin }))).status;
  for (const url of [HOME, GUIDE, `${HOME}api/sessions?search=a`]) {
    expect([await statusOf(url), await statusOf(url, 'shimdesk://app')]).toEqual([200, 200]);
    for (const origin of ['null', 'shimdesk://apple']) expect(await statusOf(url, origin)).toBe(403);
  }
  expect(await statusOf('shimdesk://apple/api/info')).toBe(403);
});

test('only the manual may navigate, and only within itself', () => {
  expect(mayNavigate(GUIDE, `${HOME}manual/masks.html#brain`)).toBe(true);
  expect(mayNavigate(HOME, GUIDE)).toBe(false);
  for (const url of [HOME, 'https://elsewhere.invalid/manual/', 'file:///manual/app.html'])
    expect(mayNavigate(GUIDE, url)).toBe(false);
});

test('the page may write to the clipboard, and nothing else', () => {
  expect(isPermitted('clipboard-sanitized-write', `${HOME}#/session/1`)).toBe(true);
  expect(isPermitted('clipboard-sanitized-write', 'https://elsewhere.invalid/')).toBe(false);
  expect(isPermitted('clipboard-read', HOME)).toBe(false);
});

test.each(['win32', 'darwin', 'linux'])('the Help menu opens the guide on %s', (platform) => {
  const guide = vi.fn();
  const { submenu } = menuTemplate({ guide }, platform).find(({ role }) => role === 'help');
  submenu.find(({ accelerator }) => accelerator === 'F1').click();
  expect(guide).toHaveBeenCalledOnce();
});
