import { once } from 'node:events';
import { get } from 'node:http';
import { expect, test } from 'vitest';
import { electronBinary } from '../../electron/electron-binary.ts';
import { startApp } from '../support/browser.ts';
import { scratch } from '../support/folders.ts';

async function statusOf(url, headers = {}) {
  const [response] = await once(get(url, { headers }), 'response');
  return response.resume().statusCode;
}

test('the app answers only with its token, to its own host and origin', async () => {
  const [{ url }, other] = [await startApp(), await startApp()];
  const { origin } = new URL(url);
  const info = `${url}api/info`;
  expect(origin).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  expect(await statusOf(info, { Origin: origin })).toBe(200);
  expect(await statusOf(`${origin}/api/info`)).toBe(403);
  expect(await statusOf(`${origin}${new URL(other.url).pathname}api/info`)).toBe(403);
  expect(await statusOf(info, { Origin: 'http://elsewhere.invalid' })).toBe(403);
  expect(await statusOf(info, { Host: 'elsewhere.invalid' })).toBe(403);
  expect(await statusOf(`${url}assets/..%2f..%2fpackage.json`)).toBe(404);
  expect((await fetch(url)).headers.get('Content-Security-Policy')).toMatch(
    /^default-src 'self'(?!.*unsafe)/,
  );
});

test.skipIf(electronBinary())(
  'without Electron and without a terminal, the app is served and nothing is downloaded',
  async () => {
    expect(await statusOf((await startApp(scratch(), ['--no-open'])).url)).toBe(200);
    expect(electronBinary()).toBeUndefined();
  },
);

test("Electron's program counts as present only once it is unpacked", () => {
  expect(electronBinary(scratch({ 'path.txt': 'electron' }))).toBeUndefined();
  expect(electronBinary(scratch({ 'path.txt': 'electron\n', 'dist/electron': '' }))).toMatch(
    /dist.electron$/,
  );
});
