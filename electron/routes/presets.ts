import { Hono } from 'hono';
import { z } from 'zod';
import { InputError } from '../../core/errors.ts';
import { attachment } from '../../core/pipeline/settings/mask.ts';
import { presetOf } from '../../core/pipeline/settings/presets.ts';
import type { PresetEntry } from '../contract/app.ts';
import type { Wizard } from '../sessions/wizard.ts';
import { presetSummary } from './preset-summary.ts';
import { bodyOf } from './request-body.ts';
import type { ApiServices } from './services.ts';

const newPreset = z.object({ name: z.string(), sessionId: z.string(), replaces: z.string().optional() });

export function presetRoutes({ presets, jobs }: ApiServices, wizard: Wizard): Hono {
  const list = (): PresetEntry[] =>
    presets
      .list()
      .map(({ profile, isBuiltIn }) => ({ name: profile.name, isBuiltIn, summary: presetSummary(profile) }));

  // Names travel in the query, since one such as ".." would not survive as part of a path.
  return new Hono()
    .get('/', (c) => c.json(list()))
    .post('/', async (c) => {
      const { name, sessionId, replaces } = await bodyOf(c, newPreset);
      const { settings, results } = wizard.view(sessionId);
      if (!results.import) throw new InputError('There are no scans yet. Import a folder first.');
      presets.save(presetOf(name, settings, results.import), replaces);
      return c.json(list());
    })
    .delete('/', (c) => {
      presets.remove(c.req.query('name') ?? '');
      return c.json(list());
    })
    .get('/file', async (c) => c.json(await jobs.run('formatPreset', presets.get(c.req.query('name') ?? ''))))
    .post('/read', async (c) => {
      presets.save(await jobs.run('parsePreset', await bodyOf(c, attachment)));
      return c.json(list());
    });
}
