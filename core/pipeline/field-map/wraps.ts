/** A map's wrap, the place that settles it, and the user's choice among the fields that fit the echoes alike. */
import { isocentreMm, PATIENT_POSITIONS, poseOf } from '../../coils/pose.ts';
import { InputError } from '../../errors.ts';
import type { MeasuredField } from '../../fieldmap/fieldmap.ts';
import { TURN } from '../../fieldmap/phase.ts';
import { type SeparateRegions, separateRegions } from '../../fieldmap/separate-regions.ts';
import { type Described, numberOf, numbersOf, textOf } from '../../formats/sidecar.ts';
import { distance, type Vec3 } from '../../image/affine.ts';
import { mapVolume, positionMm, type Volume, voxelsOf } from '../../image/volume.ts';
import { counted, inWords, sum } from '../../lists.ts';
import { type Notice, noticeIf } from '../../notice.ts';

/** Whole wraps to add to a map, or only to the separate region at a point. */
export interface AddedWraps {
  readonly count: number;
  readonly atMm?: Vec3;
}

/** An echo that is this many turns off an alias's line tells it from the field. */
const TELLING_TURNS = 0.05;
/** A point that names a region lies no farther from it. */
const NEAR_MM = 20;

function echoTimesOf(map: Described): number[] {
  const timesS: number[] = [];
  for (let timeS; (timeS = numberOf(map, `EchoTime${timesS.length + 1}`)) !== undefined;) timesS.push(timeS);
  return timesS;
}

/** 1/ΔTE. Philips' maps state no echo times, but are scaled to run from half a wrap below 0. */
export function wrapHzOf(map: Described): number | undefined {
  const timesS = echoTimesOf(map);
  if (timesS.length > 1) return timesS[1] > timesS[0] ? 1 / (timesS[1] - timesS[0]) : undefined;
  const lowestHz = numberOf(map, 'PhilipsRescaleIntercept') ?? numberOf(map, 'PhilipsRWVIntercept') ?? 0;
  return lowestHz < 0 && /^hz$/i.test(textOf(map, 'Units') ?? 'Hz') ? -2 * lowestHz : undefined;
}

/** Whether a field a whole wrap away fits the echoes as well, as it does two or evenly spaced ones. */
export function hasAliases(map: Described, wrapHz: number): boolean {
  return echoTimesOf(map)
    .map((timeS, _, [firstS]) => (timeS - firstS) * wrapHz)
    .every((turns) => Math.abs(turns - Math.round(turns)) < TELLING_TURNS);
}

/** In the map's coordinates. Undefined if nothing says that they are the scanner's. */
export function isocentreOf(map: Described): Vec3 | undefined {
  const position = textOf(map, 'PatientPosition')?.toUpperCase();
  const table = numbersOf(map, 'TablePosition');
  if (PATIENT_POSITIONS.some((known) => known === position) && (table?.length ?? 3) === 3)
    return isocentreMm(poseOf(map, () => undefined));
  return table?.every((mm) => mm === 0) ? [0, 0, 0] : undefined;
}

export function regionsOfMap(fieldHz: Volume, magnitude: Volume, wrapHz: number): SeparateRegions {
  return separateRegions(
    mapVolume(fieldHz, (hz) => (TURN * hz) / wrapHz),
    magnitude,
  );
}

/** The region with the signal nearest to a point; 0 if there is none near it. */
export function regionAt(atMm: Vec3, { labels, sound }: SeparateRegions): number {
  let [region, leastMm] = [0, NEAR_MM];
  for (const voxel of voxelsOf(sound)) {
    const apartMm = distance(positionMm(sound, voxel), atMm);
    if (apartMm < leastMm) [region, leastMm] = [labels[voxel], apartMm];
  }
  return region;
}

export const signed = (value: number): string =>
  `${Math.round(value) < 0 ? '−' : '+'}${Math.abs(Math.round(value))}`;

/** The frames of a map with the user's wraps added, and a note of them. */
export function withAddedWraps(
  frames: readonly MeasuredField[],
  map: Described & { readonly magnitudes: readonly Volume[] },
  added: readonly AddedWraps[] = [],
): { frames: readonly MeasuredField[]; notices: Notice[] } {
  if (added.length === 0) return { frames, notices: [] };
  const wrapHz = wrapHzOf(map);
  if (wrapHz === undefined)
    throw new InputError(
      `${map.name} has no echo times, so the size of a wrap is unknown and none can be added. Give them (--echo-times).`,
    );
  const shifted = (frame: MeasuredField, n: number): MeasuredField => {
    const regions = regionsOfMap(frame.fieldHz, map.magnitudes[n], wrapHz);
    const chosen = added.map(({ count, atMm }) => {
      const region = atMm && regionAt(atMm, regions);
      if (region === 0)
        throw new InputError(
          `The map of ${map.name} has no tissue within ${NEAR_MM} mm of (${atMm?.join(', ')}), where wraps are to be added. Give a point inside the region, in RAS and mm.`,
        );
      return { count, region };
    });
    const counts = regions.sizes.map((_, label) =>
      sum(chosen.map(({ count, region = label }) => (region === label ? count : 0))),
    );
    const fieldHz = mapVolume(frame.fieldHz, (hz, voxel) => hz + wrapHz * counts[regions.labels[voxel]]);
    return { ...frame, fieldHz };
  };
  const changes = added
    .filter(({ count }) => count !== 0)
    .map(
      ({ count, atMm }) =>
        `${atMm ? `the region at (${atMm.join(', ')}) mm` : 'the whole map'} is ${count > 0 ? 'raised' : 'lowered'} by ${counted(Math.abs(count), 'wrap')} (${signed(count * wrapHz)} Hz)`,
    );
  return {
    frames: frames.map(shifted),
    notices: noticeIf(changes.length > 0, 'wraps-added', `As you chose, ${inWords(changes)}.`),
  };
}
