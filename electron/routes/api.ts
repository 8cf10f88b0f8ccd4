import { Hono } from 'hono';
import { z } from 'zod';
import type { ContentStore } from '../../core/io/content-store.ts';
import type { Preset } from '../../core/pipeline/settings/presets.ts';
import type { CoilProfile } from '../contract/index.ts';
import { failureReply } from './failures.ts';
import { hardwareRoutes } from './hardware.ts';
import type { Inbox } from '../inbox/inbox.ts';
import { presetRoutes } from './presets.ts';
import { bodyOf, withBodyOnDisk } from './request-body.ts';
import { sessionRoutes } from './sessions.ts';
import { settingsRoutes } from './settings.ts';
import type { ProfileStore } from '../store/profiles.ts';
import { toolRoutes } from './tools.ts';
import type { Uploads } from './uploads.ts';
import { wizardRoutes } from './wizard.ts';
import { type Services, Wizard } from '../sessions/wizard.ts';

/** The desktop's own dialogs. The path of scans that the user picks there stays in the main process. */
export interface Dialogs {
  chooseFolder(purpose: 'import' | 'export' | 'setting'): Promise<string | undefined>;
  chooseZip(): Promise<string | undefined>;
}

export interface ApiServices extends Services {
  readonly coils: ProfileStore<CoilProfile>;
  readonly presets: ProfileStore<Preset>;
  readonly inbox: Inbox;
  readonly dataFolder: string;
  readonly images: ContentStore;
  readonly uploads: Uploads;
  readonly dialogs?: Dialogs;
}

/** The routes under `/api`. Volumes cross as binary, all else as JSON. */
export function createApi(services: ApiServices): Hono {
  const { jobs, images, uploads } = services;
  const wizard = new Wizard(services);

  return new Hono()
    .route('/', settingsRoutes(services))
    .route('/sessions', sessionRoutes(services, wizard))
    .route('/sessions', wizardRoutes(services, wizard))
    .route('/presets', presetRoutes(services, wizard))
    .route('/hardware', hardwareRoutes(services))
    .route('/tools', toolRoutes(jobs))

    .post('/uploads', async (c) =>
      c.json({
        id: await uploads.start(
          (await bodyOf(c, z.object({ name: z.string().trim().min(1).max(200) }))).name,
        ),
      }),
    )
    .put('/uploads/:id', async (c) => {
      await uploads.add(c.req.param('id'), c.req.query('path') ?? '', c.req.raw.body);
      return c.json(null);
    })
    .delete('/uploads/:id', async (c) => {
      await uploads.remove(c.req.param('id'));
      return c.json(null);
    })
    .post('/contents', async (c) =>
      c.json({ hash: await withBodyOnDisk(c.req.raw.body, (path) => jobs.run('keepContent', path)) }),
    )
    .get('/contents/:hash', (c) =>
      c.body(new Uint8Array(images.get(c.req.param('hash'))), 200, {
        'Content-Type': 'application/octet-stream',
      }),
    )

    .onError(failureReply);
}
