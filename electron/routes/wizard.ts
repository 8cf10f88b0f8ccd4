import { z } from 'zod';
import { PRACTICE_RESCANS } from '../../core/pipeline/settings/choices.ts';
import { parseSettings } from '../../core/pipeline/settings/schema.ts';
import { STEPS } from '../contract/results.ts';
import type { WizardRoutes } from '../contract/routes.ts';
import type { ImportSource, Outcome, SessionPatch } from '../contract/sessions.ts';
import type { ScanSource } from '../jobs/inputs.ts';
import type { Wizard } from '../sessions/wizard.ts';
import { newExportFolder } from '../store/folders.ts';
import { bytesReply, type Handlers } from './handlers.ts';
import { importSource, withScanSource } from './import-source.ts';
import { validated } from './request-body.ts';
import type { ApiServices } from './services.ts';

const name = z.string().trim().min(1).max(200);
const step = z.enum(STEPS);

function parsePatch(json: unknown): SessionPatch {
  const { settings, ...rest } = validated(z.object({ name, step, settings: z.unknown() }).partial(), json);
  return settings === undefined ? rest : { ...rest, settings: parseSettings(settings) };
}

/** The routes that take one session through its steps. */
export function wizardRoutes(services: ApiServices, wizard: Wizard): Handlers<WizardRoutes> {
  const { jobs, dialogs, inbox, presets, coils } = services;

  const withScans = async (
    id: string,
    source: ImportSource,
    work: (scans: ScanSource) => Promise<Outcome>,
  ): Promise<Outcome> => {
    const outcome: Outcome = (await withScanSource(services, source, work)) ?? { session: wizard.view(id) };
    if (source.kind === 'inbox' && !outcome.failure) inbox.dismiss(source.key);
    return outcome;
  };

  return {
    'POST /sessions': async ({ body }) => wizard.create((await body(z.object({ name }))).name),
    'PATCH /sessions/:id': async ({ params, body }) => wizard.change(params.id, await body(parsePatch)),
    'POST /sessions/:id/scanner': ({ params }) => wizard.adoptScanners(params.id),
    'POST /sessions/:id/preset': async ({ params, body }) =>
      wizard.adoptPreset(params.id, presets.get((await body(z.object({ name }))).name)),

    'POST /sessions/:id/import': async ({ params: { id }, body }) =>
      withScans(id, await body(importSource), (scans) => wizard.importScans(id, scans)),
    'POST /sessions/:id/compute': async ({ params, body }) =>
      wizard.compute(params.id, (await body(z.object({ step }))).step),
    'DELETE /sessions/:id/results': ({ params }) => wizard.forgetResults(params.id),
    'POST /sessions/:id/estimate': async ({ params, body, signal }) =>
      wizard.estimate(params.id, await body(parseSettings), signal),
    'POST /sessions/:id/compare': ({ params, signal }) => {
      const { isSimulated } = wizard.view(params.id);
      // The built-in coil exists only in the simulator.
      const library = coils
        .list()
        .flatMap(({ profile, isBuiltIn }) => (isSimulated || !isBuiltIn ? profile : []));
      const inputs = wizard.inputsAfter(params.id, 'mask');
      return jobs.run('compareStrategies', { inputs, library }, { signal }).catch((error: unknown) => {
        if (signal.aborted) return [];
        throw error;
      });
    },
    'POST /sessions/:id/verify': async ({ params: { id }, body }) =>
      withScans(id, await body(importSource), (scans) => wizard.verify(id, scans)),
    'POST /sessions/:id/acceptances': async ({ params, body }) =>
      wizard.accept(params.id, await body(z.object({ code: z.string(), message: z.string() }))),
    'POST /sessions/:id/applied': ({ params }) => wizard.markApplied(params.id),
    'POST /sessions/:id/practice': async ({ params, body }) =>
      wizard.verify(params.id, {
        practice: (await body(z.object({ rescan: z.enum(PRACTICE_RESCANS) }))).rescan,
      }),
    'POST /sessions/:id/iteration': ({ params }) => wizard.iterate(params.id),
    'GET /sessions/:id/job': ({ params }) => wizard.progress(params.id) ?? null,
    'DELETE /sessions/:id/job': ({ params }) => {
      wizard.cancel(params.id);
      return null;
    },

    'GET /sessions/:id/export': async ({ params }) => {
      wizard.markApplied(params.id);
      return bytesReply(
        await jobs.run('zipExport', wizard.inputsAfter(params.id, 'shim')),
        'application/zip',
      );
    },
    'GET /sessions/:id/report': async ({ params: { id }, query }) => {
      const inputs = query.of === 'applied' ? wizard.appliedInputs(id) : wizard.inputsAfter(id, 'shim');
      return bytesReply(await jobs.run('report', inputs), 'application/pdf');
    },
    'POST /sessions/:id/export': async ({ params }) => {
      const inputs = wizard.inputsAfter(params.id, 'shim');
      const parent = inputs.settings.export.folder || (await dialogs?.chooseFolder('export'));
      if (parent === undefined) return null;
      const folder = newExportFolder(parent);
      wizard.markApplied(params.id);
      await jobs.run('saveExport', { folder, inputs });
      return { folder };
    },
  };
}
