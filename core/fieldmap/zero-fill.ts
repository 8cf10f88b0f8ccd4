import { diamond, forEachNeighbour } from '../image/neighbours.ts';
import { indicesOf, type Volume } from '../image/volume.ts';

/** Among values this small, noise alone can give a zero, and a wrong one does no harm. */
const NEAR_ZERO_HZ = 5;

/**
 * Tells the zeros that stand for "not measured" from a field that passes through 0 Hz. A patch of connected zeros is
 * fill if it has a core, a voxel whose neighbours are all zero, or if the field around it does not lead down to it. A
 * map of nothing but zeros is taken at its word.
 *
 * @param quantum the gap between the values that the file can hold
 */
export function zeroFill(volume: Volume, quantum: number, hzPerUnit: number): Uint8Array {
  const { data } = volume;
  const isZero = (voxel: number): boolean => Math.abs(data[voxel]) <= 0.5001 * quantum;
  const faces = diamond(1);
  const [seen, fill] = [new Uint8Array(data.length), new Uint8Array(data.length)];
  let patch: number[] = [];
  let measuredSeen = 0;
  const take = (voxel: number): void => {
    if (!isZero(voxel)) measuredSeen++;
    else if (!seen[voxel]) {
      seen[voxel] = 1;
      patch.push(voxel);
    }
  };
  const floor = Math.max(NEAR_ZERO_HZ / hzPerUnit, 2 * quantum);
  for (let first = 0; first < data.length; first++) {
    if (seen[first] || !isZero(first)) continue;
    patch = [];
    take(first);
    let hasCore = false;
    for (const voxel of patch) {
      const before = measuredSeen;
      forEachNeighbour(volume, voxel, faces, take);
      hasCore ||= measuredSeen === before;
    }
    if (hasCore || isPit(volume, patch, isZero, floor)) for (const voxel of patch) fill[voxel] = 1;
  }
  return fill.includes(0) ? fill : fill.fill(0);
}

/** Whether, from most sides, the step down to the patch is over twice the step before it, and over a floor. */
function isPit(
  volume: Volume,
  patch: readonly number[],
  isZero: (voxel: number) => boolean,
  floor: number,
): boolean {
  const { data, shape } = volume;
  const strides = [1, shape[0], shape[0] * shape[1]];
  let votes = 0;
  for (const voxel of patch) {
    const indices = indicesOf(volume, voxel);
    for (const [axis, stride] of strides.entries()) {
      for (const way of [-1, 1]) {
        const [near, far, farIndex] = [
          voxel + way * stride,
          voxel + 2 * way * stride,
          indices[axis] + 2 * way,
        ];
        if (farIndex < 0 || farIndex >= shape[axis] || isZero(near)) continue;
        // At the rim of a mask there may be only one measured voxel on a side.
        if (isZero(far) || !Number.isFinite(data[near] + data[far])) continue;
        votes += Math.abs(data[near]) > Math.max(floor, 2 * Math.abs(data[far] - data[near])) ? 1 : -1;
      }
    }
  }
  return votes > 0;
}
