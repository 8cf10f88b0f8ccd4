import trained from '../../../resources/cord-network.json' with { type: 'json' };
import { transform, type Vec3, voxelSizeMm } from '../../image/affine.ts';
import type { Volume } from '../../image/volume.ts';
import { range, sum } from '../../lists.ts';
import type { CONTRASTS } from '../words.ts';
import type { Centreline } from './centreline.ts';
import { CELL_MM, type Network, OUTPUTS, runNetwork } from './network.ts';
import { PIXEL_MM, slabsOf } from './slabs.ts';
import { isBelowBrain, unevennessAround } from './surroundings.ts';
import { bestTrack, GAP_MM, type Sighting, smoothed } from './track.ts';

export type Contrast = (typeof CONTRASTS)[number];

export interface CordDetection {
  /** Empty if no cord was found. */
  readonly centreline: Centreline;
  /** False if the cord is faint, or something else is nearly as good. */
  readonly isConfident: boolean;
  /** How much the best track looks like a cord, from 0 to 1. */
  readonly score: number;
  /** How far the image goes on below the track, and above it unless the brain is there. */
  readonly missedMm: readonly [below: number, above: number];
}

/** Of a track's score. docs/cord-model.md has the margins. */
const SCORES = { cord: 0.35, confident: 0.55 };
/** A shorter track is scored as if it went on unseen to this length, as far as the image has room. */
const SHORTEST_MM = { belowBrain: 50, elsewhere: 100 };
/** A track in smoother surroundings than a neck's loses score in proportion. */
const LEAST_UNEVENNESS = 0.08;
/** A track that comes this near an end of the image is taken to reach it. */
const NEAR_END_MM = 12;

const LEAST_SCORE = 0.02;
const MOST_SIGHTINGS = 8;
const NO_CORD = { centreline: [], isConfident: false, missedMm: [0, 0] } as const;

const chance = (logit: number): number => 1 / (1 + Math.exp(-logit));

/** The peaks of a slab's scores, each placed by the cells around it, which all point to the centre. */
function sightingsIn(outputs: Float32Array, cellsX: number, slice: number): Sighting[] {
  const cellsY = outputs.length / OUTPUTS.count / cellsX;
  const read = (cell: number, output: number): number => outputs[OUTPUTS.count * cell + output];
  const least = Math.log(LEAST_SCORE / (1 - LEAST_SCORE));
  const found: Sighting[] = [];
  for (let cell = 0; cell < cellsX * cellsY; cell++) {
    if (read(cell, OUTPUTS.centre) < least) continue;
    const around = range(9)
      .map((n) => [(cell % cellsX) + (n % 3) - 1, Math.floor(cell / cellsX) + Math.floor(n / 3) - 1])
      .filter(([x, y]) => x >= 0 && y >= 0 && x < cellsX && y < cellsY)
      .map(([x, y]) => ({
        x: x + read(x + cellsX * y, OUTPUTS.acrossCells),
        y: y + read(x + cellsX * y, OUTPUTS.forwardCells),
        score: chance(read(x + cellsX * y, OUTPUTS.centre)),
      }));
    const score = chance(read(cell, OUTPUTS.centre));
    if (around.some((other) => other.score > score)) continue;
    const meanMm = (key: 'x' | 'y'): number =>
      (CELL_MM * sum(around.map((one) => one.score * one[key]))) / sum(around.map((one) => one.score));
    found.push({ x: meanMm('x'), y: meanMm('y'), slice, score });
  }
  return found.sort((a, b) => b.score - a.score).slice(0, MOST_SIGHTINGS);
}

/** Finds the cord as the smooth track, from slab to slab, through the places that a network takes for it. */
export function trackCord(image: Volume, network: Network): CordDetection {
  const slabs = slabsOf(image);
  const [slabMm, count, cellsX] = [voxelSizeMm(slabs.affine)[2], slabs.shape[2], slabs.shape[0] / 2];
  const outputs = runNetwork(network, slabs);
  const all = outputs.flatMap((slab, slice) => sightingsIn(slab, cellsX, slice));
  const { sightings: track, merit } = bestTrack(all, slabMm);
  const [bottom, top] = [track.at(0), track.at(-1)];
  if (!bottom || !top) return { ...NO_CORD, score: 0 };

  const endsAtBrain = top.slice < count - 1 && isBelowBrain(outputs, cellsX, top, slabMm);
  const expectedMm = Math.min(count * slabMm, endsAtBrain ? SHORTEST_MM.belowBrain : SHORTEST_MM.elsewhere);
  const lengthMm = Math.max((top.slice - bottom.slice + 1) * slabMm, expectedMm);
  const score =
    ((slabMm * sum(track.map((one) => one.score))) / lengthMm) *
    Math.min(1, unevennessAround(slabs, track) / LEAST_UNEVENNESS || 1);
  if (score < SCORES.cord) return { ...NO_CORD, score };

  const isApart = (other: Sighting): boolean =>
    track.every(
      ({ x, y, slice }) =>
        Math.abs(slice - other.slice) * slabMm > GAP_MM || Math.hypot(x - other.x, y - other.y) > 10,
    );
  const rival = bestTrack(all.filter(isApart), slabMm);
  const points = track.map(({ slice }, n): Vec3 => [
    smoothed(track, n, 'x', slabMm) / PIXEL_MM,
    smoothed(track, n, 'y', slabMm) / PIXEL_MM,
    slice,
  ]);
  // A slab's point lies at its middle. The track goes on to its outer faces, and to the image's if it nearly gets there.
  const left = [bottom.slice, count - 1 - top.slice];
  const missed = left.map((slices) => (slices * slabMm > NEAR_END_MM ? slices : 0));
  const [first, last] = [points[0], points[points.length - 1]];
  const ends: Vec3[] = [
    [first[0], first[1], first[2] - 0.49 - left[0] + missed[0]],
    [last[0], last[1], last[2] + 0.49 + left[1] - missed[1]],
  ];
  return {
    centreline: [ends[0], ...points, ends[1]].map((point) => transform(slabs.affine, point)),
    isConfident: score >= SCORES.confident && rival.merit < 0.7 * merit,
    score,
    missedMm: [missed[0] * slabMm, endsAtBrain ? 0 : missed[1] * slabMm],
  };
}

/** The network needs no contrast to be named, and one that is given changes nothing. */
export const detectCord: (image: Volume, contrast?: Contrast) => CordDetection = (image) =>
  trackCord(image, trained);
