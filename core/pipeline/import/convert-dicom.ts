import { InputError } from '../../errors.ts';
import { withTextDecoded } from '../../formats/converted-text.ts';
import { readDataset } from '../../formats/dicom-dataset.ts';
import { encodingOf } from '../../formats/dicom-header.ts';
import type { DicomFile, DicomSeries } from '../../formats/dicom-series.ts';
import { niftiStem } from '../../formats/file-names.ts';
import type { Described } from '../../formats/sidecar.ts';
import { parseJsonObject } from '../../formats/text.ts';
import { uncombinedMaps } from '../../formats/turboflash.ts';
import { failureOf } from '../../io/dcm2niix-exit.ts';
import { type Conversion, type Converter, openConverter } from '../../io/dcm2niix.ts';
import { exists, readBytes } from '../../io/files.ts';
import { type DicomInputs, findDicom, gatherFiles, type InputFile } from '../../io/find-inputs.ts';
import { withScratchFolder } from '../../io/scratch.ts';
import type { Stray } from '../../io/strays.ts';
import { inWords, unique } from '../../lists.ts';
import { subtask, type Task } from '../../task.ts';
import { factsReader } from './scanner-facts.ts';

export interface ImportOptions extends Task {
  /** A dcm2niix program to use in place of the bundled one. */
  readonly dcm2niixPath?: string;
  /** Where the source is a copy: the items that could not be copied, which get a note. */
  readonly notCopied?: readonly string[];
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
  /** DICOM or not. Those from an archive last only as long as the work that they are lent to. */
  readonly allFiles: readonly InputFile[];
}

/**
 * Converts the DICOM series in a folder, an archive or a file, and lends the result to some work.
 *
 * @param choose is also told which files outlast the work, as those from an archive do not
 */
export async function withConvertedDicom<Result>(
  source: string | readonly string[],
  options: ImportOptions,
  work: (converted: Converted) => Result,
  choose: (all: readonly DicomSeries[], isLasting: (file: DicomFile) => boolean) => readonly DicomSeries[] = (
    all,
  ) => all,
): Promise<Result> {
  const converter = openConverter(options.dcm2niixPath, options.signal);
  try {
    return await withScratchFolder(async (scratch) => {
      const strays = (options.notCopied ?? []).map((name): Stray => ({ name, cause: 'notCopied' }));
      const allFiles = await gatherFiles(source, scratch, {
        signal: options.signal,
        passOver: (stray) => strays.push(stray),
      });
      const found = findDicom(allFiles, subtask(options, 0, 0.4), strays);
      const series: ConvertedSeries[] = [];
      const chosen = choose(found.series, ({ path }) => !path.startsWith(scratch));
      for (const [index, one] of chosen.entries()) {
        options.onProgress?.(
          0.4 + (0.6 * index) / chosen.length,
          `Converting series ${one.header.seriesNumber ?? index + 1}`,
        );
        const converted = one.fault ? { ...one, images: [] } : await convert(one, found.files, converter);
        if (converted.fault) checkStillThere(one);
        series.push(converted);
      }
      const skipped = found.series.filter(({ header }) => !chosen.some((one) => one.header === header));
      return work({ ...found, series, skipped, allFiles });
    });
  } finally {
    converter.close();
  }
}

/** Files that have gone are no fault of their series, and the rest of the import cannot be trusted to be whole. */
function checkStillThere({ files, header }: DicomSeries): void {
  if (!files.every(({ path }) => exists(path)))
    throw new InputError(
      `The files of series ${header.seriesNumber ?? 0} vanished while they were being read. Connect their drive or share again, and repeat the import.`,
    );
}

/** A series that cannot be converted gets a fault. Only a converter that cannot be used at all stops the import. */
async function convert(
  series: DicomSeries,
  all: readonly DicomFile[],
  converter: Converter,
): Promise<ConvertedSeries> {
  const { files, log, exitCode, timedOutAfterS } = await converter.convert(
    series.files.map(({ path }) => path),
  );
  const failure = failureOf(exitCode, timedOutAfterS);
  try {
    const images = failure ? [] : imagesAmong(files, series, all);
    if (images.length > 0) return { ...series, images };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...series, images: [], fault: `could not be converted (${error.message.replace(/\.$/, '')})` };
  }
  const complaint = log.findLast((line) => /error|warning|unsupported/i.test(line))?.trim();
  const cause = [failure ?? 'dcm2niix wrote no image', complaint].filter(Boolean).join('; ');
  const encodings = inWords(unique(series.files.map((file) => encodingOf(file.header))));
  return {
    ...series,
    images: [],
    fault: `is encoded as ${encodings}, and could not be converted (${cause})`,
  };
}

function imagesAmong(
  files: Conversion['files'],
  series: DicomSeries,
  all: readonly DicomFile[],
): ConvertedImage[] {
  const name = `series ${series.header.seriesNumber ?? 0}`;
  const withFacts = factsReader(series, all);
  const { dict } = readDataset(readBytes(series.files[0].path));
  return [...files].flatMap(([fileName, nifti]): ConvertedImage[] => {
    const stem = niftiStem(fileName);
    const json = files.get(`${stem}.json`);
    if (!json || stem === fileName) return [];
    const companions = ['.bval', '.bvec'].flatMap((extension) => {
      const bytes = files.get(stem + extension);
      return bytes ? [[extension, bytes] as const] : [];
    });
    const sidecar = withFacts({ name, sidecar: withTextDecoded(parseJsonObject(json, name), dict) });
    const image = {
      name,
      sidecar,
      suffix: stem.replace(/^s\d*/, ''),
      nifti,
      companions: new Map(companions),
    };
    return [{ ...image, ...uncombinedMaps(nifti, image) }];
  });
}
