/** An export that is run twice, or through an archive or an anonymiser, may give the same images new UIDs. */
import { createHash } from 'node:crypto';
import { groupBy } from '../lists.ts';
import { numbers, readDataset, text } from './dicom-dataset.ts';
import type { DicomHeader } from './dicom-header.ts';
import { asBuffer } from './vendors/bytes.ts';

export interface DicomFile {
  readonly path: string;
  /** What messages call the file. */
  readonly name: string;
  readonly header: DicomHeader;
  /** Its `imageDigest`, which takes a read of the whole file. */
  readonly digest?: () => string;
}

/** The acquisition's time and number, the frequency, the position and the pixel spacing. */
const ACQUISITION_TAGS = ['00080032', '0008002A', '00200012', '00180084', '00200032', '00280030'];

/** Equal for two files that hold the same pixels, in the same encoding, from the same acquisition. */
export function imageDigest(bytes: Uint8Array): string {
  const { dict, plain } = readDataset(bytes);
  const [rows = 1, columns = 1] = ['00280010', '00280011'].map((tag) => numbers(dict, tag).at(0));
  return createHash('sha256')
    .update(ACQUISITION_TAGS.map((tag) => text(dict, tag)).join('/'))
    .update(fromPixelsOn(asBuffer(plain), rows * columns))
    .digest('hex');
}

/** The tag can occur by chance, or in an icon, but not with such a length. Failing that, the whole file. */
function fromPixelsOn(file: Buffer, leastBytes: number): Buffer {
  const tag = Buffer.from('e07f1000', 'hex');
  for (let at = file.indexOf(tag); at >= 0 && at + 12 <= file.length; at = file.indexOf(tag, at + 1)) {
    const start = at + (/^O[BW]$/.test(file.toString('latin1', at + 4, at + 6)) ? 12 : 8);
    if (file.readUInt32LE(start - 4) >= leastBytes) return file.subarray(start);
  }
  return file;
}

/** What copies share. Files that share it need not be copies: receive channels may, and so may two scans. */
const placeOf = ({
  header: { study, seriesNumber, description, date, time, instanceNumber, frames },
}: DicomFile): string =>
  JSON.stringify([study, seriesNumber, description, date, time, instanceNumber, frames]);

/** Without its digest, a file is like no other. */
const contentOf = (file: DicomFile): string => file.digest?.() ?? file.path;

const isWhole = ({ header }: DicomFile): boolean => header.content === 'image';

/** The files of one series, each image once. A whole copy beats a cut one. */
export function withoutCopiedFiles(files: readonly DicomFile[]): DicomFile[] {
  const byUid = groupBy(files, ({ header, path }) => header.instanceUid || path).values();
  const instances = [...byUid].map((same) => same.find(isWhole) ?? same[0]);
  const kept = new Set(
    [...groupBy(instances, placeOf).values()].flatMap((alike) =>
      alike.length > 1 && alike.some(isWhole)
        ? [...groupBy(alike.filter(isWhole), contentOf).values()].map(([first]) => first)
        : alike,
    ),
  );
  return instances.filter((file) => kept.has(file));
}

/** Leaves out each series, given as its files, that another holds all of. */
export function withoutCopiedSeries(series: readonly DicomFile[][]): DicomFile[][] {
  const kept = new Set<DicomFile[]>();
  const wholeCount = (files: readonly DicomFile[]): number => files.filter(isWhole).length;
  const numberOf = ([{ header }]: readonly DicomFile[]): string => `${header.study}/${header.seriesNumber}`;
  for (const namesakes of groupBy(series, numberOf).values()) {
    const originals: DicomFile[][] = [];
    for (const files of namesakes.toSorted((a, b) => wholeCount(b) - wholeCount(a)))
      if (!originals.some((original) => isCopyOf(files, original))) originals.push(files);
    for (const files of originals) kept.add(files);
  }
  return series.filter((files) => kept.has(files));
}

function isCopyOf(files: readonly DicomFile[], original: readonly DicomFile[]): boolean {
  const places = groupBy(original, placeOf);
  const whole = files.filter(isWhole);
  return (
    whole.length > 0 &&
    whole.every((file) => places.get(placeOf(file))?.some((other) => contentOf(other) === contentOf(file)))
  );
}
