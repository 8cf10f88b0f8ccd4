/** The work that runs off the main thread. Inputs and results cross as stored values, so no voxel is copied. */
import { zipSync } from 'fflate';
import { InputError } from '../core/errors.ts';
import type { FileSet } from '../core/formats/file-names.ts';
import type { NiftiImage } from '../core/formats/nifti-read.ts';
import type { Volume } from '../core/image/volume.ts';
import type { ContentStore } from '../core/io/content-store.ts';
import { writeFiles } from '../core/io/files.ts';
import { b1ProblemOf, makeB1Export, makeB1Map } from '../core/pipeline/b1-steps.ts';
import { coefficientFiles } from '../core/pipeline/coefficient-export.ts';
import { withDemoFolder } from '../core/pipeline/demo.ts';
import { makeExport, maxIntensityFiles, type Results } from '../core/pipeline/export-step.ts';
import { makeFieldMap } from '../core/pipeline/field-map-step.ts';
import { importStudy } from '../core/pipeline/import.ts';
import { makeMask, type MaskSubject } from '../core/pipeline/mask-step.ts';
import { makeShim } from '../core/pipeline/shim-step.ts';
import { loadScan } from '../core/pipeline/study.ts';
import { weightFiles } from '../core/report/b1-files.ts';
import { thumbnailOf } from '../core/report/display.ts';
import { magnitudeOf } from '../core/shim/b1/samples.ts';
import { subtask, type Task } from '../core/task.ts';
import type { Demo, Results as AllResults, Settings, Step, StoredResults } from './api-types.ts';
import { HARDWARE_JOBS } from './hardware/jobs.ts';
import { SESSION_JOBS } from './sessions/jobs.ts';
import { dehydrate, hydrate, type Stored } from './store/stored.ts';
import { b1MapView, b1ShimView, fieldMapView, maskView, shimView } from './views.ts';

export interface JobContext extends Task {
  readonly store: ContentStore;
}

export interface SessionInputs {
  readonly settings: Settings;
  readonly results: StoredResults;
}

export type ScanSource = { readonly folder: string } | { readonly demo: Demo };

export type ComputedStep = Exclude<Step, 'import'>;

function resultOf<Name extends keyof AllResults>(
  { results }: SessionInputs,
  name: Name,
  store: ContentStore,
): AllResults[Name] {
  return hydrate(results[name] as Stored<AllResults[Name]>, store);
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

/** What differs between the kinds of session. */
interface Kind {
  fieldMap(inputs: SessionInputs, store: ContentStore, task: Task): Promise<AllResults['fieldMap' | 'b1Map']>;
  mask(inputs: SessionInputs, store: ContentStore): AllResults['mask'];
  shim(inputs: SessionInputs, store: ContentStore): AllResults['shim' | 'b1Shim'];
  export(inputs: SessionInputs, store: ContentStore): AllResults['export'];
  files(inputs: SessionInputs, store: ContentStore): Promise<FileSet>;
}

function maskFor(map: MaskSubject, inputs: SessionInputs, store: ContentStore): AllResults['mask'] {
  return maskView(
    makeMask({ study: resultOf(inputs, 'import', store), map }, inputs.settings.mask, store),
    map.field,
  );
}

const listed = (files: ReadonlyMap<string, string>): AllResults['export']['coefficientFiles'] =>
  [...files].map(([name, text]) => ({ name, text }));

const B0: Kind = {
  fieldMap: async (inputs, store, task) =>
    fieldMapView(
      await makeFieldMap(resultOf(inputs, 'import', store), inputs.settings.fieldMap, store, task),
    ),
  mask(inputs, store) {
    const fieldMap = resultOf(inputs, 'fieldMap', store);
    return maskFor({ ...fieldMap, field: fieldMap.fieldHz }, inputs, store);
  },
  shim(inputs, store) {
    const earlier = beforeShim(inputs, store);
    const shim = makeShim(earlier, inputs.settings.shim, store);
    return shimView(shim, earlier.fieldMap.fieldHz);
  },
  export(inputs, store) {
    const results = exportable(inputs, store);
    const parts = [
      coefficientFiles(results.shim, inputs.settings.export),
      maxIntensityFiles(results, inputs.settings.export, store),
    ];
    return {
      coefficientFiles: parts.flatMap(({ files }) => listed(files)),
      warnings: parts.flatMap(({ warnings }) => warnings),
    };
  },
  files: async (inputs, store) => (await makeExport(exportable(inputs, store), inputs.settings, store)).files,
};

const B1: Kind = {
  fieldMap: async (inputs, store) =>
    b1MapView(makeB1Map(resultOf(inputs, 'import', store), inputs.settings.fieldMap, store)),
  mask: (inputs, store) => maskFor(resultOf(inputs, 'b1Map', store), inputs, store),
  shim(inputs, store) {
    const earlier = {
      study: resultOf(inputs, 'import', store),
      map: resultOf(inputs, 'b1Map', store),
      mask: resultOf(inputs, 'mask', store),
    };
    const { b1 } = inputs.settings.shim;
    return b1ShimView(b1ProblemOf(earlier, b1, store), b1.algorithm);
  },
  export: (inputs, store) => ({
    coefficientFiles: listed(weightFiles(resultOf(inputs, 'b1Shim', store))),
    warnings: [],
  }),
  files: (inputs, store) =>
    makeB1Export(
      {
        study: resultOf(inputs, 'import', store),
        map: resultOf(inputs, 'b1Map', store),
        shim: resultOf(inputs, 'b1Shim', store),
      },
      inputs.settings,
    ),
};

const kindOf = ({ settings }: SessionInputs): Kind => (settings.fieldMap.kind === 'b1' ? B1 : B0);

function firstVolumeOf({ volumes: [real], imaginary }: NiftiImage): Volume {
  return imaginary ? magnitudeOf({ real, imaginary: imaginary[0] }) : real;
}

export const JOBS = {
  ...HARDWARE_JOBS,
  ...SESSION_JOBS,
  async importScans(
    { source, dcm2niixPath }: { source: ScanSource; dcm2niixPath: string },
    context: JobContext,
  ): Promise<AllResults['import']> {
    const { store } = context;
    if ('demo' in source) context.onProgress?.(0.05, 'Simulating the scans');
    const study = await ('demo' in source
      ? withDemoFolder(source.demo, (files) =>
          importStudy(files, store, { ...subtask(context, 0.4, 1), dcm2niixPath }),
        )
      : importStudy(source.folder, store, { ...context, dcm2niixPath }));
    const thumbnails = study.series.flatMap(({ images }) =>
      images.map((image) => [image.hash, thumbnailOf(firstVolumeOf(loadScan(image, store).image))] as const),
    );
    return { ...study, thumbnails: Object.fromEntries(thumbnails) };
  },
  async computeStep(
    { step, inputs }: { step: ComputedStep; inputs: SessionInputs },
    context: JobContext,
  ): Promise<StoredResults[keyof AllResults]> {
    return dehydrate(await kindOf(inputs)[step](inputs, context.store, context), context.store);
  },
  async saveExport(
    { folder, inputs }: { folder: string; inputs: SessionInputs },
    { store }: JobContext,
  ): Promise<void> {
    writeFiles(folder, await kindOf(inputs).files(inputs, store));
  },
  async zipExport(inputs: SessionInputs, { store }: JobContext): Promise<Uint8Array<ArrayBuffer>> {
    const entries = [...(await kindOf(inputs).files(inputs, store))].map(
      ([name, content]) => [name, Buffer.from(content)] as const,
    );
    return new Uint8Array(zipSync(Object.fromEntries(entries), { level: 1 }));
  },
};

export type Jobs = typeof JOBS;
