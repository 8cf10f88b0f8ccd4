/** The echoes of a field map, with its receive channels combined if the scanner left them apart. */
import { InputError } from '../../errors.ts';
import { echoesOf, type FieldSource } from '../../fieldmap/fieldmap.ts';
import { areChannels, combineChannels } from '../../fieldmap/signal/channels.ts';
import { inWords, unique } from '../../lists.ts';
import { notice, withNotices } from '../../notice.ts';
import type { FieldMapSet, StudyImage } from '../import/study.ts';
import type { FieldSources } from './phase-and-echo-times.ts';

/** The set as each channel saw it. A magnitude that is already combined serves for all. */
function channelsOf(set: FieldMapSet): FieldMapSet[] {
  const { id, phases, imaginaries, magnitudes } = set;
  const uncombined = [...phases, ...imaginaries, ...magnitudes.filter(({ channels }) => channels)];
  const names = unique(uncombined.flatMap(({ channels = [] }) => channels.map(({ name }) => name)));
  const hashOf = (image: StudyImage, channel: string): string | undefined =>
    image.channels?.find(({ name }) => name === channel)?.hash;
  const lacking = names.filter((name) => uncombined.some((image) => !hashOf(image, name)));
  if (lacking.length > 0)
    throw new InputError(
      `The receive channels of series ${id} are not combined, and images of ${inWords(lacking)} are missing. Export the magnitude and the phase of every channel at every echo, or a combined scan.`,
    );
  return names.map((name) => {
    const own = (images: readonly StudyImage[]): StudyImage[] =>
      images.map((image) => ({ ...image, hash: hashOf(image, name) ?? image.hash }));
    return { ...set, phases: own(phases), imaginaries: own(imaginaries), magnitudes: own(magnitudes) };
  });
}

function withTimePoints(sources: FieldSources, timePoints: FieldSource[], message: string): FieldSources {
  return {
    ...sources,
    timePoints,
    magnitudes: timePoints.map((source) => echoesOf(source)[0].magnitude),
    ...withNotices(sources.notices, [notice('channels-combined', message)]),
  };
}

/** @param sourcesOf reads a set, as if it had one channel */
export function combinedSources(
  set: FieldMapSet,
  sourcesOf: (set: FieldMapSet) => FieldSources,
): FieldSources {
  const channels = channelsOf(set).map(sourcesOf);
  if (channels.length > 0)
    return withTimePoints(
      channels[0],
      channels[0].timePoints.map((_, frame) =>
        combineChannels(channels.map(({ timePoints }) => timePoints[frame])),
      ),
      `The ${channels.length} receive channels of series ${set.id} are combined.`,
    );
  const sources = sourcesOf(set);
  const { timePoints } = sources;
  if (set.phases[0].role === 'fieldMap' || !areChannels(timePoints)) return sources;
  return withTimePoints(
    sources,
    [combineChannels(timePoints)],
    `The ${timePoints.length} volumes of series ${set.id} show one field, each with its own shading or phase. They are combined as receive channels, and not taken for time points.`,
  );
}
