import { z } from 'zod';
import { RESEARCH_NOTICE, VERSION } from '../../core/about.ts';
import { parsed } from '../../core/pipeline/settings/parse.ts';
import type { AppInfo, Preferences } from '../contract/app.ts';
import { typedPath } from '../contract/inbox-settings.ts';
import type { SettingsRoutes } from '../contract/routes.ts';
import {
  chooseDataFolder,
  chosenDataFolder,
  dataFolderNotice,
  portableFolder,
} from '../store/data-folder.ts';
import { preferencesSchema } from '../store/preferences.ts';
import type { Handlers } from './handlers.ts';
import { validated } from './request-body.ts';
import type { ApiServices } from './services.ts';

/** Its values are checked later, as part of the whole that they make. */
const preferenceChange = (json: unknown): Partial<Preferences> =>
  validated(z.record(z.string(), z.unknown()), json);

/** The routes of what holds for all sessions. */
export function settingsRoutes({
  preferences,
  sessions,
  inbox,
  jobs,
  dialogs,
  dataFolder,
}: ApiServices): Handlers<SettingsRoutes> {
  const folderFacts = { portableFolder: portableFolder(), dataFolderNotice: dataFolderNotice(dataFolder) };
  const info = (): AppInfo => ({
    version: VERSION,
    notice: RESEARCH_NOTICE,
    hasNativeDialogs: dialogs !== undefined,
    dataFolder,
    nextDataFolder: process.env.SHIMDESK_DATA ? undefined : chosenDataFolder(),
    ...folderFacts,
    preferences: preferences.get(),
  });

  return {
    'GET /info': info,
    'PUT /preferences': async ({ body }) => {
      const change = await body(preferenceChange);
      const before = preferences.get();
      const after = parsed(preferencesSchema, { ...before, ...change }, 'This setting cannot be used');
      if (before.keepsPatients && !after.keepsPatients) sessions.erasePatients();
      preferences.set(after);
      if (JSON.stringify(after.inbox) !== JSON.stringify(before.inbox)) await inbox.restart();
      return info();
    },
    'PUT /data-folder': async ({ body }) => {
      chooseDataFolder((await body(z.object({ folder: typedPath }))).folder);
      return info();
    },
    'POST /folder-dialog': async () => (await dialogs?.chooseFolder('setting')) ?? null,
    'GET /dependencies': () => jobs.run('checkDependencies', preferences.get()),

    'GET /inbox': () => inbox.state(),
    'DELETE /inbox/:key': ({ params }) => {
      inbox.dismiss(params.key);
      return inbox.state();
    },
    'GET /received': () => inbox.received(),
    'DELETE /received': () => inbox.clearReceived(),
  };
}
