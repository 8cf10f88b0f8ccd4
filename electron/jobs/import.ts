import type { NiftiImage } from '../../core/formats/nifti-read.ts';
import type { Volume } from '../../core/image/volume.ts';
import { withAliases } from '../../core/pipeline/import/aliases.ts';
import { withDemoFolder } from '../../core/pipeline/import/demo.ts';
import { importStudy } from '../../core/pipeline/import/step.ts';
import { loadScan } from '../../core/pipeline/import/study.ts';
import { thumbnailOf } from '../../core/report/display.ts';
import { magnitudeOf } from '../../core/shim/b1/samples.ts';
import { subtask } from '../../core/task.ts';
import type { StepResults } from '../contract/results.ts';
import type { Patients, RealNames } from '../store/patients.ts';
import type { JobContext, ScanSource } from './inputs.ts';

function firstVolumeOf({ volumes: [real], imaginary }: NiftiImage): Volume {
  return imaginary ? magnitudeOf({ real, imaginary: imaginary[0] }) : real;
}

export async function importScans(
  {
    source,
    dcm2niixPath,
    takenAliases,
  }: { source: ScanSource; dcm2niixPath?: string; takenAliases?: readonly string[] },
  context: JobContext,
): Promise<{ study: StepResults['import']; patients: Patients; realNames: RealNames }> {
  const { store } = context;
  let patients: Patients = {};
  const options = { dcm2niixPath, onPatients: (named: Patients) => void (patients = named) };
  if ('demo' in source) context.onProgress?.(0.05, 'Simulating the scans');
  const found = await ('demo' in source
    ? withDemoFolder(source.demo, (files) =>
        importStudy(files, store, { ...subtask(context, 0.4, 1), ...options }),
      )
    : importStudy(source.paths, store, { ...context, ...options, notCopied: source.notCopied }));
  const { study, realNames } = withAliases(found, takenAliases);
  const thumbnails = study.series.flatMap(({ images }) =>
    images.map((image) => [image.hash, thumbnailOf(firstVolumeOf(loadScan(image, store).image))] as const),
  );
  return { study: { ...study, thumbnails: Object.fromEntries(thumbnails) }, patients, realNames };
}
