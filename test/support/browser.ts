import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { strFromU8, unzipSync } from 'fflate';
import { expect, onTestFinished } from 'vitest';
import { CHROMIUM, launchChromium } from '../../build/chromium.ts';
import { scratch } from './folders.ts';
import { needing, programsNamed, ROOT } from './needs.ts';

export const withBrowser = needing('Chromium or Chrome', CHROMIUM !== undefined);

/** Starts the built app as `npm start -- --browser` does. */
export async function startApp(
  dataFolder = scratch(),
  flags = ['--browser', '--no-open'],
  { root = ROOT, node = process.execPath, cwd, env = process.env } = {},
) {
  const child = spawn(node, [join(root, 'dist/electron/launch.js'), ...flags], {
    cwd,
    env: { ...env, SHIMDESK_DATA: dataFolder },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const stop = (signal = 'SIGTERM') => (child.kill(signal), exited);
  onTestFinished(() => stop());
  const [line] = await Promise.race([once(child.stdout, 'data'), exited]);
  return { url: /http:\S+/.exec(String(line))[0], dataFolder, stop };
}

/** One for each choice of graphics. They serve all the tests of a process, and end with it. */
const browsers = (globalThis.testBrowsers ??= new Map());

/** A page at the console monitor's size. The test fails if any tab logs an error or asks for anything outside the app. */
export async function openPage(url, graphics, locale) {
  if (!browsers.has(String(graphics))) browsers.set(String(graphics), launchChromium(graphics));
  const browser = await browsers.get(String(graphics));
  const context = await browser.newContext({
    locale,
    viewport: { width: 1280, height: 1024 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const faults = [];
  context.setDefaultTimeout(45_000);
  context.on('weberror', (fault) => faults.push(fault.error().message));
  // The browser also logs each refusal of bad input, and a page's watch on its session once a test has stopped the app.
  const isExpected = (message) =>
    message.text().includes('status of 400') ||
    (message.text().includes('net::ERR_') && message.location().url.endsWith('/revision'));
  context.on(
    'console',
    (message) => message.type() === 'error' && !isExpected(message) && faults.push(message.text()),
  );
  context.on('request', (request) => {
    if (!/^(blob:|data:|http:\/\/127\.0\.0\.1:)/.test(request.url())) faults.push(request.url());
  });
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  const page = await context.newPage();
  await page.goto(url);
  return page;
}

export async function settled(page) {
  await page.locator('main[aria-busy=false]').waitFor();
}

export async function press(page, name) {
  await page.getByRole('button', { name, exact: true }).click();
  await settled(page);
}

export async function choose(page, name) {
  await page.getByRole('radio', { name, exact: true }).click();
  await settled(page);
}

export async function select(page, name, option) {
  await page.getByLabel(name, { exact: true }).selectOption(option);
  await settled(page);
}

export async function enter(page, name, value) {
  await page.getByLabel(name, { exact: true }).fill(String(value));
  await page.keyboard.press('Tab');
  await settled(page);
}

/** Presses a button that asks for files or a folder, and waits until the app has dealt with them. */
export async function pick(page, name, paths) {
  const asked = page.waitForEvent('filechooser');
  await page.getByRole('button', { name }).click();
  const taken = page.waitForResponse(/\/(import|compute|read|design|measurements|verify)$/);
  await (await asked).setFiles(paths);
  await taken;
  await settled(page);
}

export async function importFolder(page, folder) {
  await page.getByRole('link', { name: 'New session' }).click();
  await pick(page, 'Choose folder', folder);
}

export async function next(page, ...steps) {
  for (const step of steps) await press(page, `Next: ${step}`);
}

/** Presses "Save all files", and gives the archive's entries as text. */
export async function savedFiles(page, save = () => press(page, 'Save all files')) {
  const download = page.waitForEvent('download');
  await save();
  const entries = unzipSync(readFileSync(await (await download).path()));
  return Object.fromEntries(Object.entries(entries).map(([name, bytes]) => [name, strFromU8(bytes)]));
}

/** The text of a downloaded PDF. Without Poppler the test skips from here, except in CI. */
export async function pdfText(download, skip) {
  skip(!process.env.CI && programsNamed('pdftotext').length === 0, "needs Poppler's pdftotext");
  return execFileSync('pdftotext', [await download.path(), '-'], { encoding: 'utf8' });
}

async function drawn(page) {
  await page.waitForFunction(() => !document.querySelector('[aria-busy=true]'));
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
}

/** Waits for the viewer to draw, then saves a picture of the screen in test-output. */
export async function screenshot(page, name) {
  await drawn(page);
  return page.screenshot({ path: join(ROOT, 'test-output', `${name}.png`) });
}

/** Fails on what axe-core calls serious. Outside CI it saves a picture of the screen, on a wide monitor too if `WIDE` is set. */
export async function inspect(page, name) {
  await (process.env.CI ? drawn(page) : screenshot(page, name));
  if (process.env.WIDE) {
    const usual = page.viewportSize();
    await page.setViewportSize({ width: 1920, height: 1080 });
    await page.waitForTimeout(1000);
    await screenshot(page, `${name}-wide`);
    await page.setViewportSize(usual);
  }
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
  const serious = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${name}: ${id}: ${html}`));
  expect.soft(serious).toEqual([]);
}

/** A pixel of a view, in shares of its shorter side from its middle. */
export async function pointIn(page, view, across, down) {
  const { x, y, width, height } = await page.getByRole('slider', { name: `${view} view` }).boundingBox();
  const side = Math.min(width, height);
  return [Math.round(x + width / 2 + across * side), Math.round(y + height / 2 + down * side)];
}
