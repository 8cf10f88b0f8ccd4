/** The best smooth path through the places that look like the cord. */
import { sum } from '../../lists.ts';

/** In mm, within a slab. */
export interface Sighting {
  readonly x: number;
  readonly y: number;
  readonly slice: number;
  /** The network's, from 0 to 1. */
  readonly score: number;
}

export interface Track {
  /** From the foot up. */
  readonly sightings: readonly Sighting[];
  /** Its scores above the ordinary, less its bends and gaps, in mm of a perfect cord. */
  readonly merit: number;
}

/** A slab adds to a track only what it scores above this. */
const ORDINARY = 0.1;
/** The longest stretch in which the cord may not be seen. */
export const GAP_MM = 24;

/** By Viterbi's method, over sightings in the order of their slabs. It may start and end anywhere. */
export function bestTrack(sightings: readonly Sighting[], slabMm: number): Track {
  const [merits, previous] = [new Float64Array(sightings.length), new Int32Array(sightings.length).fill(-1)];
  let best = -1;
  sightings.forEach((here, n) => {
    for (let m = n - 1; m >= 0 && (here.slice - sightings[m].slice - 1) * slabMm <= GAP_MM; m--) {
      const there = sightings[m];
      const riseMm = (here.slice - there.slice) * slabMm;
      // The cord runs down the midline, but leans forwards and back with the spine.
      const bend =
        ((here.x - there.x) / (1.5 + 0.3 * riseMm)) ** 2 + ((here.y - there.y) / (1.5 + 0.6 * riseMm)) ** 2;
      const merit = merits[m] - 0.2 * riseMm * bend ** 2 - ORDINARY * (riseMm - slabMm);
      if (riseMm > 0 && merit > merits[n]) [merits[n], previous[n]] = [merit, m];
    }
    merits[n] += slabMm * (here.score - ORDINARY);
    if (merits[n] > (merits[best] ?? 0)) best = n;
  });
  const found: Sighting[] = [];
  for (let at = best; at >= 0; at = previous[at]) found.unshift(sightings[at]);
  return { sightings: found, merit: merits[best] ?? 0 };
}

/** One coordinate of a track, from a straight line through its neighbours, weighted by nearness and by score. */
export function smoothed(track: readonly Sighting[], n: number, key: 'x' | 'y', slabMm: number): number {
  const mean = (of: (offsetMm: number, value: number) => number): number => {
    const terms = track.map((other) => {
      const offsetMm = (other.slice - track[n].slice) * slabMm;
      const weight = Math.max(0.05, other.score) ** 2 * Math.exp(-0.5 * (offsetMm / 6) ** 2);
      return [weight * of(offsetMm, other[key]), weight];
    });
    return sum(terms.map(([value]) => value)) / sum(terms.map(([, weight]) => weight));
  };
  const [offset, value] = [mean((mm) => mm), mean((_, at) => at)];
  return (
    value -
    (offset * mean((mm, at) => (mm - offset) * (at - value))) / (mean((mm) => (mm - offset) ** 2) + 1e-6)
  );
}
