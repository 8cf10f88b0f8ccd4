import { column, type Vec3 } from '../image/affine.ts';
import { ball, cross, cube, diamond, neighbourFinder } from '../image/neighbours.ts';
import {
  bilinear,
  forEachRowOn,
  indexTransform,
  isBinary,
  resample,
  type RowVisit,
  supportOf,
} from '../image/resample.ts';
import { type Grid, sameGrid, type Volume, voxelsOf } from '../image/volume.ts';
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
  /** Those of the mask, in storage order. */
  readonly voxels: Int32Array;
  /** How many voxels of the mask were left out because the field was not measured there. */
  readonly unmeasured: number;
  readonly groups: readonly GroupRegions[];
}

/** By Shimming Toolbox's names, whose `sphere` is a diamond for a binary mask. */
const SHAPES = {
  sphere: (reach: number, isSoft: boolean): Vec3[] => (isSoft ? ball(reach) : diamond(reach)),
  cross,
  cube,
  None: (): Vec3[] => [],
};
export type DilationShape = keyof typeof SHAPES;

/** Affines are stored in single precision, which leaves weights this small on slices that only touch a voxel centre. */
const NEGLIGIBLE = 1e-4;

/**
 * Carries a mask on the target's grid over to the field map, slice group by slice group.
 *
 * @param reach how far, in field-map voxels, each group's fit reaches beyond its slices. It never leaves the mask.
 */
export function regionsOf(
  fieldHz: Volume,
  targetMask: Volume,
  groups: SliceGroups,
  reach: number,
  shape: DilationShape = 'sphere',
): Regions {
  const mask = resample(targetMask, fieldHz, 'nearest');
  const drawn = voxelsOf(mask);
  // 0 outside the mask; inside, the mark of the last group to take the voxel, or 1.
  const takenBy = new Int32Array(mask.data.length);
  let measured = 0;
  for (let entry = 0; entry < drawn.length; entry++) {
    const voxel = drawn[entry];
    if (Number.isFinite(fieldHz.data[voxel])) takenBy[(drawn[measured++] = voxel)] = 1;
    else mask.data[voxel] = 0;
  }
  const isSoft = !isBinary(targetMask);
  const neighboursOf = neighbourFinder(mask, SHAPES[shape](reach, isSoft));
  const [voxels, weights] = [new Int32Array(measured), new Float64Array(measured)];

  const regionsOfGroup = (touched: Coverage, mark: number): GroupRegions => {
    let count = 0;
    let faintest = 1;
    for (let entry = 0; entry < touched.count; entry++) {
      const voxel = touched.voxels[entry];
      faintest = Math.min(faintest, touched.weights[entry]);
      if (takenBy[voxel] === 0) continue;
      takenBy[voxel] = mark;
      voxels[count] = voxel;
      weights[count++] = touched.weights[entry];
    }
    const covered = { voxels: voxels.slice(0, count), weights: weights.slice(0, count) };
    for (let entry = 0; entry < touched.count && count < voxels.length; entry++) {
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
  return {
    mask,
    voxels: drawn.subarray(0, measured),
    unmeasured: drawn.length - measured,
    groups: coverage(fieldHz, targetMask, groups).map((touched, group) => regionsOfGroup(touched, group + 2)),
  };
}

/** A region that grows as voxels are found. */
class Coverage {
  voxels = new Int32Array(1024);
  weights = new Float64Array(1024);
  count = 0;

  add(voxel: number, weight: number): void {
    if (this.count === this.voxels.length) {
      const { voxels, weights } = this;
      (this.voxels = new Int32Array(3 * this.count)).set(voxels);
      (this.weights = new Float64Array(3 * this.count)).set(weights);
    }
    this.voxels[this.count] = voxel;
    this.weights[this.count++] = weight;
  }
}

/** For each group, the linear resampling of the mask with all other slices set to zero. One pass serves all groups. */
function coverage(grid: Grid, targetMask: Volume, groups: SliceGroups): Coverage[] {
  const groupOf = bySlice(groups, range(groups.length));
  const regions = groups.map(() => new Coverage());
  const add = (voxel: number, slice: number, weight: number): void => {
    if (weight >= NEGLIGIBLE) regions[groupOf[slice]].add(voxel, weight);
  };
  if (sameGrid(grid, targetMask)) {
    const [{ data }, perSlice] = [targetMask, grid.shape[0] * grid.shape[1]];
    groupOf.forEach((group, slice) => {
      const region = regions[group];
      for (let voxel = slice * perSlice, end = voxel + perSlice; voxel < end; voxel++)
        if (data[voxel] >= NEGLIGIBLE) region.add(voxel, data[voxel]);
    });
    return regions;
  }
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
