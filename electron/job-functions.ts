/** The work that runs off the main thread. Inputs and results cross as stored values, so no voxel is copied. */
import { zipSync } from 'fflate';
import type { ScannerProfile } from '../core/coils/profile.ts';
import { InputError } from '../core/errors.ts';
import type { FileSet } from '../core/formats/file-names.ts';
import type { ContentStore } from '../core/io/content-store.ts';
import { writeFiles } from '../core/io/files.ts';
import { coefficientFiles } from '../core/pipeline/coefficient-export.ts';
import { withDemoFolder } from '../core/pipeline/demo.ts';
import { makeExport, maxIntensityFiles, type Results } from '../core/pipeline/export-step.ts';
import { makeFieldMap } from '../core/pipeline/field-map-step.ts';
import { importStudy } from '../core/pipeline/import.ts';
import { makeMask } from '../core/pipeline/mask-step.ts';
import { makeShim } from '../core/pipeline/shim-step.ts';
import { loadScan } from '../core/pipeline/study.ts';
import { thumbnailOf } from '../core/report/display.ts';
import { subtask, type Task } from '../core/task.ts';
import type { Demo, Settings, Step, StepResults, StoredResults } from './api-types.ts';
import { dehydrate, hydrate, type Stored } from './store/stored.ts';
import { fieldMapView, maskView, shimView } from './views.ts';

export interface JobContext extends Task {
  readonly store: ContentStore;
}

export interface SessionInputs {
  readonly settings: Settings;
  readonly results: StoredResults;
  readonly profiles: readonly ScannerProfile[];
}

export type ScanSource = { readonly folder: string } | { readonly demo: Demo };

export type ComputedStep = Exclude<Step, 'import'>;

function resultOf<Name extends Step>(
  { results }: SessionInputs,
  step: Name,
  store: ContentStore,
): StepResults[Name] {
  return hydrate(results[step] as Stored<StepResults[Name]>, store);
}

function beforeShim(inputs: SessionInputs, store: ContentStore): Omit<Results, 'shim'> {
  return {
    study: resultOf(inputs, 'import', store),
    fieldMap: resultOf(inputs, 'fieldMap', store),
    mask: resultOf(inputs, 'mask', store),
  };
}

/** The command line writes a result that is outside the limits, with a warning. The app never does. */
function exportable(inputs: SessionInputs, store: ContentStore): Results {
  const shim = resultOf(inputs, 'shim', store);
  if (shim.brokenLimits.length === 0) return { ...beforeShim(inputs, store), shim };
  throw new InputError(
    `This shim cannot be exported: ${shim.brokenLimits.join('; ')}. Go back and let it keep to the limits.`,
  );
}

const STEP_FUNCTIONS: {
  [Name in ComputedStep]: (
    inputs: SessionInputs,
    store: ContentStore,
    task: Task,
  ) => StepResults[Name] | Promise<StepResults[Name]>;
} = {
  async fieldMap(inputs, store, task) {
    return fieldMapView(
      await makeFieldMap(resultOf(inputs, 'import', store), inputs.settings.fieldMap, store, task),
    );
  },
  mask(inputs, store) {
    const fieldMap = resultOf(inputs, 'fieldMap', store);
    const mask = makeMask(
      { study: resultOf(inputs, 'import', store), fieldMap },
      inputs.settings.mask,
      store,
    );
    return maskView(mask, fieldMap.fieldHz);
  },
  shim(inputs, store) {
    const earlier = beforeShim(inputs, store);
    const { fieldMap } = earlier;
    const shim = makeShim({ ...earlier, profiles: inputs.profiles }, inputs.settings.shim, store);
    return shimView(shim, fieldMap.fieldHz);
  },
  export(inputs, store) {
    const results = exportable(inputs, store);
    const parts = [
      coefficientFiles(results.shim, inputs.settings.export),
      maxIntensityFiles(results, inputs.settings.export, store),
    ];
    return {
      coefficientFiles: parts.flatMap(({ files }) => [...files].map(([name, text]) => ({ name, text }))),
      warnings: parts.flatMap(({ warnings }) => warnings),
    };
  },
};

function exportedFiles(inputs: SessionInputs, store: ContentStore): FileSet {
  return makeExport(exportable(inputs, store), inputs.settings, store).files;
}

export const JOBS = {
  async importScans(
    { source, dcm2niixPath }: { source: ScanSource; dcm2niixPath: string },
    context: JobContext,
  ): Promise<StepResults['import']> {
    const { store } = context;
    if ('demo' in source) context.onProgress?.(0.05, 'Simulating the scans');
    const study = await ('demo' in source
      ? withDemoFolder(source.demo, (files) =>
          importStudy(files, store, { ...subtask(context, 0.4, 1), dcm2niixPath }),
        )
      : importStudy(source.folder, store, { ...context, dcm2niixPath }));
    const thumbnails = study.series.flatMap(({ images }) =>
      images.map((image) => [image.hash, thumbnailOf(loadScan(image, store).image.volumes[0])] as const),
    );
    return { ...study, thumbnails: Object.fromEntries(thumbnails) };
  },
  async computeStep(
    { step, inputs }: { step: ComputedStep; inputs: SessionInputs },
    context: JobContext,
  ): Promise<StoredResults[ComputedStep]> {
    return dehydrate(await STEP_FUNCTIONS[step](inputs, context.store, context), context.store);
  },
  saveExport({ folder, inputs }: { folder: string; inputs: SessionInputs }, { store }: JobContext): void {
    writeFiles(folder, exportedFiles(inputs, store));
  },
  zipExport(inputs: SessionInputs, { store }: JobContext): Uint8Array<ArrayBuffer> {
    const entries = [...exportedFiles(inputs, store)].map(
      ([name, content]) => [name, Buffer.from(content)] as const,
    );
    return new Uint8Array(zipSync(Object.fromEntries(entries), { level: 1 }));
  },
};

export type Jobs = typeof JOBS;
