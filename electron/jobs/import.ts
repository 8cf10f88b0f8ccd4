import type { NiftiImage } from '../../core/formats/nifti-read.ts';
import type { Volume } from '../../core/image/volume.ts';
import type { ContentStore } from '../../core/io/content-store.ts';
import { withAliases } from '../../core/pipeline/import/aliases.ts';
import { type DeferredPaths, withSeriesConverted } from '../../core/pipeline/import/deferred.ts';
import { withDemoFolder } from '../../core/pipeline/import/demo.ts';
import { importStudy } from '../../core/pipeline/import/step.ts';
import { loadScan, type Series, type Study, type StudyImage } from '../../core/pipeline/import/study.ts';
import { thumbnailOf } from '../../core/report/display.ts';
import { magnitudeOf } from '../../core/shim/b1/samples.ts';
import { subtask } from '../../core/task.ts';
import type { StepResults } from '../contract/results.ts';
import type { Patients, RealNames } from '../store/patients.ts';
import type { JobContext, ScanSource } from './inputs.ts';

function firstVolumeOf({ volumes: [real], imaginary }: NiftiImage): Volume {
  return imaginary ? magnitudeOf({ real, imaginary: imaginary[0] }) : real;
}

/** Each image gets one, unless it has one. */
function withThumbnails(
  study: Study & Partial<StepResults['import']>,
  store: ContentStore,
): StepResults['import'] {
  const thumbnailFor = (image: StudyImage): string =>
    study.thumbnails?.[image.hash] ?? thumbnailOf(firstVolumeOf(loadScan(image, store).image));
  const images = study.series.flatMap((series) => series.images);
  return {
    ...study,
    thumbnails: Object.fromEntries(images.map((image) => [image.hash, thumbnailFor(image)])),
  };
}

export async function convertSeries(
  {
    study,
    series,
    paths,
    dcm2niixPath,
  }: { study: StepResults['import']; series: Series; paths?: readonly string[]; dcm2niixPath?: string },
  context: JobContext,
): Promise<StepResults['import']> {
  const { store } = context;
  return withThumbnails(
    await withSeriesConverted(study, series, paths, store, { ...context, dcm2niixPath }),
    store,
  );
}

export async function importScans(
  {
    source,
    dcm2niixPath,
    takenAliases,
    mayDefer,
  }: { source: ScanSource; dcm2niixPath?: string; takenAliases?: readonly string[]; mayDefer?: boolean },
  context: JobContext,
): Promise<{
  study: StepResults['import'];
  patients: Patients;
  realNames: RealNames;
  deferred: DeferredPaths;
}> {
  const { store } = context;
  let patients: Patients = {};
  let deferred: DeferredPaths = {};
  const onDeferred = mayDefer ? (paths: DeferredPaths) => void (deferred = paths) : undefined;
  const options = { dcm2niixPath, onPatients: (named: Patients) => void (patients = named) };
  if ('demo' in source) context.onProgress?.(0.05, 'Simulating the scans');
  const found = await ('demo' in source
    ? withDemoFolder(source.demo, (files) =>
        importStudy(files, store, { ...subtask(context, 0.4, 1), ...options }),
      )
    : importStudy(source.paths, store, { ...context, ...options, onDeferred, notCopied: source.notCopied }));
  const { study, realNames } = withAliases(found, takenAliases);
  return { study: withThumbnails(study, store), patients, realNames, deferred };
}
