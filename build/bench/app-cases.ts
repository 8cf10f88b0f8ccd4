/** The app's main process: how soon the shim follows the brush, and how long the page can be kept waiting. */
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { hashesIn } from '../../core/io/content-store.ts';
import type { MaskOperation } from '../../core/pipeline/mask-settings.ts';
import type { SessionView } from '../../electron/api-types.ts';
import { AppClient } from './app-client.ts';
import { largeCase, OPTIMUM_RMS_HZ } from './large-case.ts';
import { type Case, check, type Measurement, median, secondsOf } from './measure.ts';
import { peakMegabytes } from './peak-memory.ts';

const STROKES = 21;

async function withApp(
  folder: string,
  scans: string | undefined,
  work: (app: AppClient) => Promise<Measurement>,
): Promise<Measurement> {
  const app = new AppClient(mkdtempSync(join(folder, 'data')), scans);
  return work(app).finally(() => app.close());
}

async function largeSession(app: AppClient, folder: string): Promise<SessionView> {
  const { id, settings } = await app.imported('dialog');
  const attach = (name: string): ReturnType<AppClient['attach']> => app.attach(join(folder, name));
  const coil = { profiles: await attach('coil.nii'), constraints: await attach('coil.json') };
  const shape = { kind: 'file', file: await attach('mask.nii.gz') } as const;
  const session = await app.computed(
    id,
    {
      ...settings,
      mask: { image: '3', operations: [{ mode: 'add', shape }] },
      shim: { target: '3', slices: 'ascending', orders: [0, 1], coils: [coil] },
    },
    'shim',
  );
  const rmsHz = session.results.shim?.pooledRmsHz.after ?? NaN;
  check(Math.abs(rmsHz - OPTIMUM_RMS_HZ) < 0.001, `${rmsHz} Hz RMS`);
  return session;
}

/** Erases one stroke after another, each in a slice of its own, and waits for each one's shim. */
async function timeStrokes(app: AppClient, { id, settings, results }: SessionView): Promise<Measurement> {
  const operations: MaskOperation[] = [...settings.mask.operations];
  const [times, seen] = [[] as number[], new Set([results.shim?.after.rmseHz])];
  for (let stroke = 0; stroke < STROKES; stroke++) {
    const z = 3 * stroke - 20;
    const pointsMm = [-20, -10, 0, 10, 20].map((x) => [x, 20, z] as const);
    operations.push({ mode: 'subtract', shape: { kind: 'stroke', pointsMm, radiusMm: 8, acrossAxis: 2 } });
    times.push(
      await secondsOf(async () => {
        await app.computed(id, { ...settings, mask: { ...settings.mask, operations } }, 'mask');
        const session = await app.act(id, 'preview');
        check(session.current.includes('shim'), 'the shim is stale');
        seen.add(session.results.shim?.after.rmseHz);
      }),
    );
  }
  return {
    seconds: median(times),
    megabytes: peakMegabytes(),
    result: check(seen.size === STROKES + 1, `${seen.size - 1} strokes changed the shim`),
  };
}

export const CASES: readonly Case[] = [
  {
    name: 'brush stroke, scanner shim',
    target: { seconds: 0.05 },
    measure: (folder) =>
      withApp(folder, undefined, async (app) => {
        const { id, settings } = await app.imported('demo');
        return timeStrokes(app, await app.computed(id, settings, 'shim'));
      }),
  },
  {
    name: 'brush stroke, large case',
    target: { seconds: 0.15 },
    measure(parent) {
      const folder = largeCase(parent);
      return withApp(parent, join(folder, 'scans'), async (app) =>
        timeStrokes(app, await largeSession(app, folder)),
      );
    },
  },
  {
    name: 'longest block of the main thread',
    target: { seconds: 0.1 },
    measure(parent) {
      const folder = largeCase(parent);
      return withApp(parent, join(folder, 'scans'), async (app) => {
        const delays = monitorEventLoopDelay({ resolution: 1 });
        delays.enable();
        for (const { id } of [await app.imported('demo'), await largeSession(app, folder)]) {
          const { results } = await app.act(id, 'compute', { step: 'export' });
          for (const hash of hashesIn(JSON.stringify(results))) {
            await (await app.send('GET', `contents/${hash}`)).arrayBuffer();
            await new Promise(setImmediate);
          }
          for (const what of ['export', 'file'])
            await (await app.send('GET', `sessions/${id}/${what}`)).arrayBuffer();
        }
        return {
          seconds: delays.max / 1e9,
          result: check(delays.count > 100, 'demo and large case, import to export'),
        };
      });
    },
  },
];
