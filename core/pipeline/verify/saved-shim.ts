/** A shim as `shimdesk run` or the app's export left it in a folder. */
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../errors.ts';
import { parseJsonObject } from '../../formats/text.ts';
import { withoutNames } from '../../formats/without-names.ts';
import { meanVolume } from '../../image/statistics.ts';
import { sameGrid } from '../../image/volume.ts';
import { memoryStore } from '../../io/content-store.ts';
import { exists, readTextBytes } from '../../io/files.ts';
import { readMask, readNifti, readSidecar } from '../../io/scans.ts';
import { unique } from '../../lists.ts';
import { isStop, withNotices } from '../../notice.ts';
import { type FieldMap, makeFieldMap } from '../field-map/step.ts';
import { namesIn } from '../import/aliases.ts';
import type { ImportOptions } from '../import/convert-dicom.ts';
import { importStudy } from '../import/step.ts';
import { findSeries } from '../import/study.ts';
import { scannerProfile } from '../settings/hardware.ts';
import { parsed } from '../settings/parse.ts';
import { type Settings, settingsSchema } from '../settings/schema.ts';
import type { AppliedShim, Rescanned } from './applied.ts';
import { checkIsRescanOf, NO_NEW_MAP, type ScanOrigin } from './step.ts';

const NEEDED = ['fieldmap.nii.gz', 'fieldmap_calculated_shim.nii.gz', 'mask.nii.gz', 'summary.json'];

const numbers = z.array(z.number());

const summarySchema = z.object({
  coils: z.array(
    z.object({
      name: z.string(),
      channels: z.array(
        z.object({
          name: z.string(),
          unit: z.string(),
          changes: numbers.min(1),
          changesPerUnit: numbers.optional(),
          isPlayed: z.boolean().optional(),
        }),
      ),
    }),
  ),
  provenance: z.object({
    settings: settingsSchema,
    scannerProfile: scannerProfile.nullish(),
    inputs: z.array(z.object({ sha256: z.array(z.string()) })),
    fieldMap: z
      .object({ study: z.string(), frameUid: z.string().optional(), acquired: z.string() })
      .optional(),
  }),
});

export interface SavedShim extends AppliedShim {
  readonly settings: Settings;
  /** Of the images that it was made from. */
  readonly hashes: readonly string[];
  readonly origin?: ScanOrigin;
}

export function readSavedShim(folder: string): SavedShim {
  const missing = NEEDED.find((name) => !exists(join(folder, name)));
  if (missing)
    throw new InputError(
      `${folder} has no ${missing}. Name the folder that a shim was saved in (shimdesk run).`,
    );
  const [before, predicted, maskPath, summary] = NEEDED.map((name) => join(folder, name));
  const { coils, provenance } = parsed(
    summarySchema,
    parseJsonObject(readTextBytes(summary), summary),
    `${summary} is not the summary of a shim`,
  );
  const [beforeHz, predictedHz, mask] = [
    meanVolume(readNifti(before).volumes),
    readNifti(predicted).volumes[0],
    readMask(maskPath),
  ];
  if (![predictedHz, mask].every((volume) => sameGrid(volume, beforeHz)))
    throw new InputError(
      `The maps and the mask in ${folder} are not on one grid, so they are not of one shim. Export the shim again, to an empty folder.`,
    );

  const { settings, scannerProfile: profile, inputs, fieldMap: origin } = provenance;
  return {
    map: { name: before, sidecar: readSidecar(before) ?? {} },
    beforeHz,
    predictedHz,
    mask,
    coils: coils.map(({ name, channels }) => ({
      name,
      kind: channels.some((channel) => /^ch\d/.test(channel.name)) ? 'custom' : 'scanner',
      channels: channels.map(({ changesPerUnit = [], isPlayed, ...channel }) => ({
        ...channel,
        isPlayed: isPlayed ?? (unique(channel.changes).length > 1 || changesPerUnit.some(Boolean)),
      })),
    })),
    scanner: { basis: settings.shim.basis, shimAxes: settings.shim.shimAxes, profile: profile ?? undefined },
    settings,
    hashes: inputs.flatMap(({ sha256 }) => sha256),
    origin,
  };
}

/** The newest field map among some scans, made as the shim's own was. */
export async function rescanFor(
  saved: SavedShim,
  source: string,
  options: ImportOptions = {},
): Promise<FieldMap & Rescanned> {
  const store = memoryStore();
  const study = await importStudy(source, store, { ...options, only: [] });
  const fieldMap = await makeFieldMap(
    study,
    { ...saved.settings.fieldMap, series: undefined, addedWraps: undefined },
    store,
    options,
  );
  if (saved.hashes.includes(fieldMap.scanKey)) throw new InputError(NO_NEW_MAP);
  const notices = saved.origin ? checkIsRescanOf(saved.origin, findSeries(study, fieldMap.id)) : [];
  return {
    ...fieldMap,
    madeBy: findSeries(study, fieldMap.id).images[0].madeBy,
    ...withoutNames(
      { name: fieldMap.name, ...withNotices(notices, fieldMap.notices.filter(isStop)) },
      namesIn(study),
    ),
  };
}
