import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join, resolve } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { electronBinary } from '../../electron/shell/electron-binary.ts';
import { next } from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { ROOT } from '../support/needs.ts';

/** `SHIMDESK_APP` names the program of a built package. */
const { SHIMDESK_APP } = process.env;
const [program, ...args] = SHIMDESK_APP
  ? [resolve(SHIMDESK_APP)]
  : [electronBinary(), join(ROOT, 'dist/electron/main.js')];

/** Through Chromium's debugging port, since a package's fuses shut out Node's, which Playwright's own launcher uses. */
async function openWindow() {
  const child = spawn(program, [...args, '--remote-debugging-port=0'], {
    cwd: scratch(),
    env: { ...process.env, SHIMDESK_DATA: scratch() },
    stdio: ['ignore', 'inherit', 'pipe'],
  });
  const exited = once(child, 'exit');
  onTestFinished(() => (child.kill('SIGKILL'), exited));
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  await expect.poll(() => log).toMatch(/ws:\/\/\S+\s/);
  const [context] = (await chromium.connectOverCDP(/ws:\/\/\S+/.exec(log)[0])).contexts();
  context.setDefaultTimeout(60_000);
  return { page: context.pages()[0] ?? (await context.waitForEvent('page')), context, exited };
}

test('the Electron window is locked down, runs the demo, shows the guide and quits', async ({ skip }) => {
  skip(program === undefined, "Electron's binary is not installed");
  const { page, context, exited } = await openWindow();
  await page.getByRole('link', { name: 'Try the demo' }).click();
  await next(page, 'Field map', 'Mask', 'Shim', 'Export');
  await page.getByRole('button', { name: 'Copy values' }).click();
  await page.getByText('The values are on the clipboard.').waitFor();
  expect(await page.evaluate(() => [typeof require, typeof process, window.open('about:blank')])).toEqual([
    'undefined',
    'undefined',
    null,
  ]);
  expect(page.url()).toMatch(/^shimdesk:\/\/app\//);

  const [guide] = await Promise.all([context.waitForEvent('page'), page.keyboard.press('F1')]);
  await guide.getByRole('navigation').getByRole('link', { name: 'Sessions' }).click();
  await guide.getByRole('heading', { name: 'Sessions', level: 1 }).waitFor();

  await page.evaluate(() => void setTimeout(() => window.close()));
  expect(await exited).toEqual([0, null]);
});

test('the Electron window passes its self-test', { timeout: 300_000 }, ({ skip }) => {
  skip(program === undefined, "Electron's binary is not installed");
  const options = { env: { ...process.env, CI: 'true' }, encoding: 'utf8', timeout: 290_000 };
  const { status, stdout, stderr } = spawnSync(program, [...args, '--self-test'], options);
  expect(status, stdout + stderr).toBe(0);
});
