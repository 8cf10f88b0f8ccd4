import { z } from 'zod';
import { PRACTICE_RESCANS } from '../../core/pipeline/settings/choices.ts';
import { parseSettings } from '../../core/pipeline/settings/schema.ts';
import { STEPS } from '../contract/results.ts';
import type { WizardRoutes } from '../contract/routes.ts';
import type { ImportSource, Outcome, SessionPatch } from '../contract/sessions.ts';
import type { ScanSource } from '../jobs/inputs.ts';
import { hasUsableMap } from '../sessions/usable-map.ts';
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
  const { sessions, jobs, dialogs, inbox, presets, coils } = services;

  /** The id of a request's session, unless the page is behind it. Nothing may be awaited between this and the write. */
  const fresh = ({ params, revision }: { params: { id: string }; revision?: string }): string => {
    wizard.checkRevision(params.id, revision);
    return params.id;
  };

  const withScans = async (
    id: string,
    source: ImportSource,
    work: (scans: ScanSource) => Promise<Outcome>,
  ): Promise<Outcome> => {
    const outcome: Outcome = (await withScanSource(services, source, work)) ?? { session: wizard.view(id) };
    const study = outcome.session.results.import;
    if (source.kind === 'inbox' && !outcome.failure && study && hasUsableMap(study))
      inbox.dismiss(source.key);
    return outcome;
  };

  return {
    'POST /sessions': async ({ body }) => {
      const asked = await body(z.object({ name, isDraft: z.boolean().optional() }));
      return wizard.create(asked.name, asked.isDraft);
    },
    'PATCH /sessions/:id': async (call) => {
      const patch = await call.body(parsePatch);
      return wizard.change(patch.settings ? fresh(call) : call.params.id, patch);
    },
    'POST /sessions/:id/scanner': ({ params }) => wizard.adoptScanners(params.id),
    'POST /sessions/:id/preset': async (call) => {
      const preset = presets.get((await call.body(z.object({ name }))).name);
      return wizard.adoptPreset(fresh(call), preset);
    },

    'POST /sessions/:id/import': async (call) => {
      const source = await call.body(importSource);
      // So a first import that is cancelled, refused or killed leaves nothing on the list.
      sessions.markDraft(call.params.id);
      return withScans(call.params.id, source, async (scans) => wizard.importScans(fresh(call), scans));
    },
    'POST /sessions/:id/series': async ({ params, body }) =>
      wizard.readSeries(params.id, (await body(z.object({ id: z.string() }))).id),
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
    'POST /sessions/:id/verify': async (call) =>
      withScans(call.params.id, await call.body(importSource), async (scans) =>
        wizard.verify(fresh(call), scans),
      ),
    'POST /sessions/:id/acceptances': async ({ params, body }) =>
      wizard.accept(params.id, await body(z.object({ code: z.string(), message: z.string() }))),
    'POST /sessions/:id/applied': (call) => wizard.markApplied(fresh(call)),
    'POST /sessions/:id/practice': async (call) => {
      const { rescan } = await call.body(z.object({ rescan: z.enum(PRACTICE_RESCANS) }));
      return wizard.verify(fresh(call), { practice: rescan });
    },
    'POST /sessions/:id/iteration': ({ params }) => wizard.iterate(params.id),
    'GET /sessions/:id/job': ({ params }) => wizard.progress(params.id) ?? null,
    'DELETE /sessions/:id/job': ({ params }) => {
      wizard.cancel(params.id);
      return null;
    },

    'GET /sessions/:id/export': async (call) => {
      const { id } = wizard.markApplied(fresh(call));
      return bytesReply(await jobs.run('zipExport', wizard.inputsAfter(id, 'shim')), 'application/zip');
    },
    'GET /sessions/:id/report': async (call) => {
      const id = fresh(call);
      const inputs = call.query.of === 'applied' ? wizard.appliedInputs(id) : wizard.inputsAfter(id, 'shim');
      return bytesReply(await jobs.run('report', inputs), 'application/pdf');
    },
    'POST /sessions/:id/export': async (call) => {
      const inputs = wizard.inputsAfter(fresh(call), 'shim');
      const parent = inputs.settings.export.folder || (await dialogs?.chooseFolder('export'));
      if (parent === undefined) return null;
      const folder = newExportFolder(parent);
      wizard.markApplied(fresh(call));
      await jobs.runToEnd('saveExport', { folder, inputs });
      return { folder };
    },
  };
}
