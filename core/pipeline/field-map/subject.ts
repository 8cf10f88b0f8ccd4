/** Whether a map is of a person or of a phantom. A header cannot tell, since phantoms are scanned with people's protocols. */

import { type Described, textOf } from '../../formats/sidecar.ts';
import { type Vec3, vec3, voxelSizeMm } from '../../image/affine.ts';
import { quantile } from '../../image/statistics.ts';
import { finiteMask, positionsOf, type Volume, voxelsOf } from '../../image/volume.ts';
import { range, sum } from '../../lists.ts';
import type { FatInMap } from './fat.ts';
import { isocentreOf } from './wraps.ts';

export interface Subject {
  /** Its voxels show anatomy or fat, or it is as wide as the trunk that its header names. */
  readonly isPerson: boolean;
  /** The header names the head, which counts where too little is mapped to find a brain in. */
  readonly isNamedHead: boolean;
  /** Where to start a region, if all of it is no sensible one: the isocentre, or the nearest place level with tissue. */
  readonly regionCentreMm?: Vec3;
}

interface MapOfSubject extends Described {
  readonly fieldHz: Volume;
  readonly magnitude: Volume;
  readonly fatFraction?: Volume;
  readonly fatInMap?: FatInMap;
}

/** Phantoms reach 0.06, under a steep coil or in noise. Heads have 0.05 to 0.13, and necks 0.3 or more. */
const LEAST_TEXTURE = 0.08;
const TEXTURE_MM = 8;
/** A head's own steep fields imitate fat's step in up to 0.4 % of its voxels. */
export const LEAST_FAT_EDGES = 0.01;
const TRUNK = /abdom|pelv|kidney|renal|liver|chest|thora|heart|breast|prostat|body|hip|leg|thigh|[lt]spine/i;
const WIDTH_MM = { ofTrunk: 250, ofNoPhantom: 300 };

/** The third difference of the log brightness that a tenth of the subject's inside exceeds. A coil's shading has hardly any. */
function textureOf(
  { magnitude: { shape, affine, data }, fieldHz }: MapOfSubject,
  voxels: Int32Array,
): number {
  const voxelMm = voxelSizeMm(affine);
  const axes = range(3)
    .sort((a, b) => Number(shape[a] < 12) - Number(shape[b] < 12) || voxelMm[a] - voxelMm[b])
    .slice(0, 2);
  const [first, second] = axes.map((axis) => [1, shape[0], shape[0] * shape[1]][axis]);
  const patch = range(9).map((n) => ((n % 3) - 1) * first + (Math.floor(n / 3) - 1) * second);
  const reaches = [first, second].map(
    (stride, n) => stride * Math.max(3, Math.round(TEXTURE_MM / voxelMm[axes[n]])),
  );
  const dark =
    0.25 *
    quantile(
      Float32Array.from(voxels, (voxel) => data[voxel]),
      0.5,
    );
  const brightnessAt = (centre: number): number =>
    Math.log(
      sum(
        patch.map((offset) =>
          data[centre + offset] > dark ? data[centre + offset] + 0 * fieldHz.data[centre + offset] : NaN,
        ),
      ),
    );
  const bends = Float64Array.from(voxels, (voxel) => {
    const along = reaches.map((reach) =>
      sum([1, -3, 3, -1].map((weight, n) => weight * brightnessAt(voxel + (n - 1) * reach))),
    );
    return sum(along.map(Math.abs)) / 8;
  });
  return quantile(bends, 0.9) || 0;
}

export function subjectOf(map: MapOfSubject): Subject {
  const all = voxelsOf(finiteMask(map.fieldHz));
  const voxels = Int32Array.from(range(3000), (n) => all[Math.floor(((n * 0.618034) % 1) * all.length)]);
  const positionsMm = positionsOf(map.fieldHz, voxels);
  const [lowMm, highMm] = [0.01, 0.99].map((share) =>
    vec3((axis) =>
      quantile(
        positionsMm.filter((_, n) => n % 3 === axis),
        share,
      ),
    ),
  );
  // An ellipse has 1 % of its area in the outer 7 % of each half-axis.
  const widthMm = (highMm[0] - lowMm[0]) / 0.93;
  const part = textOf(map, 'BodyPartExamined') ?? textOf(map, 'BodyPart') ?? '';
  const edges = map.fatInMap?.edges;
  const isPerson =
    map.fatFraction !== undefined ||
    (edges !== undefined && sum(edges.data) > LEAST_FAT_EDGES * all.length) ||
    (TRUNK.test(part) && widthMm > WIDTH_MM.ofTrunk) ||
    textureOf(map, voxels) > LEAST_TEXTURE;
  const centreMm = isocentreOf(map) ?? [0, 0, 0];
  return {
    isPerson,
    isNamedHead: /brain|head$/i.test(part),
    regionCentreMm:
      isPerson || widthMm > WIDTH_MM.ofNoPhantom
        ? vec3((axis) => Math.round(Math.min(highMm[axis], Math.max(lowMm[axis], centreMm[axis]))) || 0)
        : undefined,
  };
}
