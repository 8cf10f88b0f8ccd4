/** The built app in Chromium, with WebGL in software. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { unzipSync } from 'fflate';
import type { Page } from 'playwright-core';
import { range } from '../../core/lists.ts';
import type { SessionView } from '../../electron/contract/index.ts';
import manifest from '../../package.json' with { type: 'json' };
import { launchChromium } from '../chromium.ts';
import { AppClient } from './app-client.ts';
import {
  type Case,
  check,
  type Measurement,
  median,
  ROOT,
  runProgram,
  RUNS,
  secondsOf,
  SHARED,
} from './measure.ts';

async function withPage(
  dataFolder: string,
  work: (page: Page, url: string, pid?: number) => Promise<Measurement>,
): Promise<Measurement> {
  const app = spawn(process.execPath, [join(ROOT, manifest.bin['shimdesk-app']), '--browser', '--no-open'], {
    env: { ...process.env, SHIMDESK_DATA: dataFolder },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    const [url = ''] = /http:\S+/.exec(String(await once(app.stdout, 'data'))) ?? [];
    const browser = await launchChromium();
    const page = await browser.newPage({ viewport: { width: 1280, height: 1024 } });
    return await work(page, url, app.pid).finally(() => browser.close());
  } finally {
    app.kill();
    await once(app, 'exit');
  }
}

/** A data folder of shimmed demos, each with a field map and so a result of its own. */
async function withSessions(parent: string, distinct: number, copies = 0): Promise<[string, string[]]> {
  const dataFolder = mkdtempSync(join(parent, 'data'));
  const app = new AppClient(dataFolder);
  const { id, settings } = await app.imported('demo');
  const duplicate = async (): Promise<string> =>
    (await app.json<SessionView>('POST', `sessions/${id}/duplicate`)).id;
  await app.computed(id, settings, 'shim');
  const ids = [id];
  for (const n of range(distinct - 1)) {
    const fieldMap = { ...settings.fieldMap, sigmaVoxels: 0.5 + n / 100 };
    ids.push((await app.computed(await duplicate(), { ...settings, fieldMap }, 'shim')).id);
  }
  for (let copy = 0; copy < copies; copy++) await duplicate();
  await app.close();
  return [dataFolder, ids];
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export const CASES: readonly Case[] = [
  {
    name: 'home screen, 1,000 sessions',
    target: { seconds: 1 },
    measure: async (folder) =>
      withPage((await withSessions(folder, 1, 999))[0], async (page, url) => {
        const times: number[] = [];
        for (let run = 0; run < RUNS; run++) {
          await page.goto('about:blank');
          times.push(await secondsOf(() => page.goto(url).then(() => page.getByText(/of 1,?000/).waitFor())));
        }
        return { seconds: median(times), result: await page.getByText(/of 1,?000/).innerText() };
      }),
  },
  {
    name: 'opening 20 sessions in turn',
    async measure(folder) {
      const [dataFolder, ids] = await withSessions(folder, 23);
      return withPage(dataFolder, async (page, url, pid) => {
        const tools = await page.context().newCDPSession(page);
        const [times, heldMb, appMb]: number[][] = [[], [], []];
        await page.goto(url);
        for (const id of ids) {
          times.push(
            await secondsOf(async () => {
              await page.goto(`${url}#/session/${id}`);
              await page.locator('main[aria-busy=false]').waitFor();
              await page.locator('.viewer[aria-busy=false]').waitFor();
              await page.locator('[aria-busy=true]').last().waitFor({ state: 'detached' });
            }),
          );
          await page.getByRole('link', { name: 'Sessions' }).click();
          await page.getByText(/of 23/).waitFor();
          await page.waitForTimeout(500);
          await tools.send('HeapProfiler.collectGarbage');
          const { usedSize, backingStorageSize } = await tools.send('Runtime.getHeapUsage');
          heldMb.push((usedSize + backingStorageSize) / 2 ** 20);
          appMb.push(Number(runProgram('ps', ['-o', 'rss=', '-p', String(pid)]).stdout) / 1024);
        }
        // The viewer frees what it holds every third session. One session's images take 8 MB.
        const [early, late] = [heldMb.slice(0, 3), heldMb.slice(-3)].map((some) => Math.min(...some));
        return {
          seconds: median(times),
          result: check(
            late < early + 4,
            `page ${early.toFixed(1)} → ${late.toFixed(1)} MB, app ${appMb[2].toFixed(0)} → ${appMb[22].toFixed(0)} MB`,
          ),
        };
      });
    },
  },
  {
    name: 'last received file to values',
    target: { seconds: 2 },
    needsSharedData: true,
    measure: (folder) =>
      withPage(mkdtempSync(join(folder, 'data')), async (page, url) => {
        const port = await freePort();
        const inbox = { receiver: { isOn: true, port, senders: ['SCANNER'] } };
        await fetch(`${url}api/preferences`, { method: 'PUT', body: JSON.stringify({ inbox }) });
        await page.goto(url);
        await page.getByText(`port ${port}`).first().waitFor();
        const peer = ['-aet', 'SCANNER', '-aec', 'SHIMDESK', '127.0.0.1', String(port)];
        const scans = join(SHARED, 'data/siemens_xa30_enhanced/dicom');
        await promisify(execFile)('storescu', ['-R', '+sd', '+r', ...peer, scans]);
        const saved = page.waitForEvent('download');
        const seconds = await secondsOf(async () => {
          await page.getByRole('link', { name: 'Shim with Brain' }).click();
          await page.locator('main[aria-busy=false]').getByText('Headroom').first().waitFor();
        });
        await page.getByRole('button', { name: 'Save all files' }).click();
        const names = Object.keys(unzipSync(readFileSync(await (await saved).path())));
        return {
          seconds,
          result: check(
            names.some((name) => name.startsWith('coefs_')),
            `${names.length} files`,
          ),
        };
      }),
  },
];
