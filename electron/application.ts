import { join } from 'node:path';
import { Hono } from 'hono';
import { secureHeaders } from 'hono/secure-headers';
import { BUILT_IN_SCANNERS } from '../core/coils/profile.ts';
import { folderStore } from '../core/io/content-store.ts';
import type { CoilProfile } from '../core/pipeline/settings/hardware.ts';
import { BUILT_IN_PRESETS } from '../core/pipeline/settings/presets.ts';
import { HEAD_ARRAY } from '../core/simulate/head-array.ts';
import { Inbox } from './inbox/inbox.ts';
import { JobPool } from './jobs/pool.ts';
import { createApi } from './routes/api.ts';
import { pageRoutes } from './routes/pages.ts';
import type { Dialogs } from './routes/services.ts';
import { Uploads } from './routes/uploads.ts';
import { DeferredFiles } from './sessions/deferred-series.ts';
import { openDatabase } from './store/database.ts';
import { PatientStore } from './store/patients.ts';
import { PreferenceStore } from './store/preferences.ts';
import { ProfileStore } from './store/profiles.ts';
import { SessionStore } from './store/sessions.ts';

/** The whole app as one Fetch handler, which Electron mounts on a private scheme and the launcher on 127.0.0.1. */
export interface Application {
  fetch(request: Request): Promise<Response>;
  close(): Promise<void>;
}

const SELF = ["'self'"];
const NONE = ["'none'"];
const POLICY = {
  defaultSrc: SELF,
  imgSrc: [...SELF, 'data:', 'blob:'],
  objectSrc: NONE,
  baseUri: NONE,
  formAction: NONE,
  frameSrc: NONE,
  frameAncestors: NONE,
};

export function openApplication(dataFolder: string, dialogs?: Dialogs): Application {
  const database = openDatabase(dataFolder);
  const imageFolder = join(dataFolder, 'images');
  const jobs = new JobPool(imageFolder);
  const uploads = new Uploads();
  const [sessions, preferences] = [new SessionStore(database), new PreferenceStore(database)];
  const stores = {
    sessions,
    patients: new PatientStore(sessions, preferences),
    scanners: new ProfileStore(database, 'scanner', BUILT_IN_SCANNERS, ({ id }) => id),
    coils: new ProfileStore<CoilProfile>(database, 'coil', [HEAD_ARRAY], ({ name }) => name),
    presets: new ProfileStore(database, 'preset', BUILT_IN_PRESETS, ({ name }) => name),
    preferences,
    deferredFiles: new DeferredFiles(),
  };
  const inbox = new Inbox(preferences, join(dataFolder, 'received'));

  const app = new Hono()
    .use(secureHeaders({ contentSecurityPolicy: POLICY, strictTransportSecurity: false }))
    .use('/api/*', async (c, next) => {
      await next();
      // Scans must not linger in a browser's cache.
      c.header('Cache-Control', 'no-store');
    })
    .route(
      '/api',
      createApi({ ...stores, inbox, jobs, uploads, dialogs, dataFolder, images: folderStore(imageFolder) }),
    )
    .route('/', pageRoutes());

  return {
    fetch: async (request) => app.fetch(request),
    async close() {
      await inbox.close();
      await jobs.close();
      await uploads.close();
      database.close();
    },
  };
}
