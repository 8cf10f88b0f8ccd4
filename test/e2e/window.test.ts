import { join } from 'node:path';
import { _electron } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { electronBinary } from '../../electron/electron-binary.ts';
import { next } from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { ROOT } from '../support/needs.ts';

test('the Electron window is locked down, and runs the demo', async ({ skip }) => {
  const executablePath = electronBinary();
  skip(executablePath === undefined, "Electron's binary is not installed");
  const app = await _electron.launch({
    executablePath,
    args: [join(ROOT, 'dist/electron/main.js')],
    env: { ...process.env, SHIMDESK_DATA: scratch() },
  });
  onTestFinished(() => app.close());
  const page = await app.firstWindow();
  await page.getByRole('link', { name: 'Try the demo' }).click();
  await next(page, 'Field map', 'Mask', 'Shim', 'Export');
  expect(await page.getByRole('row').count()).toBe(10);
  expect(await page.evaluate(() => [typeof require, typeof process, window.open('about:blank')])).toEqual([
    'undefined',
    'undefined',
    null,
  ]);
  expect(page.url()).toMatch(/^shimdesk:\/\/app\//);
});
