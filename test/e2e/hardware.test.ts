import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { range } from '../../core/lists.ts';
import { axialGrid, fieldMapDicom } from '../../core/simulate/scan.ts';
import {
  choose,
  enter,
  importFolder,
  inspect,
  next,
  openPage,
  pick,
  press,
  select,
  settled,
  startApp,
  withBrowser,
} from '../support/browser.ts';
import { jsonIn, shimdesk } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose } from '../support/numbers.ts';
import { ballDicom, ballIn, faultyFieldHz, SCANNER } from '../support/phantoms.ts';
import { warmApp } from '../support/warm-app.ts';

async function follow(page, name) {
  await page.getByRole('link', { name }).click();
  if (name === 'Sessions') return page.getByText('Saved sessions').waitFor();
  await page.getByRole('button', { name: 'ShimDesk Simulator 1' }).waitFor();
  await settled(page);
}

async function downloaded(page, button) {
  const download = page.waitForEvent('download');
  await press(page, button);
  const name = (await download).suggestedFilename();
  return join(scratch({ [name]: readFileSync(await (await download).path()) }), name);
}

/** A map without a change, then X, Y and ZX each down and up, and a last map without. */
function calibrationScans() {
  const steps = [[], [0, -240], [0, 240], [1, -240], [1, 240], [4, -1000], [4, 1000], []];
  const acquisition = {
    grid: axialGrid([24, 24, 12], [6, 6, 11], [8, -5, 10]),
    echoTimesS: [0.005, 0.00746],
    snr: 300,
  };
  return steps.flatMap(([channel, counts], n) => {
    const change = range(9).map((j) => (j === channel + 1 ? counts * (channel < 3 ? 0.125 : 0.35) : 0));
    const scanner = {
      ...SCANNER,
      shimCounts: SCANNER.shimCounts.map((count, j) => count + (j === channel ? counts : 0)),
    };
    const subject = ballIn((point) => faultyFieldHz(change, point) + 2 * n);
    return [
      ...fieldMapDicom(subject, { ...acquisition, seed: n }, scanner, {
        number: 10 + 2 * n,
        startS: 40_000 + 120 * n,
      }),
    ];
  });
}

withBrowser('the hardware library', () => {
  withSharedData('with an unlisted scanner', () => {
    test('adding it copies limits and no scale; it survives a restart and an export, and deleting it changes no session', async () => {
      let app = await startApp();
      const page = await openPage(app.url);
      const scans = shared('data/siemens_ve11_fieldmap');
      await importFolder(page, scans);
      await next(page, 'Field map', 'Mask', 'Shim', 'Export');
      await follow(page, 'Add this scanner');
      expect([
        await page.getByLabel('Model').inputValue(),
        await page.getByLabel('Serial number').inputValue(),
      ]).toEqual(['Prisma fit', '67060']);
      await select(page, 'Copy limits from', 'Prisma_fit_167006');
      await enter(page, 'Minimum of X', 2400);
      await press(page, 'Save and return to the session');
      expect(await page.getByRole('alert').innerText()).toContain(
        'has its minimum, 2400, above its maximum, 2300',
      );
      await enter(page, 'Minimum of X', -2300);
      await inspect(page, 'hardware-scanner');
      const file = await downloaded(page, 'Export');
      await press(page, 'Save and return to the session');
      await page.getByRole('columnheader', { name: 'Set' }).waitFor();
      await settled(page);
      const values = await page.locator('tbody').innerText();

      const out = scratch();
      await shimdesk('run', scans, '--scanner', file, '-o', out);
      const [{ inUse, changes }] = jsonIn(out, 'summary.json').coils[0].channels.slice(1);
      expectClose(inUse, jsonIn(out, 'fieldmap.json').ShimSetting[0] * 0.159663148, 1e-9);
      expect(jsonIn(file).ShimDesk.dacAtLimit).toBeUndefined();
      expect(values.replaceAll('−', '-')).toContain((inUse + Number(changes[0].toFixed(2))).toFixed(2));

      await page.goto('about:blank');
      await app.stop('SIGKILL');
      app = await startApp(app.dataFolder);
      await page.goto(app.url);
      await follow(page, 'Scanners and coils');
      await press(page, 'Prisma fit 67060');
      await press(page, 'Delete');
      await press(page, 'Really delete');
      expect(await page.getByRole('button', { name: 'Prisma fit 67060' }).count()).toBe(0);
      await follow(page, 'Sessions');
      await page.getByRole('link', { name: /^Shim / }).click();
      await press(page, 'Mask');
      await press(page, 'Export');
      expect(await page.locator('tbody').innerText()).toBe(values);

      await page.getByRole('link', { name: 'Sessions' }).click();
      await follow(page, 'Scanners and coils');
      await pick(page, 'Import…', file);
      await press(page, 'Save');
      expect(readFileSync(await downloaded(page, 'Export'), 'utf8')).toBe(readFileSync(file, 'utf8'));
      await press(page, 'Duplicate');
      await enter(page, 'Model', '../up');
      await press(page, 'Save');
      expect(await page.getByRole('alert').innerText()).toContain('cannot name a scanner');
    });
  });

  test('a coil is drawn from loops, exported, imported again and used in a shim', async () => {
    const page = await openPage(await warmApp());
    await follow(page, 'Scanners and coils');
    await press(page, 'Simulated 32 loop head array');
    await press(page, 'View the channels');
    await inspect(page, 'hardware-array');

    await press(page, 'From wires');
    await pick(
      page,
      'Choose the file of points',
      join(scratch({ 'a.txt': '0 0 0\n9 0 0\n9 9 0\n' }), 'a.txt'),
    );
    expect(await page.getByRole('alert').innerText()).toContain('is an open loop');
    await choose(page, 'Circular loops');
    await press(page, 'Add a loop');
    for (const [label, value] of [
      ['Centre A', 0],
      ['Centre S', 120],
      ['Normal A', 0],
      ['Normal S', 1],
      ['Radius', 50],
    ])
      await enter(page, `${label} of ch0`, value);
    await choose(page, 'Head');
    await inspect(page, 'hardware-wires');
    const centreHz = Number(/gives ([+−]\S+) Hz/.exec(await page.getByRole('status').innerText())[1]);
    expectClose(centreHz, (200 * Math.PI * 42.576 * 50 ** 2) / 130 ** 3, 0.05);
    await press(page, 'Next: name and limits');
    await enter(page, 'Name', 'pair');
    await enter(page, 'Maximum of ch1', '0,25');
    await select(page, 'Fixed to', 'The bore');
    await press(page, 'Save');
    await inspect(page, 'hardware-coil');
    const files = [await downloaded(page, 'Export profiles'), await downloaded(page, 'Export constraints')];
    expect(jsonIn(files[1])).toMatchObject({
      coef_channel_minmax: {
        coil: [
          [-1, 1],
          [-1, 0.25],
        ],
      },
      ShimDesk: { mounting: { fixedTo: 'bore' } },
    });

    const three = JSON.stringify({ name: 'three', coef_channel_minmax: { coil: [null, null, null] } });
    await pick(page, 'Import a coil', [files[0], join(scratch({ 'a.json': three }), 'a.json')]);
    expect(await page.getByRole('alert').innerText()).toContain('has 3 entries, but there are 2 channels');
    await pick(page, 'Import a coil', files);
    await press(page, 'Save');
    expect(await page.getByRole('alert').innerText()).toContain('There is a coil called pair already');

    await follow(page, 'Sessions');
    await importFolder(page, scratch(ballDicom()));
    await next(page, 'Field map', 'Mask', 'Shim');
    await page.getByText('Coils and limits').click();
    await select(page, 'Add a coil from the library', 'pair');
    await page.getByText('pair_profiles').waitFor();
    await next(page, 'Export');
    expect(await page.getByRole('region', { name: 'pair' }).locator('tbody tr').count()).toBe(2);
  });

  test('the guided screen calibrates a scanner, and measures a coil with dead channels', async () => {
    const page = await openPage(await warmApp());
    const folder = scratch(calibrationScans());
    await follow(page, 'Scanners and coils');
    await press(page, 'ShimDesk Simulator 1');
    await press(page, 'Calibrate…');
    await pick(page, 'Choose the folder of scans', folder);
    await press(page, 'Fit');
    await inspect(page, 'hardware-calibration');
    const verdicts = () =>
      page.locator('table', { hasText: 'ideal' }).locator('tbody td:last-child').allInnerTexts();
    expect(await verdicts()).toEqual(['as expected', 'inverted', '2.00 times the ideal']);
    await press(page, 'Next: put it in the profile');
    await press(page, 'Save');
    expectClose(jsonIn(await downloaded(page, 'Export')).ShimDesk.calibration.ZX.ZX, 2, 0.01);

    await press(page, 'From maps');
    await pick(page, 'Choose the folder of scans', folder);
    await enter(page, 'Channels', 1);
    await select(page, 'Channel of series 11', 'Not used');
    await press(page, 'Fit');
    expect(await page.getByRole('alert').innerText()).toContain('one current only');
    await enter(page, 'Channels', 3);
    for (const [series, channel] of [
      [11, 'No change'],
      [13, 'ch0'],
      [15, 'ch0'],
      [17, 'Not used'],
      [19, 'Not used'],
      [21, 'Not used'],
      [25, 'No change'],
    ])
      await select(page, `Channel of series ${series}`, channel);
    await press(page, 'Fit');
    await inspect(page, 'hardware-measured');
    expect(await page.getByRole('table', { name: 'Fits' }).innerText()).toMatch(
      /ch0\s+7\d\.\d\s+(1\.0000|0\.999\d).*\s+ch1\s+dead\s+ch2\s+dead/,
    );
    await press(page, 'Next: name and limits');
    await press(page, 'Save');
    expect(await page.getByRole('button', { name: 'New coil' }).isVisible()).toBe(true);
  });
});
