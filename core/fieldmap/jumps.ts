/** Wraps that are left in a map, as sheets across which it jumps. */
import { cube, neighbourFinder } from '../image/neighbours.ts';
import { extent } from '../image/statistics.ts';
import { indicesOf, type Volume, type VoxelData, voxelsOf } from '../image/volume.ts';
import { sum } from '../lists.ts';

export interface Jumps {
  /** The size of each, between two voxels of the mask. */
  readonly sizesHz: Float64Array;
  /** They lead from one end of the map's range to the other, so it was never unwrapped. */
  readonly spanRange: boolean;
  /** Their number, as a share of the voxels in a cross-section of the mask. */
  readonly share: number;
}

/** Where the wrap is not known. It is 100 Hz at the longest echo spacing in use. */
const LEAST_JUMP_HZ = 80;
/** On both sides of a jump the field goes on, by steps of under this share of it. Beside air it does not. */
const CALM = 0.25;
/** Jumps within this share of each other are of one size. */
const ALIKE = 0.1;

/** The most jumps of one size. Wraps all have the same, which the steps beside fat and air do not. */
function ofOneSize(sizesHz: Float64Array): Float64Array {
  const sorted = sizesHz.toSorted();
  let most = sorted.subarray(0, 0);
  for (let low = 0, high = 0; high < sorted.length; high++) {
    while (sorted[high] > (1 + ALIKE) * sorted[low]) low++;
    if (high - low >= most.length) most = sorted.subarray(low, high + 1);
  }
  return most;
}

/**
 * @param isLeftOut tells a voxel that the mask lacks only because it is unreliable, as one side of a jump is
 * @param wrapHz 1/ΔTE, if it is known
 */
export function findJumps(
  fieldHz: Volume,
  mask: Volume<VoxelData>,
  isLeftOut: (voxel: number) => boolean,
  wrapHz?: number,
): Jumps {
  const { shape, data } = fieldHz;
  const strides = [1, shape[0], shape[0] * shape[1]];
  // A map that was never unwrapped runs from −½ to +½ of its wrap, whatever its echo times say.
  const { min, max } = extent(data);
  const isSymmetric = Math.abs(min + max) < 0.05 * (max - min) && max - min > LEAST_JUMP_HZ / 2;
  const acrossRangeHz = isSymmetric ? 0.8 * (max - min) : Infinity;
  const leastHz = Math.min(wrapHz === undefined ? LEAST_JUMP_HZ : 0.6 * wrapHz, acrossRangeHz);
  /** Up to the next voxel along an axis, beyond the field's own slope; 0 if there is none. */
  const jumpAt = (voxel: number, axis: number): number => {
    const stride = strides[axis];
    const step = data[voxel + stride] - data[voxel];
    if (!(Math.abs(step) > leastHz / 2)) return 0;
    if (![voxel, voxel + stride].every((end) => mask.data[end] > 0 || isLeftOut(end))) return 0;
    const index = indicesOf(fieldHz, voxel)[axis];
    if (index + 1 >= shape[axis]) return 0;
    // The steps before and after it, but for one that jumps back, as beyond a single slice that is a wrap off.
    const sides = [-1, 1]
      .filter((side) => index + side >= 0 && index + side + 1 < shape[axis])
      .map((side) => data[voxel + (side + 1) * stride] - data[voxel + side * stride])
      .filter((beside) => !(Math.abs(beside + step) < CALM * Math.abs(step)));
    const jump = step - sum(sides) / sides.length;
    const isCalm = sides.every((beside) => Math.abs(beside) < CALM * Math.abs(jump));
    return isCalm && Math.abs(jump) > leastHz ? jump : 0;
  };

  const voxels = voxelsOf(mask);
  const found = new Map<number, number[]>();
  const lookAt = (voxel: number, axis: number): void => {
    const jump = jumpAt(voxel, axis);
    if (jump !== 0) found.set(voxel, (found.get(voxel) ?? [0, 0, 0]).with(axis, jump));
  };
  for (const voxel of voxels)
    for (let axis = 0; axis < 3; axis++) {
      lookAt(voxel, axis);
      if (mask.data[voxel - strides[axis]] === 0) lookAt(voxel - strides[axis], axis);
    }
  // Noise makes a lone one now and then. A wrap has its like beside it.
  const stepsAround = neighbourFinder(fieldHz, cube(1));
  const inSheets = [...found].flatMap(([voxel, jumps]) =>
    jumps
      .filter((jump, axis) =>
        stepsAround(voxel).some(
          (step) =>
            step !== 0 && Math.abs((found.get(voxel + step)?.[axis] ?? 0) - jump) < ALIKE * Math.abs(jump),
        ),
      )
      .map(Math.abs),
  );
  const sizesHz = ofOneSize(Float64Array.from(inSheets));
  const dimensions = Math.max(2, shape.filter((length) => length > 3).length);
  return {
    sizesHz,
    spanRange: sizesHz[0] > acrossRangeHz,
    share: sizesHz.length / voxels.length ** (1 - 1 / dimensions),
  };
}
