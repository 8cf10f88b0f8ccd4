import { z } from 'zod';
import { InputError } from '../../core/errors.ts';
import { attachment } from '../../core/pipeline/settings/mask.ts';
import { presetOf } from '../../core/pipeline/settings/presets.ts';
import type { PresetEntry } from '../contract/app.ts';
import type { PresetRoutes } from '../contract/routes.ts';
import type { Wizard } from '../sessions/wizard.ts';
import { withExportFolder } from '../store/sessions.ts';
import type { Handlers } from './handlers.ts';
import { presetSummary } from './preset-summary.ts';
import type { ApiServices } from './services.ts';

const newPreset = z.object({ name: z.string(), sessionId: z.string(), replaces: z.string().optional() });

export function presetRoutes(
  { presets, patients, jobs }: ApiServices,
  wizard: Wizard,
): Handlers<PresetRoutes> {
  const list = (): PresetEntry[] =>
    presets.list().map(({ profile, isBuiltIn }) => ({
      name: profile.name,
      isBuiltIn,
      kind: profile.settings.fieldMap.kind,
      summary: presetSummary(profile),
    }));

  return {
    'GET /presets': list,
    'POST /presets': async ({ body }) => {
      const { name, sessionId, replaces } = await body(newPreset);
      const { settings, results } = wizard.view(sessionId);
      if (!results.import) throw new InputError('There are no scans yet. Import a folder first.');
      const isPrivate = patients.isPrivateFolder(settings.export.folder ?? '');
      presets.save(
        presetOf(name, isPrivate ? withExportFolder(settings, undefined) : settings, results.import),
        replaces,
      );
      return list();
    },
    'DELETE /presets': ({ query }) => {
      presets.remove(query.name ?? '');
      return list();
    },
    'GET /presets/file': ({ query }) => jobs.run('formatPreset', presets.get(query.name ?? '')),
    'POST /presets/read': async ({ body }) => {
      presets.save(await jobs.run('parsePreset', await body(attachment)));
      return list();
    },
  };
}
