import type { Hono } from 'hono';
import { Wizard } from '../sessions/wizard.ts';
import { failureReply } from './failures.ts';
import { fileRoutes } from './files.ts';
import { mountRoutes } from './handlers.ts';
import { hardwareRoutes } from './hardware.ts';
import { presetRoutes } from './presets.ts';
import type { ApiServices } from './services.ts';
import { sessionRoutes } from './sessions.ts';
import { settingsRoutes } from './settings.ts';
import { toolRoutes } from './tools.ts';
import { wizardRoutes } from './wizard.ts';

/** The routes under `/api`, as contract/routes.ts lists them. */
export function createApi(services: ApiServices): Hono {
  const wizard = new Wizard(services);
  return mountRoutes({
    ...settingsRoutes(services),
    ...sessionRoutes(services, wizard),
    ...wizardRoutes(services, wizard),
    ...presetRoutes(services, wizard),
    ...hardwareRoutes(services),
    ...toolRoutes(services.jobs),
    ...fileRoutes(services),
  }).onError(failureReply);
}
