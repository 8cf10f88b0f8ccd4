import { ball, diamond, forEachNeighbour } from '../image/neighbours.ts';
import { bilinear, forEachVoxelOn, isBinary, resample } from '../image/resample.ts';
import { type Grid, mapVolume, type Volume } from '../image/volume.ts';
import { range } from '../lists.ts';
import { bySlice, type SliceGroups } from './slices.ts';

/** Some voxels of the field map, each with a weight above zero. */
export interface Region {
  readonly voxels: readonly number[];
  readonly weights: readonly number[];
}

export interface GroupRegions {
  /** The share of each voxel that the group's slices cover. Predictions and figures use this. */
  readonly covered: Region;
  /** What the group is fitted on: the covered voxels and their neighbours, which pin down through-slice terms. */
  readonly fitted: Region;
}

export interface Regions {
  /** The whole mask on the field map's grid, where the field was measured. */
  readonly mask: Volume;
  /** How many voxels of the mask were left out because the field was not measured there. */
  readonly unmeasured: number;
  readonly groups: readonly GroupRegions[];
}

/** Affines are stored in single precision, which leaves weights this small on slices that only touch a voxel centre. */
const NEGLIGIBLE = 1e-4;

/**
 * Carries a mask on the target's grid over to the field map, slice group by slice group.
 *
 * @param reach how far, in field-map voxels, each group's fit reaches beyond its slices. It never leaves the mask.
 */
export function regionsOf(fieldHz: Volume, targetMask: Volume, groups: SliceGroups, reach: number): Regions {
  let unmeasured = 0;
  const mask = mapVolume(resample(targetMask, fieldHz, 'nearest'), (weight, voxel) => {
    if (Number.isFinite(fieldHz.data[voxel])) return weight;
    if (weight > 0) unmeasured++;
    return 0;
  });
  const isSoft = !isBinary(targetMask);
  const element = isSoft ? ball(reach) : diamond(reach);
  const lastGroupAt = new Int32Array(mask.data.length).fill(-1);

  const regions = coverage(fieldHz, targetMask, groups).map(({ voxels, weights }, group): GroupRegions => {
    const inside = range(voxels.length).filter((entry) => mask.data[voxels[entry]] > 0);
    const covered = {
      voxels: inside.map((entry) => voxels[entry]),
      weights: inside.map((entry) => weights[entry]),
    };
    const rim: number[] = [];
    const reachOut = (neighbour: number): void => {
      if (lastGroupAt[neighbour] === group || mask.data[neighbour] === 0) return;
      lastGroupAt[neighbour] = group;
      rim.push(neighbour);
    };
    for (const voxel of voxels) lastGroupAt[voxel] = group;
    for (const voxel of voxels) forEachNeighbour(mask, voxel, element, reachOut);

    const faintest = isSoft ? weights.reduce((least, weight) => Math.min(least, weight), 1) : 1;
    const fitWeights = [
      ...covered.weights.map((weight) => (isSoft ? Math.min(1, weight) : 1)),
      ...rim.map(() => faintest),
    ];
    return { covered, fitted: { voxels: [...covered.voxels, ...rim], weights: fitWeights } };
  });
  return { mask, unmeasured, groups: regions };
}

/** For each group, the linear resampling of the mask with all other slices set to zero. One pass serves all groups. */
function coverage(grid: Grid, targetMask: Volume, groups: SliceGroups): Region[] {
  const groupOf = bySlice(groups, range(groups.length));
  const regions = groups.map(() => ({ voxels: [] as number[], weights: [] as number[] }));
  const add = (voxel: number, group: number, weight: number): void => {
    if (weight < NEGLIGIBLE) return;
    regions[group].voxels.push(voxel);
    regions[group].weights.push(weight);
  };
  forEachVoxelOn(grid, targetMask, (voxel, x, y, z) => {
    const k = Math.floor(z);
    const below = (k + 1 - z) * bilinear(targetMask, x, y, k);
    const above = (z - k) * bilinear(targetMask, x, y, k + 1);
    if (below + above === 0) return;
    if (groupOf[k] === groupOf[k + 1]) return add(voxel, groupOf[k], below + above);
    add(voxel, groupOf[k], below);
    add(voxel, groupOf[k + 1], above);
  });
  return regions;
}
