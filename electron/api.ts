import { join } from 'node:path';
import { Hono } from 'hono';
import { z } from 'zod';
import { RESEARCH_NOTICE, VERSION } from '../core/about.ts';
import type { ContentStore } from '../core/io/content-store.ts';
import { parseSettings } from '../core/pipeline/settings.ts';
import type { AppInfo, CoilProfile, ImportSource, Outcome } from './api-types.ts';
import { failureReply } from './failures.ts';
import { hardwareRoutes } from './hardware/routes.ts';
import { importSource, withScanSource } from './import-source.ts';
import { bodyOf } from './request-body.ts';
import { sessionRoutes } from './sessions/routes.ts';
import { STEPS } from './staleness.ts';
import { preferencesSchema } from './store/preferences.ts';
import type { ProfileStore } from './store/profiles.ts';
import { toolRoutes } from './tools.ts';
import type { Uploads } from './uploads.ts';
import { type Services, Wizard } from './wizard.ts';

/** The desktop's own dialogs. A path that the user picks there stays in the main process: the page never names one. */
export interface Dialogs {
  chooseFolder(purpose: 'import' | 'export'): Promise<string | undefined>;
  chooseZip(): Promise<string | undefined>;
}

export interface ApiServices extends Services {
  readonly coils: ProfileStore<CoilProfile>;
  readonly dataFolder: string;
  readonly images: ContentStore;
  readonly uploads: Uploads;
  readonly dialogs?: Dialogs;
}

const name = z.string().trim().min(1).max(200);
const step = z.enum(STEPS);

/** Local time, as it may stand in a file name. */
function timestamp(): string {
  return new Date().toLocaleString('sv').replace(' ', '_').replaceAll(':', '');
}

/** The routes under `/api`. Volumes cross as binary, all else as JSON. */
export function createApi(services: ApiServices): Hono {
  const { preferences, jobs, images, uploads, dialogs, dataFolder } = services;
  const wizard = new Wizard(services);
  const info = (): AppInfo => ({
    version: VERSION,
    notice: RESEARCH_NOTICE,
    hasNativeDialogs: dialogs !== undefined,
    dataFolder,
    preferences: preferences.get(),
  });

  const importFrom = async (id: string, source: ImportSource): Promise<Outcome> =>
    (await withScanSource(services, source, (scans) => wizard.importScans(id, scans))) ?? {
      session: wizard.view(id),
    };

  return new Hono()
    .get('/info', (c) => c.json(info()))
    .put('/preferences', async (c) => {
      preferences.set(await bodyOf(c, preferencesSchema));
      return c.json(info());
    })

    .route('/sessions', sessionRoutes(services, wizard))
    .post('/sessions', async (c) => c.json(wizard.create((await bodyOf(c, z.object({ name }))).name)))
    .patch('/sessions/:id', async (c) => {
      const { settings, ...rest } = await bodyOf(
        c,
        z.object({ name, step, settings: z.unknown() }).partial(),
      );
      return c.json(
        wizard.change(
          c.req.param('id'),
          settings === undefined ? rest : { ...rest, settings: parseSettings(settings) },
        ),
      );
    })

    .post('/sessions/:id/scanner', (c) => c.json(wizard.adoptScanners(c.req.param('id'))))
    .post('/sessions/:id/import', async (c) =>
      c.json(await importFrom(c.req.param('id'), await bodyOf(c, importSource))),
    )
    .post('/sessions/:id/compute', async (c) =>
      c.json(await wizard.compute(c.req.param('id'), (await bodyOf(c, z.object({ step }))).step)),
    )
    .get('/sessions/:id/job', (c) => c.json(wizard.progress(c.req.param('id')) ?? null))
    .delete('/sessions/:id/job', (c) => {
      wizard.cancel(c.req.param('id'));
      return c.json(null);
    })

    .get('/sessions/:id/export', async (c) =>
      c.body(await jobs.run('zipExport', wizard.exportInputs(c.req.param('id'))), 200, {
        'Content-Type': 'application/zip',
      }),
    )
    .post('/sessions/:id/export', async (c) => {
      const inputs = wizard.exportInputs(c.req.param('id'));
      const parent = await dialogs?.chooseFolder('export');
      if (parent === undefined) return c.json(null);
      // A folder of its own, so that an earlier export is never overwritten or mixed with this one.
      const folder = join(parent, `shim_${timestamp()}`);
      await jobs.run('saveExport', { folder, inputs });
      return c.json({ folder });
    })

    .post('/uploads', async (c) =>
      c.json({ id: await uploads.start((await bodyOf(c, z.object({ name }))).name) }),
    )
    .put('/uploads/:id', async (c) => {
      await uploads.add(c.req.param('id'), c.req.query('path') ?? '', c.req.raw.body);
      return c.json(null);
    })
    .delete('/uploads/:id', async (c) => {
      await uploads.remove(c.req.param('id'));
      return c.json(null);
    })
    .post('/contents', async (c) => c.json({ hash: images.put(new Uint8Array(await c.req.arrayBuffer())) }))
    .get('/contents/:hash', (c) =>
      c.body(new Uint8Array(images.get(c.req.param('hash'))), 200, {
        'Content-Type': 'application/octet-stream',
      }),
    )

    .route('/hardware', hardwareRoutes(services))
    .route('/tools', toolRoutes(images))

    .onError(failureReply);
}
