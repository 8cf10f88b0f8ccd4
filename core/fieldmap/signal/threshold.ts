/** A threshold that follows the noise and the tissue's own brightness, where a plain one would fail. */
import { voxelSizeMm } from '../../image/affine.ts';
import { nearestInside } from '../../image/distance.ts';
import { diamond, forEachNeighbour, offsetsWhere } from '../../image/neighbours.ts';
import { connectedRegions } from '../../image/regions.ts';
import {
  type BinaryMask,
  mapVolume,
  maskWhere,
  sampleOnIndices,
  type Volume,
  voxelsOf,
} from '../../image/volume.ts';
import { TURN } from '../phase.ts';
import { noiseCeiling, type SignalImages } from './air.ts';
import { sampleOfTissue, solidTissue } from './tissue.ts';

/** A plain threshold starves the map if it drops more than this share of the solid tissue. */
const STARVED = 0.01;
/** It lets the air in if noise reaches it in more than this share of the image. */
const FLOODED = 0.25;
/** Of the nearest solid tissue: what is dimmer is its blurred edge, and what is brighter is never noise. */
const [EDGE, SURE] = [0.25, 0.6];
const SMALLEST_REGION = 10;
/** The length of the mean phasor of some 25 voxels. Noise gives 0.2, and an SNR of 2 gives 0.7. */
const COHERENT = 0.6;

const [SAMPLE, SAMPLE_SLICES] = [20_000, 4];

const ABOUT_IN_SLICE = offsetsWhere([2, 2, 0], () => true);
/** What `solidTissue` takes off an object whose magnitude is even. */
const RIM = diamond(2).filter(([, , k]) => Math.abs(k) < 2);

export interface SignalSurvey extends SignalImages {
  readonly solid: Int32Array;
  /** What noise stays below; undefined without noisy air. */
  readonly ceiling?: Volume;
  /** The brightness of the nearest solid tissue. */
  readonly level: () => Volume;
}

/** A quick look at a sample, which spares most scans the survey. It errs on the side of doubt. */
function mayFail(images: SignalImages, plain: readonly number[]): boolean {
  const {
    shape: [nx, ny, nz],
    affine,
    data,
  } = images.magnitude;
  const tissue = sampleOfTissue(images, 1 + 2 * Math.floor(data.length / (2 * SAMPLE)));
  const [lowest, highest] = [Math.min(...plain), Math.max(...plain)];
  if (countWhere(tissue, (value) => value <= highest) >= (STARVED / 2) * tissue.length) return true;
  const slices = Math.min(nz, SAMPLE_SLICES);
  const [magnitude, turns] = [images.magnitude, images.turns].map((volume) =>
    sampleOnIndices(
      { shape: [nx, ny, slices], affine },
      (i, j, k) => volume.data[i + nx * (j + ny * Math.floor(((k + 0.5) * nz) / slices))],
    ),
  );
  const ceiling = noiseCeiling({ magnitude, turns })?.data;
  return (
    ceiling !== undefined && countWhere(ceiling, (noise) => noise > lowest) > (FLOODED / 2) * ceiling.length
  );
}

/** Undefined where some plain thresholds all clearly part tissue from air. */
export function surveySignal(images: SignalImages, plain: readonly number[]): SignalSurvey | undefined {
  if (!mayFail(images, plain)) return undefined;
  const { magnitude } = images;
  const solid = solidTissue(images);
  let level: Volume | undefined;
  const levelOfNearest = (): Volume => {
    const { voxels: nearest } = nearestInside(solid, voxelSizeMm(magnitude.affine));
    return mapVolume(magnitude, (_, voxel) => magnitude.data[nearest[voxel]]);
  };
  return {
    ...images,
    solid: voxelsOf(solid),
    ceiling: noiseCeiling(images),
    level: () => (level ??= levelOfNearest()),
  };
}

export interface Threshold {
  /** The plain one lay above dim tissue. */
  readonly isLowered: boolean;
  /** The plain one lay within the noise. */
  readonly isRaised: boolean;
  /** The voxels above it, at any time point. */
  readonly maskOf: (magnitude: Volume) => BinaryMask;
}

function withoutSpecks(mask: BinaryMask): BinaryMask {
  const { labels, sizes } = connectedRegions(mask);
  return maskWhere(mask, (_, voxel) => sizes[labels[voxel]] >= SMALLEST_REGION);
}

function countWhere(values: Float32Array | Int32Array, counts: (value: number) => boolean): number {
  let count = 0;
  for (let at = 0; at < values.length; at++) if (counts(values[at])) count++;
  return count;
}

/** Without a magnitude, the object is where the field is smooth. */
function bySmoothness({ magnitude, solid }: SignalSurvey): Threshold {
  const mask = maskWhere(magnitude, () => false);
  for (const voxel of solid) forEachNeighbour(mask, voxel, RIM, (other) => (mask.data[other] = 1));
  return {
    isLowered: false,
    isRaised: true,
    maskOf: (known) => maskWhere(known, (value, voxel) => value > 0 && mask.data[voxel] > 0),
  };
}

/**
 * What to use in place of a plain threshold: lower where the tissue is dim, and never within the noise.
 * Undefined where the plain one parts tissue from air, as it does in most scans.
 */
export function betterThreshold(survey: SignalSurvey, plain: number): Threshold | undefined {
  const { magnitude, solid, ceiling } = survey;
  if (solid.length === 0) return undefined;
  const some = magnitude.data[solid[0]];
  if (magnitude.data.every((value) => !(value > 0) || value === some)) return ceiling && bySmoothness(survey);

  const isLowered = countWhere(solid, (voxel) => magnitude.data[voxel] <= plain) > STARVED * solid.length;
  const isRaised =
    ceiling !== undefined &&
    countWhere(ceiling.data, (noise) => noise > plain) > FLOODED * ceiling.data.length;
  if (!isLowered && !isRaised) return undefined;
  const { data } = mapVolume(survey.level(), (level, voxel) =>
    Math.max(
      isLowered ? Math.min(plain, EDGE * level) : plain,
      Math.min(ceiling?.data[voxel] ?? 0, SURE * level),
    ),
  );
  return {
    isLowered,
    isRaised,
    maskOf: (frame) => withoutSpecks(maskWhere(frame, (value, voxel) => value > data[voxel])),
  };
}

/** Where the object fades into the noise: how many voxels beyond a mask are too dim to measure, but agree in phase. */
export function countFaint(survey: SignalSurvey, mask: BinaryMask): number {
  const { magnitude, turns, ceiling } = survey;
  if (!ceiling) return 0;
  const level = survey.level().data;
  const isCandidate = (voxel: number): boolean =>
    !mask.data[voxel] && magnitude.data[voxel] > 0 && level[voxel] < 2.5 * ceiling.data[voxel];
  let faint = 0;
  for (let voxel = 0; voxel < level.length; voxel++) {
    if (!isCandidate(voxel)) continue;
    let [x, y, count] = [0, 0, 0];
    forEachNeighbour(mask, voxel, ABOUT_IN_SLICE, (other) => {
      // Blanked air is as coherent as signal.
      if (mask.data[other] || turns.data[other] === turns.data[other - 1]) return;
      x += Math.cos(TURN * turns.data[other]);
      y += Math.sin(TURN * turns.data[other]);
      count++;
    });
    if (count > ABOUT_IN_SLICE.length / 2 && Math.hypot(x, y) > COHERENT * count) faint++;
  }
  return faint;
}
