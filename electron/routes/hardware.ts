import { randomUUID } from 'node:crypto';
import { Hono } from 'hono';
import { z } from 'zod';
import { type BasisName, basisOf } from '../../core/coils/bases.ts';
import { PATIENT_POSITIONS } from '../../core/coils/pose.ts';
import { InputError } from '../../core/errors.ts';
import { parseConstraints } from '../../core/formats/constraints.ts';
import { numbersOf } from '../../core/formats/sidecar.ts';
import {
  coilProfileFrom,
  formatScannerProfile,
  parseScannerProfile,
} from '../../core/pipeline/hardware/profile-files.ts';
import { findSeries, type Study } from '../../core/pipeline/import/study.ts';
import { checkCoilProfile, checkScannerProfile } from '../../core/pipeline/settings/hardware.ts';
import { attachment } from '../../core/pipeline/settings/mask.ts';
import { measurementPlan, wireDesign } from '../contract/hardware-requests.ts';
import type { Library, MeasurementScans } from '../contract/hardware.ts';
import { importSource, withScanSource } from './import-source.ts';
import { bodyOf } from './request-body.ts';
import type { ApiServices } from './services.ts';

const edit = z.object({ profile: z.unknown(), replaces: z.string().optional() });

/** The routes of the hardware library. Those under `read` and `design` give drafts, and store nothing. */
export function hardwareRoutes(services: ApiServices): Hono {
  const { scanners, coils, images, jobs, preferences } = services;
  const channelsOf = (vendor: BasisName): Library['channels'][BasisName] =>
    basisOf(vendor).channels.map(({ name, order, unit }) => ({ name, order, unit }));
  const library = (): Library => ({
    scanners: scanners.list(),
    coils: coils.list(),
    positions: PATIENT_POSITIONS,
    channels: {
      Siemens: channelsOf('Siemens'),
      GE: channelsOf('GE'),
      Philips: channelsOf('Philips'),
      generic: channelsOf('generic'),
    },
  });
  /** The scans of the measurement in hand. They need not outlive the app. */
  let measurement: { id: string; study: Study } | undefined;

  return new Hono()
    .get('/', (c) => c.json(library()))

    .put('/scanners', async (c) => {
      const { profile, replaces } = await bodyOf(c, edit);
      scanners.save(checkScannerProfile(profile), replaces);
      return c.json(library());
    })
    .delete('/scanners/:id', (c) => {
      scanners.remove(c.req.param('id'));
      return c.json(library());
    })
    .post('/scanners/read', async (c) => {
      const { name, hash } = await bodyOf(c, attachment);
      return c.json(parseScannerProfile(images.get(hash), name));
    })
    .post('/scanners/file', async (c) =>
      c.json(formatScannerProfile(checkScannerProfile(await bodyOf(c, z.unknown())))),
    )
    .post('/scanners/fields', async (c) =>
      c.json(await jobs.run('scannerFields', checkScannerProfile(await bodyOf(c, z.unknown())))),
    )

    .put('/coils', async (c) => {
      const { profile, replaces } = await bodyOf(c, edit);
      const coil = checkCoilProfile(profile);
      const { profiles: fields } = await jobs.run('coilFiles', coil);
      coils.save({ ...coil, fields }, replaces);
      return c.json(library());
    })
    .delete('/coils/:name', (c) => {
      coils.remove(c.req.param('name'));
      return c.json(library());
    })
    .post('/coils/read', async (c) => {
      const { profiles, constraints } = await bodyOf(
        c,
        z.object({ profiles: attachment, constraints: attachment }),
      );
      const coil = coilProfileFrom(
        parseConstraints(images.get(constraints.hash), constraints.name),
        profiles,
      );
      await jobs.run('coilFiles', coil);
      return c.json(coil);
    })
    .post('/coils/files', async (c) =>
      c.json(await jobs.run('coilFiles', checkCoilProfile(await bodyOf(c, z.unknown())))),
    )
    .post('/coils/fields', async (c) =>
      c.json(await jobs.run('coilFields', checkCoilProfile(await bodyOf(c, z.unknown())))),
    )
    .post('/coils/design', async (c) => c.json(await jobs.run('designCoil', await bodyOf(c, wireDesign))))

    .post('/measurements', async (c) => {
      const { dcm2niixPath } = preferences.get();
      const study = await withScanSource(services, await bodyOf(c, importSource), (source) =>
        jobs.run('importScans', { source, dcm2niixPath }),
      );
      if (!study) return c.json(null);
      if (study.noFieldMap) throw new InputError(study.noFieldMap);
      measurement = { id: randomUUID(), study };
      const maps = study.fieldMaps.toReversed().map(({ id, description, fault, phases }) => ({
        id,
        description,
        fault,
        time: findSeries(study, id).acquired.slice(-8),
        shimCounts: phases.length > 0 ? numbersOf(phases[0], 'ShimSetting') : undefined,
      }));
      return c.json({ id: measurement.id, maps } satisfies MeasurementScans);
    })
    .post('/measurements/:id', async (c) => {
      const plan = await bodyOf(c, measurementPlan);
      if (measurement?.id !== c.req.param('id'))
        throw new InputError('These scans are no longer loaded. Choose their folder again.');
      return c.json(
        await jobs.run('measureCoil', { study: measurement.study, plan, scanners: scanners.profiles() }),
      );
    });
}
