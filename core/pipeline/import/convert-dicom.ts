import { InputError } from '../../errors.ts';
import { encodingOf } from '../../formats/dicom-header.ts';
import type { DicomFile, DicomSeries } from '../../formats/dicom-series.ts';
import { niftiStem } from '../../formats/file-names.ts';
import type { Described } from '../../formats/sidecar.ts';
import { parseJsonObject } from '../../formats/text.ts';
import { uncombinedMaps } from '../../formats/turboflash.ts';
import { type Converter, openConverter } from '../../io/dcm2niix.ts';
import { type DicomInputs, findDicom, gatherFiles, type InputFile } from '../../io/find-inputs.ts';
import { withScratchFolder } from '../../io/scratch.ts';
import { inWords, unique } from '../../lists.ts';
import { subtask, type Task } from '../../task.ts';
import { factsReader } from './scanner-facts.ts';

export interface ImportOptions extends Task {
  /** A dcm2niix program to use in place of the bundled one. */
  readonly dcm2niixPath?: string;
}

export interface ConvertedImage extends Described {
  /** What dcm2niix adds to a series' name to tell its images apart, such as `_e2_ph`. */
  readonly suffix: string;
  readonly nifti: Uint8Array;
  /** Such as `.bval`, by extension. */
  readonly companions: ReadonlyMap<string, Uint8Array>;
}

export interface ConvertedSeries extends DicomSeries {
  /** None if the series has a fault. */
  readonly images: readonly ConvertedImage[];
}

export interface Converted extends DicomInputs {
  readonly series: readonly ConvertedSeries[];
  /** Those that were not chosen. */
  readonly skipped: readonly DicomSeries[];
  /** DICOM or not. Those from a zip last only as long as the work that they are lent to. */
  readonly allFiles: readonly InputFile[];
}

/** Converts the DICOM series in a folder, a zip or a file, and lends the result to some work. */
export async function withConvertedDicom<Result>(
  source: string | readonly string[],
  options: ImportOptions,
  work: (converted: Converted) => Result,
  choose: (all: readonly DicomSeries[]) => readonly DicomSeries[] = (all) => all,
): Promise<Result> {
  const converter = openConverter(options.dcm2niixPath, options.signal);
  try {
    return await withScratchFolder(async (scratch) => {
      const allFiles = await gatherFiles(source, scratch, options.signal);
      const found = findDicom(allFiles, subtask(options, 0, 0.4));
      const series: ConvertedSeries[] = [];
      const chosen = choose(found.series);
      for (const [index, one] of chosen.entries()) {
        options.onProgress?.(
          0.4 + (0.6 * index) / chosen.length,
          `Converting series ${one.header.seriesNumber ?? index + 1}`,
        );
        series.push(one.fault ? { ...one, images: [] } : await convert(one, found.files, converter));
      }
      const skipped = found.series.filter(({ header }) => !chosen.some((one) => one.header === header));
      return work({ ...found, series, skipped, allFiles });
    });
  } finally {
    converter.close();
  }
}

async function convert(
  series: DicomSeries,
  all: readonly DicomFile[],
  converter: Converter,
): Promise<ConvertedSeries> {
  const { header } = series;
  const { files, log } = await converter.convert(series.files.map(({ path }) => path));
  const name = `series ${header.seriesNumber ?? 0}`;
  const withFacts = factsReader(series, all);
  const images = [...files].flatMap(([fileName, nifti]): ConvertedImage[] => {
    const stem = niftiStem(fileName);
    const json = files.get(`${stem}.json`);
    if (!json || stem === fileName) return [];
    const companions = ['.bval', '.bvec'].flatMap((extension) => {
      const bytes = files.get(stem + extension);
      return bytes ? [[extension, bytes] as const] : [];
    });
    const sidecar = withFacts({ name, sidecar: parseJsonObject(json, name) });
    return [{ name, sidecar, suffix: stem.replace(/^s\d*/, ''), nifti, companions: new Map(companions) }];
  });
  try {
    if (images.length > 0)
      return {
        ...series,
        images: images.map((image) => ({ ...image, ...uncombinedMaps(image.nifti, image) })),
      };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...series, images: [], fault: `could not be converted (${error.message.replace(/\.$/, '')})` };
  }
  const cause = log.findLast((line) => /error|warning|unsupported/i.test(line)) ?? 'dcm2niix wrote no image';
  const encodings = inWords(unique(series.files.map((file) => encodingOf(file.header))));
  return {
    ...series,
    images,
    fault: `is encoded as ${encodings}, and could not be converted (${cause.trim()})`,
  };
}
