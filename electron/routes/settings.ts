import { Hono } from 'hono';
import { z } from 'zod';
import { RESEARCH_NOTICE, VERSION } from '../../core/about.ts';
import { parsed } from '../../core/pipeline/settings/parse.ts';
import type { AppInfo } from '../contract/app.ts';
import { typedPath } from '../contract/inbox-settings.ts';
import { chooseDataFolder, chosenDataFolder } from '../store/data-folder.ts';
import { preferencesSchema } from '../store/preferences.ts';
import { bodyOf } from './request-body.ts';
import type { ApiServices } from './services.ts';

/** The routes of what holds for all sessions. */
export function settingsRoutes({ preferences, inbox, jobs, dialogs, dataFolder }: ApiServices): Hono {
  const info = (): AppInfo => ({
    version: VERSION,
    notice: RESEARCH_NOTICE,
    hasNativeDialogs: dialogs !== undefined,
    dataFolder,
    nextDataFolder: process.env.SHIMDESK_DATA ? undefined : chosenDataFolder(),
    preferences: preferences.get(),
  });

  return new Hono()
    .get('/info', (c) => c.json(info()))
    .put('/preferences', async (c) => {
      const change = await bodyOf(c, z.record(z.string(), z.unknown()));
      const before = preferences.get();
      const after = parsed(preferencesSchema, { ...before, ...change }, 'This setting cannot be used');
      preferences.set(after);
      if (JSON.stringify(after.inbox) !== JSON.stringify(before.inbox)) await inbox.restart();
      return c.json(info());
    })
    .put('/data-folder', async (c) => {
      chooseDataFolder((await bodyOf(c, z.object({ folder: typedPath }))).folder);
      return c.json(info());
    })
    .post('/folder-dialog', async (c) => c.json((await dialogs?.chooseFolder('setting')) ?? null))
    .get('/dependencies', async (c) => c.json(await jobs.run('checkDependencies', preferences.get())))

    .get('/inbox', (c) => c.json(inbox.state()))
    .delete('/inbox/:key', (c) => {
      inbox.dismiss(c.req.param('key'));
      return c.json(inbox.state());
    });
}
