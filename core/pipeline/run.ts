import type { FileSet } from '../formats/file-names.ts';
import { type ContentStore, memoryStore } from '../io/content-store.ts';
import { type B1Shim, solveB1Shim } from '../shim/b1/shim.ts';
import { subtask } from '../task.ts';
import { B1_MASK, b1ProblemOf, makeB1Export, makeB1Map } from './b1-steps.ts';
import type { ImportOptions } from './convert-dicom.ts';
import { type Export, makeExport, type Results } from './export-step.ts';
import { makeFieldMap } from './field-map-step.ts';
import { importStudy } from './import.ts';
import { makeMask } from './mask-step.ts';
import { withRoles } from './roles.ts';
import { parseSettings, type Settings, type SettingsInput } from './settings.ts';
import { makeShim } from './shim-step.ts';
import type { Study } from './study.ts';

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
  const study = await studyIn(folder, settings, store, options);
  onProgress?.(0.7, 'Mapping the field');
  const fieldMap = await makeFieldMap(study, settings.fieldMap, store, options);
  const mask = makeMask({ study, map: { ...fieldMap, field: fieldMap.fieldHz } }, settings.mask, store);
  onProgress?.(0.85, 'Shimming');
  const results = { study, fieldMap, mask, shim: makeShim({ study, fieldMap, mask }, settings.shim, store) };
  return { ...results, ...makeExport(results, settings, store) };
}

/** The same for the transmit field. */
export async function runB1Shim(
  folder: string,
  input: SettingsInput = {},
  options: RunOptions = {},
): Promise<{ shim: B1Shim; files: FileSet }> {
  const settings = parseSettings({ mask: B1_MASK, ...input, fieldMap: { ...input.fieldMap, kind: 'b1' } });
  const { store = memoryStore() } = options;
  const study = await studyIn(folder, settings, store, options);
  const map = makeB1Map(study, settings.fieldMap, store);
  const mask = makeMask({ study, map }, settings.mask, store);
  const shim = solveB1Shim(
    b1ProblemOf({ study, map, mask }, settings.shim.b1, store),
    settings.shim.b1.algorithm,
  );
  return { shim, files: makeB1Export({ study, map, shim }, settings) };
}

async function studyIn(
  folder: string,
  settings: Settings,
  store: ContentStore,
  options: RunOptions,
): Promise<Study> {
  const imported = await importStudy(folder, store, { ...options, ...subtask(options, 0, 0.7) });
  return { ...imported, ...withRoles(imported, settings.fieldMap.roles) };
}
