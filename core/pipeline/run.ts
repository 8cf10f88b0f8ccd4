import { InputError } from '../errors.ts';
import type { FileSet } from '../formats/file-names.ts';
import { type ContentStore, memoryStore } from '../io/content-store.ts';
import { type B1Shim, solveB1Shim } from '../shim/b1/shim.ts';
import { subtask } from '../task.ts';
import { makeB1Export } from './export/b1.ts';
import { type Export, makeExport, type Results } from './export/step.ts';
import { makeB1Map } from './field-map/b1.ts';
import { makeFieldMap } from './field-map/step.ts';
import type { ImportOptions } from './import/convert-dicom.ts';
import { withRoles } from './import/roles.ts';
import { importStudy } from './import/step.ts';
import type { Study } from './import/study.ts';
import { makeMask } from './mask/step.ts';
import { B1_MASK } from './settings/mask.ts';
import { applyPreset, type Preset } from './settings/presets.ts';
import { parseSettings, type Settings, type SettingsInput } from './settings/schema.ts';
import { b1ProblemOf } from './shim/b1.ts';
import { makeShim } from './shim/step.ts';

export interface RunOptions extends ImportOptions {
  /** Holds the files that the settings name by hash. */
  readonly store?: ContentStore;
  /** Gives every setting that is left out. */
  readonly preset?: Preset;
}

/** The five steps in one go, from a folder or zip of scans to the files of a shim. Nothing is written. */
export async function runShim(
  folder: string,
  input: SettingsInput = {},
  options: RunOptions = {},
): Promise<Results & Export> {
  const { store = memoryStore(), onProgress, preset } = options;
  const study = await studyIn(folder, parseSettings(input), store, options);
  const settings = parseSettings(preset ? settingsOverPreset(input, preset, study) : input);
  onProgress?.(0.7, 'Mapping the field');
  const fieldMap = await makeFieldMap(study, settings.fieldMap, store, options);
  const mask = makeMask({ study, map: { ...fieldMap, field: fieldMap.fieldHz } }, settings.mask, store);
  onProgress?.(0.85, 'Shimming');
  const results = { study, fieldMap, mask, shim: makeShim({ study, fieldMap, mask }, settings.shim, store) };
  return { ...results, ...(await makeExport(results, settings, store)) };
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
  return { shim, files: await makeB1Export({ study, map, shim }, settings) };
}

async function studyIn(
  folder: string,
  settings: Settings,
  store: ContentStore,
  options: RunOptions,
): Promise<Study> {
  const { fieldMap, mask, shim, export: files } = settings;
  const { preset } = options;
  const whole = files.maxIntensitySeries === undefined ? [] : [files.maxIntensitySeries];
  const named = [fieldMap.series, mask.image, shim.target].filter((name) => name !== undefined);
  // Roles, and so a preset's series, are known only after conversion.
  const needsAll =
    fieldMap.kind === 'b1' || Object.keys(fieldMap.roles).length > 0 || preset?.target || preset?.maskImage;
  const only = needsAll ? undefined : [...named, ...whole];
  const imported = await importStudy(folder, store, { ...options, ...subtask(options, 0, 0.7), only, whole });
  return { ...imported, ...withRoles(imported, settings.fieldMap.roles) };
}

function settingsOverPreset(input: SettingsInput, preset: Preset, study: Study): SettingsInput {
  if (preset.settings.fieldMap.kind === 'b1')
    throw new InputError(
      `"${preset.name}" is a B1+ preset, which only the app takes. On the command line, use st_b1shim.`,
    );
  const { mask, shim } = input;
  const needed = {
    ...preset,
    target: shim?.target === undefined ? preset.target : undefined,
    maskImage: mask?.image === undefined ? preset.maskImage : undefined,
    settings: mask?.operations
      ? { ...preset.settings, mask: { ...preset.settings.mask, operations: [] } }
      : preset.settings,
  };
  const { settings, lacking } = applyPreset(needed, study, {
    series: input.fieldMap?.series,
    voxel: mask?.voxel,
  });
  if (lacking.length > 0) throw new InputError(lacking.join(' '));
  return {
    fieldMap: { ...settings.fieldMap, ...input.fieldMap },
    mask: { ...settings.mask, ...mask },
    shim: { ...settings.shim, ...shim },
    export: { ...settings.export, ...input.export },
  };
}
