import { Hono } from 'hono';
import type { ApiServices } from '../api.ts';
import type { Wizard } from '../wizard.ts';

/** The routes that treat sessions as wholes. */
export function sessionRoutes({ sessions }: ApiServices, wizard: Wizard): Hono {
  return new Hono()
    .get('/', (c) => c.json(sessions.list()))
    .get('/:id', (c) => c.json(wizard.view(c.req.param('id'))));
}
