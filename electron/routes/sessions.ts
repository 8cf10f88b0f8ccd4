import { Hono } from 'hono';
import { z } from 'zod';
import { InputError, messageOf } from '../../core/errors.ts';
import type { Deletion } from '../contract/sessions.ts';
import type { Wizard } from '../sessions/wizard.ts';
import { explained } from '../store/faults.ts';
import { clearAbandonedScratch } from '../store/runs.ts';
import { NAME_LENGTH, notesSchema } from '../store/session-manifest.ts';
import { Sweeper } from '../store/sweeper.ts';
import { bodyOf } from './request-body.ts';
import type { ApiServices } from './services.ts';
import { exportSession, importSession } from './session-file.ts';

const COPY = ' (copy)';

function limitOf(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (!/^\d{1,9}$/.test(text)) throw new InputError(`The limit "${text}" is not valid. Give a whole number.`);
  return Number(text);
}

/** The routes that treat sessions as wholes. Making them starts clearing away what earlier runs have left. */
export function sessionRoutes(services: ApiServices, wizard: Wizard): Hono {
  const { sessions, jobs, dataFolder } = services;
  const sweeper = new Sweeper(sessions, jobs, dataFolder);
  // Nobody waits for this. A fault that stops it shows when the operator next saves or deletes.
  void Promise.allSettled([sweeper.sweep(), clearAbandonedScratch()]);

  return new Hono()
    .get('/', (c) => {
      const search = c.req.query('search')?.trim();
      return c.json(sessions.list(search, limitOf(c.req.query('limit'))), 200, {
        'X-Total-Count': String(sessions.count(search)),
      });
    })
    .post('/file', async (c) => {
      const name = c.req.query('name') || 'This file';
      return c.json(wizard.view(await importSession({ ...services, wizard, sweeper }, name, c.req.raw.body)));
    })
    .get('/:id', (c) => c.json(wizard.view(c.req.param('id'))))
    .get('/:id/file', (c) => exportSession(services, c.req.param('id')))
    .put('/:id/notes', async (c) => {
      sessions.update(c.req.param('id'), await bodyOf(c, z.object({ notes: notesSchema })));
      return c.json(null);
    })
    .post('/:id/duplicate', (c) => {
      const copy = sessions.copyOf(c.req.param('id'));
      const name = copy.name.slice(0, NAME_LENGTH - COPY.length).replace(/\p{Cs}$/u, '') + COPY;
      return c.json(wizard.view(sessions.add({ ...copy, name })));
    })
    .delete('/:id', async (c) => {
      wizard.cancel(c.req.param('id'));
      sessions.remove(c.req.param('id'));
      const freedBytes = await sweeper.sweep().catch((error: unknown) => {
        const cause = messageOf(explained(error, sessions.path));
        throw new InputError(`The session is deleted, but some of its images may remain. ${cause}`);
      });
      return c.json({ freedBytes } satisfies Deletion);
    });
}
