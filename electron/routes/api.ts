import { Hono } from 'hono';
import { z } from 'zod';
import { Wizard } from '../sessions/wizard.ts';
import { failureReply } from './failures.ts';
import { hardwareRoutes } from './hardware.ts';
import { presetRoutes } from './presets.ts';
import { bodyOf, withBodyOnDisk } from './request-body.ts';
import type { ApiServices } from './services.ts';
import { sessionRoutes } from './sessions.ts';
import { settingsRoutes } from './settings.ts';
import { toolRoutes } from './tools.ts';
import { wizardRoutes } from './wizard.ts';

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
