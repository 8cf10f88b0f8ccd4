import { expect, test, vi } from 'vitest';
import { GUIDE, HOME, isPermitted, mayNavigate, mountOnScheme } from '../../../electron/shell/addresses.ts';
import { menuTemplate } from '../../../electron/shell/menu.ts';
import { selfTest } from '../../../electron/shell/self-test.ts';
import { outsideArchive } from '../../../electron/shell/unpacked.ts';
import { openApi } from '../../support/api.ts';
import { scratch } from '../../support/folders.ts';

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

test('the View menu reloads the page', () => {
  expect(menuTemplate({}, 'win32').find(({ label }) => label === '&View').submenu).toContainEqual({
    role: 'reload',
  });
});

test.for([
  [
    'file:///C:/Program%20Files/ShimDesk/resources/app.asar/dist/a.js',
    'resources/app.asar.unpacked/dist/a.js',
  ],
  ['file:///opt/app.asar.unpacked/dist/a.js', '/opt/app.asar.unpacked/dist/a.js'],
  ['file:///home/me/shimdesk/dist/a.js', '/shimdesk/dist/a.js'],
])('%s is loaded from outside the archive', ([url, end]) => {
  expect(outsideArchive(url).slice(-end.length)).toBe(end);
});

test.for([
  ['a black view', undefined, 'FAILED  Field map: Waited 0.5 s for an image in every view.'],
  ['an error on the page', 'The disk\nis full.', 'FAILED  Import: The disk is full.'],
])('the self-test fails at %s, and says so', async ([, complaint, line]) => {
  const window = {
    evaluate: async (expression) => (expression.includes('[role=alert]') ? complaint : [{}]),
    capture: async () => Uint8Array.of(0, 0, 0, 255),
  };
  const { hasPassed, text } = await selfTest(window, scratch(), 500);
  expect([hasPassed, ...text.split('\n').slice(-2)]).toEqual([false, line, 'The self-test failed.']);
});
