import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { mountOnLoopback } from '../../../electron/shell/browser-mount.ts';
import { electronBinary } from '../../../electron/shell/electron-binary.ts';
import { openApi } from '../../support/api.ts';
import { startApp } from '../../support/browser.ts';
import { scratch } from '../../support/folders.ts';
import { ballDicom } from '../../support/phantoms.ts';
import { clientOf } from '../../support/sessions.ts';

/** Unlike `fetch`, it sends the path and the headers as they are written. */
async function send(url, { body, ...options } = {}) {
  const { origin } = new URL(url);
  const [response] = await once(
    request(origin, { path: url.slice(origin.length), ...options }).end(body),
    'response',
  );
  return response;
}

const statusOf = async (url, options) => (await send(url, options)).resume().statusCode;

async function mounted(application = openApi().application) {
  const mount = await mountOnLoopback(application);
  onTestFinished(() => mount.close());
  return { ...mount, ...clientOf(mount.url), origin: new URL(mount.url).origin };
}

describe('the browser mount', () => {
  test('serves and changes nothing without its token, or for a foreign host or origin', async () => {
    const [{ url, origin, call }, other] = [await mounted(), await mounted()];
    const { port } = new URL(url);
    expect(origin).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    const create = { method: 'POST', body: '{"name":"New"}' };
    for (const [base, headers] of [
      [`${origin}/`],
      [`${url.slice(0, -2)}/`],
      [origin + new URL(other.url).pathname],
      [url, { Origin: 'http://elsewhere.invalid' }],
      [url, { Origin: other.origin }],
      [url, { Origin: 'null' }],
      [url, { Host: `elsewhere.invalid:${port}` }],
      [url, { Host: `elsewhere.invalid:${port}`, Origin: `http://elsewhere.invalid:${port}` }],
    ]) {
      for (const path of ['', 'manual/app.html', 'api/sessions'])
        expect(await statusOf(base + path, { headers })).toBe(403);
      expect(await statusOf(`${base}api/sessions`, { ...create, headers })).toBe(403);
    }
    expect(await call('GET', 'sessions')).toEqual([]);
    expect(await statusOf(`${url}api/sessions`, { ...create, headers: { Origin: origin } })).toBe(200);
  });

  test('keeps its token out of referrers, and off the command line of the browser', async () => {
    const { url, invitation } = await mounted();
    const page = await fetch(invitation);
    expect([page.status, page.url]).toEqual([200, url]);
    expect(await statusOf(invitation)).toBe(403);
    expect(page.headers.get('Referrer-Policy')).toBe('no-referrer');
    expect(page.headers.get('Content-Security-Policy')).toMatch(/^default-src 'self'(?!.*unsafe)/);
  });

  test('serves no file but those of the page and the manual', async () => {
    const { url } = await mounted();
    expect(await statusOf(`${url}manual/app.html`)).toBe(200);
    for (const folder of ['', 'assets/', 'manual/'])
      for (const up of ['', '../', '..%2f', '%2e%2e%2f', '..%5c', '..%252f', '..%2f..%2f'])
        expect(await statusOf(`${url}${folder}${up}package.json`), folder + up).toBeOneOf([403, 404]);
    const outside = await json(await send(`${url}api/contents/..%2fshimdesk.sqlite`));
    expect(outside.message).toMatch(/is missing/);
  });

  test('imports only the files that were chosen, and never a path that the page names', async () => {
    const { call } = await mounted();
    const elsewhere = scratch(ballDicom());
    const { id } = await call('POST', 'sessions', { name: 'New' });
    for (const source of [
      { paths: elsewhere },
      { kind: 'upload', id: elsewhere },
      { kind: 'inbox', key: elsewhere },
    ])
      expect(await call('POST', `sessions/${id}/import`, source)).toEqual({ message: expect.any(String) });
    await call('POST', `sessions/${id}/import`, { kind: 'dialog', paths: elsewhere });
    expect((await call('GET', `sessions/${id}`)).results).toEqual({});
  });

  test('writes an upload nowhere but in its own folder', async () => {
    const { call } = await mounted();
    const temporary = scratch();
    for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, temporary);
    onTestFinished(() => void vi.unstubAllEnvs());
    const { id } = await call('POST', 'uploads', { name: '..' });
    const put = (path) => call('PUT', `uploads/${id}?path=${encodeURIComponent(path)}`, Uint8Array.of(1));
    for (const path of ['../../planted', 'a/../../planted', `/${temporary}/planted`, ''])
      expect((await put(path)).message).toMatch(/is not a file inside the chosen folder/);
    for (const path of ['..\\..\\planted', 'C:planted']) expect(await put(path)).toBeNull();
    const [root, ...beside] = readdirSync(temporary);
    expect([beside, readdirSync(join(temporary, root))]).toEqual([[], ['_']]);
    expect(readdirSync(join(temporary, root, '_')).sort()).toEqual(['C_planted', '____planted']);
  });

  test('hides from the app that the page no longer waits, as Electron does', async () => {
    const arrival = Promise.withResolvers();
    const { url } = await mounted({ fetch: (asked) => new Promise(() => arrival.resolve(asked)) });
    const page = new AbortController();
    const asking = fetch(url, { signal: page.signal }).catch(() => undefined);
    const asked = await arrival.promise;
    page.abort();
    await asking;
    // The server has seen the first connection end by the time that it answers a second.
    expect((await fetch(new URL('/', url))).status).toBe(403);
    expect(asked.signal.aborted).toBe(false);
  });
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
