import { column } from '../image/affine.ts';
import { ball, diamond, neighbourFinder } from '../image/neighbours.ts';
import {
  bilinear,
  forEachRowOn,
  indexTransform,
  isBinary,
  resample,
  type RowVisit,
  supportOf,
} from '../image/resample.ts';
import { type Grid, type Volume, voxelsOf } from '../image/volume.ts';
import { range } from '../lists.ts';
import { bySlice, type SliceGroups } from './slices.ts';

/** Some voxels of the field map, each with a weight above zero. */
export interface Region {
  readonly voxels: Int32Array;
  readonly weights: Float64Array;
}

export interface GroupRegions {
  /** The share of each voxel that the group's slices cover. Predictions and figures use this. */
  readonly covered: Region;
  /** What the group is fitted on: the covered voxels and then their neighbours, which pin down through-slice terms. */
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
  const mask = resample(targetMask, fieldHz, 'nearest');
  let unmeasured = 0;
  for (let voxel = 0; voxel < mask.data.length; voxel++) {
    if (mask.data[voxel] === 0 || Number.isFinite(fieldHz.data[voxel])) continue;
    mask.data[voxel] = 0;
    unmeasured++;
  }
  const isSoft = !isBinary(targetMask);
  const neighboursOf = neighbourFinder(mask, isSoft ? ball(reach) : diamond(reach));
  const coverages = coverage(fieldHz, targetMask, groups);
  // 0 outside the mask; inside, the mark of the last group to take the voxel, or 1.
  const takenBy = new Int32Array(mask.data.length);
  const voxels = voxelsOf(mask);
  for (let entry = 0; entry < voxels.length; entry++) takenBy[voxels[entry]] = 1;
  const weights = new Float64Array(voxels.length);

  const regionsOfGroup = (touched: Coverage, mark: number): GroupRegions => {
    let count = 0;
    let faintest = 1;
    for (let entry = 0; entry < touched.voxels.length; entry++) {
      const voxel = touched.voxels[entry];
      faintest = Math.min(faintest, touched.weights[entry]);
      if (takenBy[voxel] === 0) continue;
      takenBy[voxel] = mark;
      voxels[count] = voxel;
      weights[count++] = touched.weights[entry];
    }
    const covered = { voxels: voxels.slice(0, count), weights: weights.slice(0, count) };
    for (let entry = 0; entry < touched.voxels.length; entry++) {
      const steps = neighboursOf(touched.voxels[entry]);
      for (let n = 0; n < steps.length; n++) {
        const neighbour = touched.voxels[entry] + steps[n];
        if (takenBy[neighbour] === 0 || takenBy[neighbour] === mark) continue;
        takenBy[neighbour] = mark;
        voxels[count++] = neighbour;
      }
    }
    const fitWeights = new Float64Array(count).fill(isSoft ? faintest : 1);
    if (isSoft) fitWeights.set(covered.weights.map((weight) => Math.min(1, weight)));
    return { covered, fitted: { voxels: voxels.slice(0, count), weights: fitWeights } };
  };
  return { mask, unmeasured, groups: coverages.map((touched, group) => regionsOfGroup(touched, group + 2)) };
}

interface Coverage {
  readonly voxels: number[];
  readonly weights: number[];
}

/** For each group, the linear resampling of the mask with all other slices set to zero. One pass serves all groups. */
function coverage(grid: Grid, targetMask: Volume, groups: SliceGroups): Coverage[] {
  const groupOf = bySlice(groups, range(groups.length));
  const regions = groups.map((): Coverage => ({ voxels: [], weights: [] }));
  const add = (voxel: number, slice: number, weight: number): void => {
    if (weight < NEGLIGIBLE) return;
    regions[groupOf[slice]].voxels.push(voxel);
    regions[groupOf[slice]].weights.push(weight);
  };
  const toTarget = indexTransform(grid, targetMask);
  const [dx, dy, dz] = column(toTarget, 0);
  const visit: RowVisit = (start, first, end, x, y, z) => {
    for (let i = first; i < end; i++) {
      const k = Math.floor(z + dz * i);
      const share = z + dz * i - k;
      const below = (1 - share) * bilinear(targetMask, x + dx * i, y + dy * i, k);
      const above = share * bilinear(targetMask, x + dx * i, y + dy * i, k + 1);
      if (below > 0 && above > 0 && groupOf[k] === groupOf[k + 1]) add(start + i, k, below + above);
      else {
        add(start + i, k, below);
        add(start + i, k + 1, above);
      }
    }
  };
  forEachRowOn(grid, toTarget, visit, supportOf(targetMask));
  return regions;
}
