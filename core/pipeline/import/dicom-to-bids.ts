import { basename, join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { VERSION } from '../../about.ts';
import { InputError } from '../../errors.ts';
import { notAllowedInBids, withIgnored } from '../../formats/bids-ignore.ts';
import { defaultBidsName } from '../../formats/bids-names.ts';
import type { BidsConfig, BidsDescription } from '../../formats/dcm2bids.ts';
import { safeFileName } from '../../formats/file-names.ts';
import { checkedLayout } from '../../formats/nifti-read.ts';
import { numberOf, sequenceOf, textOf } from '../../formats/sidecar.ts';
import { withRunTiming } from '../../formats/slice-timing.ts';
import { formatJson } from '../../formats/text.ts';
import { UNCOMBINED_COMMENT } from '../../formats/turboflash.ts';
import { exists, type FileContent, isInside, readTextBytes, writeFiles } from '../../io/files.ts';
import { counted, groupBy, product, unique } from '../../lists.ts';
import { notice, noticeIf, withNotices } from '../../notice.ts';
import type { BidsReport } from './bids-report.ts';
import {
  type ConvertedImage,
  type ConvertedSeries,
  type ImportOptions,
  withConvertedDicom,
} from './convert-dicom.ts';

export interface BidsOptions extends ImportOptions {
  readonly subject: string;
  /** In place of the default rules. */
  readonly config?: BidsConfig;
  /** Leave out `tmp_dcm2bids`, which holds the images that no rule names. */
  readonly removeUnmatched?: boolean;
}

interface Entry extends ConvertedImage {
  readonly series: ConvertedSeries;
  /** What it is called if no rule names it. */
  readonly helperName: string;
  readonly matches: readonly Pick<BidsDescription, 'name'>[];
}

/** Converts DICOM into a BIDS folder. A damaged series is reported, and does not stop the others. */
export async function dicomToBids(source: string, output: string, options: BidsOptions): Promise<BidsReport> {
  const label = options.subject.replace(/^sub-/, '');
  if (!/^[\w+-]+$/.test(label))
    throw new InputError(`"${options.subject}" cannot name a subject. Use letters and digits.`);
  if (isInside(output, source))
    throw new InputError(
      `The output folder ${output} is inside the input, ${source}. Choose one outside it.`,
    );
  const subject = `sub-${label}`;
  const sourceName = safeFileName(basename(resolve(source)));

  return withConvertedDicom(source, options, ({ series, files: dicom, notices }) => {
    if (series.length === 0)
      throw new InputError(
        `${source} holds no MR image as DICOM. ${notices.map(({ message }) => message).join(' ') || 'Choose the folder that the scanner exported to.'}`,
      );
    if (unique(series.map(({ header }) => header.study.split('/')[0])).length > 1)
      throw new InputError(
        `${source} holds scans of several patients, which cannot be one subject. Convert each patient's folder on its own.`,
      );
    const entries = entriesOf(series, sourceName, options.config);
    const paths = pathsOf(entries, subject);
    const ignored = notAllowedInBids(
      [...paths].map(([{ nifti, name }, path]) => ({
        path,
        volumeCount: product(checkedLayout(nifti, nifti.length, name).dims.slice(3)),
      })),
    );
    const ofStudy = (one: Entry): Entry[] =>
      entries.filter((other) => other.series.header.study === one.series.header.study);

    const files = new Map<string, FileContent>(
      dicom.map(({ name, path }) => [join('sourcedata', sourceName, name), { copyOf: path }]),
    );
    if (isInside(source, join(output, 'sourcedata'))) files.clear();
    for (const entry of entries) {
      const path =
        paths.get(entry) ??
        (options.removeUnmatched ? undefined : `tmp_dcm2bids/${subject}/${entry.helperName}`);
      if (path === undefined) continue;
      files.set(`${path}.nii.gz`, gzipSync(entry.nifti, { level: 1 }));
      files.set(
        `${path}.json`,
        formatJson({ ...withRunTiming(entry, ofStudy(entry)), ...changesFor(entry, paths, options.config) }),
      );
      for (const [extension, bytes] of entry.companions) files.set(path + extension, bytes);
    }
    const report = {
      named: [...paths.values()],
      unmatched: entries
        .filter((entry) => !paths.has(entry))
        .map(
          ({ helperName, matches }) =>
            `${helperName}: ${matches.length === 0 ? 'no rule fits' : `several rules fit (${matches.map(({ name }) => name).join(', ')})`}`,
        ),
      faults: [
        ...notices.filter(({ level }) => level !== 'note').map(({ message }) => message),
        ...series.flatMap(({ header, fault }) =>
          fault
            ? `Series ${header.seriesNumber} (${header.description}) ${fault}. Export the whole series again.`
            : [],
        ),
      ],
      ...withNotices(
        notices.filter(({ level }) => level === 'note'),
        (options.config?.warnings ?? []).map((message) => notice('bids-config-unsupported', message)),
        noticeIf(
          ignored.length > 0,
          'bids-names-ignored',
          `BIDS does not allow ${ignored.length} of the ${counted(paths.size, 'image')} as named, so .bidsignore hides them from BIDS tools. A configuration can give them other names (--config).`,
        ),
        [
          notice(
            'sourcedata-names-patient',
            "sourcedata holds copies of the DICOM files, with the patient's details.",
          ),
        ],
      ),
    };
    if (entries.length === 0) throw new InputError(report.faults.join(' '));
    if (!options.removeUnmatched) files.set(`tmp_dcm2bids/log/${subject}.json`, formatJson(report));
    const patterns = [
      ...(options.removeUnmatched ? [] : ['/tmp_dcm2bids']),
      ...ignored.map((path) => `/${path}.*`),
    ];
    const ignoreFile = join(output, '.bidsignore');
    if (patterns.length > 0)
      files.set(
        '.bidsignore',
        withIgnored(exists(ignoreFile) ? readTextBytes(ignoreFile) : Uint8Array.of(), patterns),
      );
    if (!exists(join(output, 'dataset_description.json')))
      files.set(
        'dataset_description.json',
        formatJson({
          Name: basename(resolve(output)),
          BIDSVersion: '1.9.0',
          GeneratedBy: [{ Name: 'ShimDesk', Version: VERSION }],
        }),
      );
    writeFiles(output, files, { folders: ['derivatives'] });
    return report;
  });
}

/** Every image in the order of its acquisition, with the rules that fit it. */
function entriesOf(all: readonly ConvertedSeries[], sourceName: string, config?: BidsConfig): Entry[] {
  const byAcquisition = (a: ConvertedSeries, b: ConvertedSeries): number =>
    a.header.date.localeCompare(b.header.date) ||
    (a.header.seriesNumber ?? 0) - (b.header.seriesNumber ?? 0) ||
    a.header.time.localeCompare(b.header.time);
  const taken = new Set<string>();
  return all.toSorted(byAcquisition).flatMap((series) =>
    series.images
      .toSorted((a, b) => a.suffix.localeCompare(b.suffix, 'en', { numeric: true }))
      .map((image) => {
        const number = String(series.header.seriesNumber ?? 0).padStart(3, '0');
        const nameOf = (...parts: string[]): string =>
          safeFileName(`${[number, ...parts].join('_')}${image.suffix}`).replace(/\s/g, '_');
        const protocol = textOf(image, 'ProtocolName') ?? '';
        let helperName = nameOf(protocol);
        while (taken.has(helperName)) helperName += 'a';
        taken.add(helperName);
        // Rules match dcm2bids' own name. It holds the input folder's, which is often the patient's, and is not written.
        const sidecar = { ...image.sidecar, SidecarFilename: `${nameOf(sourceName, protocol)}.json` };
        const matches =
          config?.descriptions.filter((description) => description.matches(sidecar)) ??
          [defaultBidsName(image) ?? []].flat().map((name) => ({ name }));
        return { ...image, series, helperName, matches };
      }),
  );
}

/** The path of each image that exactly one rule fits. Namesakes are numbered as runs. */
function pathsOf(entries: readonly Entry[], subject: string): Map<Entry, string> {
  const matched = entries.filter(({ matches }) => matches.length === 1);
  const nameOf = (entry: Entry): string => {
    const [{ name }] = entry.matches;
    const hasFirstPhase = matched.some(
      ({ matches, series }) =>
        /^fmap\/.*phase1$/.test(matches[0].name) &&
        Math.abs((series.header.seriesNumber ?? 0) - (entry.series.header.seriesNumber ?? 0)) <= 1,
    );
    const isDifference =
      /fm2d2/.test(sequenceOf(entry) ?? '') &&
      numberOf(entry, 'EchoNumber') === 2 &&
      ['EchoTime1', 'EchoTime2'].every((key) => key in entry.sidecar);
    return isDifference && !hasFirstPhase ? name.replace(/^(fmap\/.*)phase2$/, '$1phasediff') : name;
  };
  return new Map(
    [...groupBy(matched, nameOf)].flatMap(([name, namesakes]) =>
      namesakes.map((entry, index) => {
        const [datatype, rest] = name.split('/');
        const ending = textOf(entry, 'ImageComments') === UNCOMBINED_COMMENT ? '_uncombined' : '';
        const run = namesakes.length > 1 ? [`run-${String(index + 1).padStart(2, '0')}`] : [];
        return [
          entry,
          `${subject}/${datatype}/${[subject, ...rest.split('_').toSpliced(-1, 0, ...run)].join('_')}${ending}`,
        ] as const;
      }),
    ),
  );
}

function changesFor(
  { matches }: Entry,
  paths: ReadonlyMap<Entry, string>,
  config?: BidsConfig,
): Record<string, unknown> {
  const description =
    matches.length === 1 ? config?.descriptions.find((one) => one === matches[0]) : undefined;
  if (!config || !description) return {};
  const wanted = config.descriptions.filter(({ id }, index) =>
    description.intendedFor.some((reference) => reference === id || reference === index),
  );
  const targets = [...paths]
    .filter(([entry]) => wanted.some((one) => one === entry.matches[0]))
    .map(([, path]) => `${path.replace(/^[^/]*\//, '')}.nii.gz`);
  return { ...description.sidecarChanges, ...(targets.length > 0 && { IntendedFor: targets }) };
}
