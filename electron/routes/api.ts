import type { Hono } from 'hono';
import type { Routes } from '../contract/routes.ts';
import { Wizard } from '../sessions/wizard.ts';
import { Cancellations } from './cancellations.ts';
import { failureReply } from './failures.ts';
import { fileRoutes } from './files.ts';
import { type Handlers, mountRoutes } from './handlers.ts';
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
  const cancellations = new Cancellations();
  const handlers: Handlers<Routes> = {
    ...settingsRoutes(services),
    ...sessionRoutes(services, wizard),
    ...wizardRoutes(services, wizard),
    ...presetRoutes(services, wizard),
    ...hardwareRoutes(services),
    ...toolRoutes(services),
    ...fileRoutes(services),
    'DELETE /requests/:id': ({ params }) => {
      cancellations.cancel(params.id);
      return null;
    },
  };
  return mountRoutes(handlers, cancellations).onError(failureReply);
}
