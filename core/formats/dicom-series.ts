import { counted, groupBy, inWords, unique } from '../lists.ts';
import { type DicomFile, withoutCopiedFiles, withoutCopiedSeries } from './dicom-copies.ts';
import type { DicomHeader } from './dicom-header.ts';
import { discreetFileName } from './file-names.ts';

export type { DicomFile };

export interface DicomSeries {
  /** The header of its first file. */
  readonly header: DicomHeader;
  readonly files: readonly DicomFile[];
  /** Its files are only the first of a longer run. */
  readonly isShortened?: boolean;
  /** Why the series cannot be used, as the end of a sentence that starts with its name. */
  readonly fault?: string;
}

/** Sorts image files into series. What was exported twice counts once, under new UIDs too. */
export function sortIntoSeries(files: readonly DicomFile[]): DicomSeries[] {
  const images = files.filter(({ header }) => header.content !== 'other' && header.seriesUid !== '');
  const series = [...groupBy(images, ({ header }) => `${header.study}/${header.seriesUid}`).values()];
  return withoutCopiedSeries(series.map(withoutCopiedFiles)).map((members) => ({
    header: members[0].header,
    files: members,
    fault: faultOf(members),
  }));
}

function faultOf(files: readonly DicomFile[]): string | undefined {
  const cutOff = files
    .filter(({ header }) => header.content === 'cutOff')
    .map(({ name }) => discreetFileName(name));
  if (cutOff.length > 0)
    return `is damaged: ${inWords(cutOff, 3)} ${cutOff.length > 1 ? 'are' : 'is'} cut off`;

  const frames = files.flatMap(({ header }) => header.frames);
  // A localiser has slices in several planes, and nothing can be said of its spacing.
  if (unique(frames.map((frame) => frame.orientation)).length !== 1) return undefined;
  const slices = imagesPerSlice(frames.map((frame) => frame.depthMm));
  const planned = files[0].header.plannedSlices ?? 0;
  if (slices.length < planned) return `is missing ${planned - slices.length} of its ${planned} slices`;

  const gapsMm = slices.slice(1).map((slice, index) => slice.depthMm - slices[index].depthMm);
  const leastGapMm = gapsMm.reduce((a, b) => Math.min(a, b), Infinity);
  const wide = gapsMm.findIndex((gapMm) => gapMm > 1.5 * leastGapMm);
  if (wide >= 0)
    return `is missing a slice: there is a gap of ${gapsMm[wide].toFixed(1)} mm after slice ${wide + 1}`;

  const most = slices.reduce((images, slice) => Math.max(images, slice.images), 0);
  const short = slices.findIndex((slice) => slice.images < most);
  if (short < 0) return undefined;
  return `is missing an image: slice ${short + 1} has ${counted(slices[short].images, 'image')} where others have ${most}`;
}

function imagesPerSlice(depthsMm: readonly number[]): { depthMm: number; images: number }[] {
  const slices: { depthMm: number; images: number }[] = [];
  for (const depthMm of depthsMm.toSorted((a, b) => a - b)) {
    const last = slices.at(-1);
    if (last && depthMm - last.depthMm < 0.05) last.images++;
    else slices.push({ depthMm, images: 1 });
  }
  return slices;
}

/** The way, in RAS, in which the console numbers a series' slices. Undefined unless its first image lies at an end of the stack. */
export function sliceNumberDirection({ files }: Pick<DicomSeries, 'files'>): number[] | undefined {
  const frames = files
    .toSorted((a, b) => a.header.instanceNumber - b.header.instanceNumber)
    .flatMap(({ header }) => header.frames);
  const ways = unique(
    frames.map(({ depthMm }) => Math.sign(Math.round(10 * (depthMm - frames[0].depthMm)))),
  ).filter(Boolean);
  if (ways.length !== 1 || unique(frames.map(({ orientation }) => orientation)).length > 1) return undefined;
  return frames[0].normal.map((part, axis) => +((axis < 2 ? -1 : 1) * ways[0] * part).toFixed(3) || 0);
}
