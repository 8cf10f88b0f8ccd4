import { transform, type Vec3, voxelSizeMm } from '../../image/affine.ts';
import { upright } from '../../image/regrid.ts';
import { quantile } from '../../image/statistics.ts';
import type { Volume } from '../../image/volume.ts';
import { range, sum } from '../../lists.ts';
import type { CONTRASTS } from '../words.ts';
import type { Centreline } from './centreline.ts';
import { type Candidate, CrossSection } from './cross-section.ts';

export type Contrast = (typeof CONTRASTS)[number];

export interface CordDetection {
  /** Empty if nothing like a cord was found. */
  readonly centreline: Centreline;
  /** False if the cord is faint or short, or something else is nearly as good. */
  readonly isConfident: boolean;
}

/** Whether fluid is brighter than the cord. A diffusion series may have either, by its b-values. */
const FLUID_SIGNS: Readonly<Record<Contrast, readonly number[]>> = {
  t1: [-1],
  t2: [1],
  t2s: [1],
  dwi: [1, -1],
  auto: [1, -1],
};
/** Thin slices are averaged to about this, which lowers their noise and the work. */
const SLAB_MM = 4;
/** A slice adds to a track only what it scores above this. */
const ORDINARY = 0.5;
/** The least mean score, and total above the ordinary, of a track that can be trusted. */
const CONFIDENT = { score: 0.88, total: 1.5 };
/** The longest stretch in which the cord may not be seen. */
const GAP_MM = 12;

interface Sighting extends Candidate {
  readonly slice: number;
  /** Of the best track that ends here. */
  total: number;
  previous?: Sighting;
}

/** Finds the cord as the smooth track, from slice to slice, through the places that look most like it. */
export function detectCord(image: Volume, contrast: Contrast): CordDetection {
  const slabs = upright(image, [0.7, 0.7, SLAB_MM]);
  const [sizeX, sizeY, slabMm] = voxelSizeMm(slabs.affine);
  const sample = slabs.data.filter((_, voxel) => voxel % 11 === 0);
  const brightness = [quantile(sample, 0.005), quantile(sample, 0.995)] as const;
  const tracks = FLUID_SIGNS[contrast]
    .flatMap((sign) => {
      const sections = range(slabs.shape[2]).map((slice) => new CrossSection(slabs, slice, sign, brightness));
      const found = withFollowers(
        sections,
        sections.map((section) => section.candidates()),
      ).flatMap((candidates, slice) => candidates.map((candidate) => ({ ...candidate, slice, total: 0 })));
      const best = bestTrack(found, slabMm);
      const isApart = (other: Sighting): boolean =>
        best.every(
          ({ x, y, slice }) =>
            Math.abs(slice - other.slice) * slabMm > GAP_MM || Math.hypot(x - other.x, y - other.y) > 10,
        );
      return [
        best,
        bestTrack(
          found.filter(isApart).map((other) => ({ ...other })),
          slabMm,
        ),
      ];
    })
    .sort((a, b) => totalOf(b) - totalOf(a));
  const [track, rival] = tracks;
  if (track.length === 0) return { centreline: [], isConfident: false };

  const points = track.map((_, n): Vec3 => [
    smoothed(track, n, 'x', slabMm) / sizeX,
    smoothed(track, n, 'y', slabMm) / sizeY,
    track[n].slice,
  ]);
  // A slab's point lies at its middle. The track goes on to its outer faces, and to the image's if it nearly gets there.
  const [first, last] = [points[0], points[points.length - 1]];
  const reach = (slices: number): number => 0.49 + (slices * slabMm <= 10 ? slices : 0);
  const ends: Vec3[] = [
    [first[0], first[1], first[2] - reach(first[2])],
    [last[0], last[1], last[2] + reach(slabs.shape[2] - 1 - last[2])],
  ];
  return {
    centreline: [ends[0], ...points, ends[1]].map((point) => transform(slabs.affine, point)),
    isConfident:
      sum(track.map(({ score }) => score)) > CONFIDENT.score * track.length &&
      totalOf(track) > CONFIDENT.total &&
      track.length * slabMm >= Math.min(30, 0.6 * slabs.shape[2] * slabMm) &&
      totalOf(rival) < 0.7 * totalOf(track),
  };
}

/** Follows each slice's best candidates into the next slice, both ways, to pick the cord up where it is faint. */
function withFollowers(
  sections: readonly CrossSection[],
  candidates: readonly (readonly Candidate[])[],
): Candidate[][] {
  const all = candidates.map((own) => [...own]);
  for (const order of [range(all.length), range(all.length).reverse()]) {
    let followed: Candidate[] = [];
    for (const slice of order) {
      followed = followed
        .map((oval) => sections[slice].near(oval))
        .filter(({ score }) => score > ORDINARY / 2);
      all[slice].push(...followed);
      const best = candidates[slice].toSorted((a, b) => b.score - a.score).slice(0, 2);
      followed = [...followed.sort((a, b) => b.score - a.score).slice(0, 4), ...best];
    }
  }
  return all;
}

const totalOf = (track: readonly Sighting[]): number => track.at(-1)?.total ?? 0;

/** By dynamic programming, over sightings in the order of their slices. */
function bestTrack(sightings: readonly Sighting[], slabMm: number): Sighting[] {
  let best: Sighting | undefined;
  sightings.forEach((here, n) => {
    let [before, previous]: [number, Sighting | undefined] = [0, undefined];
    for (let m = n - 1; m >= 0 && (here.slice - sightings[m].slice - 1) * slabMm <= GAP_MM; m--) {
      const there = sightings[m];
      const slices = here.slice - there.slice;
      // The cord runs down the midline, but leans forwards and back with the spine.
      const bend =
        ((here.x - there.x) / (1 + 0.2 * slices * slabMm)) ** 2 +
        ((here.y - there.y) / (1 + 0.3 * slices * slabMm)) ** 2;
      const total = there.total - 0.25 * bend - 0.3 * (slices - 1);
      if (slices > 0 && total > before) [before, previous] = [total, there];
    }
    Object.assign(here, { total: before + here.score - ORDINARY, previous });
    if (here.total > (best?.total ?? 0)) best = here;
  });
  const track: Sighting[] = [];
  for (let at = best; at; at = at.previous) track.unshift(at);
  return track;
}

/** One coordinate of a track, from a straight line through its neighbours, weighted by nearness and by score. */
function smoothed(track: readonly Sighting[], n: number, key: 'x' | 'y', slabMm: number): number {
  const mean = (of: (offsetMm: number, value: number) => number): number => {
    const terms = track.map((other) => {
      const offsetMm = (other.slice - track[n].slice) * slabMm;
      const weight = Math.max(0.05, other.score) ** 2 * Math.exp(-0.5 * (offsetMm / 8) ** 2);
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
