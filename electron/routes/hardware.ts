import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { type BasisName, basisOf } from '../../core/coils/bases.ts';
import { PATIENT_POSITIONS } from '../../core/coils/pose.ts';
import { recordedScales } from '../../core/coils/siemens.ts';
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
import { Recent } from '../../core/recent.ts';
import { measurementPlan, testScanRequest, wireDesign } from '../contract/hardware-requests.ts';
import type { Library, ProfileEdit } from '../contract/hardware.ts';
import type { HardwareRoutes } from '../contract/routes.ts';
import type { Handlers } from './handlers.ts';
import { importSource, withScanSource } from './import-source.ts';
import { validated } from './request-body.ts';
import type { ApiServices } from './services.ts';

const edit = z.object({ profile: z.unknown(), replaces: z.string().optional() });

function editOf<Profile>(check: (profile: unknown) => Profile): (json: unknown) => ProfileEdit<Profile> {
  return (json) => {
    const { profile, replaces } = validated(edit, json);
    return { profile: check(profile), replaces };
  };
}

/** The routes of the hardware library. Those under `read` and `design` give drafts, and store nothing. */
export function hardwareRoutes(services: ApiServices): Handlers<HardwareRoutes> {
  const { scanners, coils, images, jobs, preferences } = services;
  const channelsOf = (vendor: BasisName): Library['channels'][BasisName] =>
    basisOf(vendor).channels.map(({ name, order, unit }) => ({
      name,
      order,
      unit: vendor === 'GE' && order === 1 ? 'counts' : unit,
    }));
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
  /** The scans of the last measurements. They need not outlive the app. */
  const measurements = new Recent<Study>(4);
  const studyOf = (id: string): Study =>
    measurements.get(id, () => {
      throw new InputError('These scans are no longer loaded. Choose their folder again.');
    });

  return {
    'GET /hardware': library,

    'PUT /hardware/scanners': async ({ body }) => {
      const { profile, replaces } = await body(editOf(checkScannerProfile));
      scanners.save(profile, replaces);
      return library();
    },
    'DELETE /hardware/scanners/:id': ({ params }) => {
      scanners.remove(params.id);
      return library();
    },
    'POST /hardware/scanners/read': async ({ body }) => {
      const { name, hash } = await body(attachment);
      return parseScannerProfile(images.get(hash), name);
    },
    'POST /hardware/scanners/file': async ({ body }) => formatScannerProfile(await body(checkScannerProfile)),
    'POST /hardware/scanners/fields': async ({ body }) =>
      jobs.run('scannerFields', await body(checkScannerProfile)),

    'PUT /hardware/coils': async ({ body }) => {
      const { profile, replaces } = await body(editOf(checkCoilProfile));
      const { profiles: fields } = await jobs.run('coilFiles', profile);
      coils.save({ ...profile, fields }, replaces);
      return library();
    },
    'DELETE /hardware/coils/:name': ({ params }) => {
      coils.remove(params.name);
      return library();
    },
    'POST /hardware/coils/read': async ({ body }) => {
      const { profiles, constraints } = await body(
        z.object({ profiles: attachment, constraints: attachment }),
      );
      const coil = coilProfileFrom(
        parseConstraints(images.get(constraints.hash), constraints.name),
        profiles,
      );
      await jobs.run('coilFiles', coil);
      return coil;
    },
    'POST /hardware/coils/files': async ({ body }) => jobs.run('coilFiles', await body(checkCoilProfile)),
    'POST /hardware/coils/fields': async ({ body }) => jobs.run('coilFields', await body(checkCoilProfile)),
    'POST /hardware/coils/design': async ({ body }) => jobs.run('designCoil', await body(wireDesign)),

    'POST /hardware/measurements': async ({ body }) => {
      const { dcm2niixPath } = preferences.get();
      const scans = await withScanSource(services, await body(importSource), (source) =>
        jobs.run('importScans', { source, dcm2niixPath }),
      );
      if (!scans) return null;
      const { study } = scans;
      if (study.noFieldMap) throw new InputError(study.noFieldMap);
      const measurement = randomUUID();
      measurements.get(measurement, () => study);
      const maps = study.fieldMaps.toReversed().map(({ id, description, fault, phases }) => ({
        id,
        description,
        fault,
        time: findSeries(study, id).acquired.slice(-8),
        shimCounts: phases.length > 0 ? numbersOf(phases[0], 'ShimSetting') : undefined,
        shimScales: phases.length > 0 ? recordedScales(phases[0]) : undefined,
      }));
      return { id: measurement, maps };
    },
    'POST /hardware/test-scan': async ({ body }) => {
      const { profile, first, second } = await body(testScanRequest);
      return jobs.run('testScan', {
        profile,
        first: studyOf(first),
        second: second === undefined ? undefined : studyOf(second),
      });
    },
    'POST /hardware/measurements/:id': async ({ params, body }) => {
      const plan = await body(measurementPlan);

      return jobs.run('measureCoil', { study: studyOf(params.id), plan, scanners: scanners.profiles() });
    },
  };
}
