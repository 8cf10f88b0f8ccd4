/** The app's main process: how soon the shim follows the brush, and how long the page can be kept waiting. */

import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { hashesIn } from '../../core/io/content-store.ts';
import { range } from '../../core/lists.ts';
import type { MaskOperation } from '../../core/pipeline/settings/mask.ts';
import type { Estimate, SessionView } from '../../electron/contract/index.ts';
import { type AppClient, withApp } from './app-client.ts';
import { largeCase, OPTIMUM_RMS_HZ } from './large-case.ts';
import { type Case, check, type Measurement, median, secondsOf } from './measure.ts';
import { peakMegabytes } from './peak-memory.ts';

const STROKES = 21;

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

/**
 * Paints and erases in turn across the mask's edge, each in a slice of its own. As the page does, it asks for the figures while the
 * stroke is being saved and the mask drawn.
 */
async function timeStrokes(app: AppClient, { id, settings }: SessionView): Promise<Measurement> {
  const [times, drawn] = [[] as number[], [] as number[]];
  const estimate = (): Promise<Estimate> => app.json<Estimate>('POST', `sessions/${id}/estimate`, settings);
  const seen = [await estimate()];
  for (let stroke = 0; stroke < STROKES; stroke++) {
    const pointsMm = [30, 40, 50, 60, 70].map((x) => [x, 20, 3 * stroke - 20] as const);
    const shape = { kind: 'stroke' as const, pointsMm, radiusMm: 8, acrossAxis: 2 };
    settings.mask.operations.push({ mode: stroke % 2 ? 'add' : 'subtract', shape });
    [times[stroke], drawn[stroke]] = await Promise.all([
      secondsOf(async () => seen.push(await estimate())),
      secondsOf(() => app.computed(id, settings, 'mask')),
    ]);
  }
  const megabytes = peakMegabytes();
  const { results } = await app.act(id, 'compute', { step: 'shim' });
  const figures = seen.map(({ after }) => after);
  const isRight =
    new Set(figures).size === figures.length &&
    Math.abs(figures[STROKES] - (results.shim?.after.stdHz ?? NaN)) < 1e-9;
  const finding = `${figures[STROKES].toFixed(2)} Hz SD; mask saved in ${median(drawn).toPrecision(2)} s`;
  return { seconds: median(times), megabytes, result: check(isRight, finding) };
}

/** Small dabs all over the demo's head, as an afternoon of editing would leave. */
function dab(n: number): MaskOperation {
  const [x, y, z] = [60 * Math.sin(1.7 * n), 70 * Math.sin(2.3 * n), 3 * (n % 20) - 20];
  const asThePageRounds = (mm: number): number => Math.round(100 * mm) / 100;
  const pointsMm = range(10).map(
    (point) => [asThePageRounds(x + point), asThePageRounds(y + point / 2), z] as const,
  );
  return {
    mode: n % 2 ? 'add' : 'subtract',
    shape: { kind: 'stroke', pointsMm, radiusMm: 5, acrossAxis: 2 },
  };
}

/** @param edit changes the list of operations for the nth time */
function afterManyStrokes(name: string, edit: (operations: MaskOperation[], n: number) => unknown): Case {
  return {
    name,
    target: { seconds: 0.15 },
    measure: (folder) =>
      withApp(folder, undefined, async (app) => {
        const { id, settings } = await app.imported('demo');
        settings.mask.operations.push(...range(2000).map(dab));
        const volumeMl = async (): Promise<number | undefined> =>
          (await app.computed(id, settings, 'mask')).results.mask?.volumeMl;
        const [times, volumesMl] = [[] as number[], [await volumeMl()]];
        for (const n of range(STROKES)) {
          edit(settings.mask.operations, n);
          times.push(await secondsOf(async () => volumesMl.push(await volumeMl())));
        }
        return {
          seconds: median(times),
          result: check(new Set(volumesMl).size > 5, `${volumesMl[STROKES]?.toFixed(0)} mL`),
        };
      }),
  };
}

export const CASES: readonly Case[] = [
  afterManyStrokes('one more stroke after 2,000', (operations, n) => operations.push(dab(2000 + n))),
  afterManyStrokes('an undo after 2,000 strokes', (operations) => operations.pop()),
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
            await (await app.send('GET', `sessions/${id}/${what}`)).body?.pipeTo(new WritableStream());
        }
        return {
          seconds: delays.max / 1e9,
          result: check(delays.count > 100, 'demo and large case, import to export'),
        };
      });
    },
  },
];
