import { type ContentStore, memoryStore } from '../io/content-store.ts';
import { subtask } from '../task.ts';
import type { ImportOptions } from './convert-dicom.ts';
import { type Export, makeExport, type Results } from './export-step.ts';
import { makeFieldMap } from './field-map-step.ts';
import { importStudy } from './import.ts';
import { makeMask } from './mask-step.ts';
import { withRoles } from './roles.ts';
import { parseSettings, type SettingsInput } from './settings.ts';
import { makeShim } from './shim-step.ts';

export interface RunOptions extends ImportOptions {
  /** Holds the files that the settings name by hash. */
  readonly store?: ContentStore;
}

/** The five steps in one go, from a folder or zip of scans to the files of a shim. Nothing is written. */
export async function runShim(
  folder: string,
  input: SettingsInput = {},
  options: RunOptions = {},
): Promise<Results & Export> {
  const settings = parseSettings(input);
  const { store = memoryStore(), onProgress } = options;
  const imported = await importStudy(folder, store, { ...options, ...subtask(options, 0, 0.7) });
  const study = { ...imported, ...withRoles(imported, settings.fieldMap.roles) };
  onProgress?.(0.7, 'Mapping the field');
  const fieldMap = await makeFieldMap(study, settings.fieldMap, store, options);
  const mask = makeMask({ study, fieldMap }, settings.mask, store);
  onProgress?.(0.85, 'Shimming');
  const results = { study, fieldMap, mask, shim: makeShim({ study, fieldMap, mask }, settings.shim, store) };
  return { ...results, ...makeExport(results, settings, store) };
}
