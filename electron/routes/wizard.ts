import { type Context, Hono } from 'hono';
import { z } from 'zod';
import { parseSettings } from '../../core/pipeline/settings/schema.ts';
import { STEPS } from '../contract/results.ts';
import type { Outcome } from '../contract/sessions.ts';
import type { ScanSource } from '../jobs/inputs.ts';
import type { Wizard } from '../sessions/wizard.ts';
import { newExportFolder } from '../store/folders.ts';
import { importSource, withScanSource } from './import-source.ts';
import { bodyOf } from './request-body.ts';
import type { ApiServices } from './services.ts';

const name = z.string().trim().min(1).max(200);
const step = z.enum(STEPS);

/** The routes that take one session through its steps. */
export function wizardRoutes(services: ApiServices, wizard: Wizard): Hono {
  const { jobs, dialogs, inbox, presets, coils } = services;

  const withScans = async (
    c: Context,
    id: string,
    work: (scans: ScanSource) => Promise<Outcome>,
  ): Promise<Response> => {
    const source = await bodyOf(c, importSource);
    const outcome = (await withScanSource(services, source, work)) ?? { session: wizard.view(id) };
    if (source.kind === 'inbox' && !outcome.failure) inbox.dismiss(source.key);
    return c.json(outcome);
  };

  return new Hono()
    .post('/', async (c) => c.json(wizard.create((await bodyOf(c, z.object({ name }))).name)))
    .patch('/:id', async (c) => {
      const { settings, ...rest } = await bodyOf(
        c,
        z.object({ name, step, settings: z.unknown() }).partial(),
      );
      return c.json(
        wizard.change(
          c.req.param('id'),
          settings === undefined ? rest : { ...rest, settings: parseSettings(settings) },
        ),
      );
    })
    .post('/:id/scanner', (c) => c.json(wizard.adoptScanners(c.req.param('id'))))
    .post('/:id/preset', async (c) =>
      c.json(wizard.adoptPreset(c.req.param('id'), presets.get((await bodyOf(c, z.object({ name }))).name))),
    )

    .post('/:id/import', (c) =>
      withScans(c, c.req.param('id'), (scans) => wizard.importScans(c.req.param('id'), scans)),
    )
    .post('/:id/compute', async (c) =>
      c.json(await wizard.compute(c.req.param('id'), (await bodyOf(c, z.object({ step }))).step)),
    )
    .post('/:id/estimate', async (c) =>
      c.json(
        await wizard.estimate(
          c.req.param('id'),
          parseSettings(await bodyOf(c, z.unknown())),
          c.req.raw.signal,
        ),
      ),
    )
    .post('/:id/compare', async (c) => {
      const { isSimulated } = wizard.view(c.req.param('id'));
      // The built-in coil exists only in the simulator.
      const library = coils
        .list()
        .flatMap(({ profile, isBuiltIn }) => (isSimulated || !isBuiltIn ? profile : []));
      const inputs = wizard.inputsAfter(c.req.param('id'), 'mask');
      return c.json(
        await jobs
          .run('compareStrategies', { inputs, library }, { signal: c.req.raw.signal })
          .catch((error: unknown) => {
            if (c.req.raw.signal.aborted) return [];
            throw error;
          }),
      );
    })
    .post('/:id/verify', (c) =>
      withScans(c, c.req.param('id'), (scans) => wizard.verify(c.req.param('id'), scans)),
    )
    .post('/:id/iteration', (c) => c.json(wizard.iterate(c.req.param('id'))))
    .get('/:id/job', (c) => c.json(wizard.progress(c.req.param('id')) ?? null))
    .delete('/:id/job', (c) => {
      wizard.cancel(c.req.param('id'));
      return c.json(null);
    })

    .get('/:id/export', async (c) =>
      c.body(await jobs.run('zipExport', wizard.inputsAfter(c.req.param('id'), 'shim')), 200, {
        'Content-Type': 'application/zip',
      }),
    )
    .get('/:id/report', async (c) =>
      c.body(await jobs.run('report', wizard.inputsAfter(c.req.param('id'), 'shim')), 200, {
        'Content-Type': 'application/pdf',
      }),
    )
    .post('/:id/export', async (c) => {
      const inputs = wizard.inputsAfter(c.req.param('id'), 'shim');
      const parent = inputs.settings.export.folder || (await dialogs?.chooseFolder('export'));
      if (parent === undefined) return c.json(null);
      const folder = newExportFolder(parent);
      await jobs.run('saveExport', { folder, inputs });
      return c.json({ folder });
    });
}
