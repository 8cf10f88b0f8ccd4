import { axisDirection, column, dot, invert, type Vec3, vec3 } from './affine.ts';
import { forEachLine } from './lines.ts';
import { type Grid, mapVolume, type Volume } from './volume.ts';

/** Per voxel: central where both neighbours are measured, one-sided where one is, and 0 on an axis of one voxel. */
function differencesAlong(volume: Volume, axis: number): Float64Array {
  const { data } = volume;
  const length = volume.shape[axis];
  const differences = new Float64Array(data.length);
  if (length === 1) return differences;
  forEachLine(volume, axis, (start, stride) => {
    for (let index = 0, voxel = start; index < length; index++, voxel += stride) {
      const behind = Number(index > 0 && Number.isFinite(data[voxel - stride]));
      const ahead = Number(index < length - 1 && Number.isFinite(data[voxel + stride]));
      differences[voxel] = (data[voxel + ahead * stride] - data[voxel - behind * stride]) / (behind + ahead);
    }
  });
  return differences;
}

/**
 * How fast a map grows to the right, the front and the head, per mm, on any grid. NaN where it is not measured, or has
 * no measured neighbour along some axis.
 */
export function spatialGradient(volume: Volume): [right: Volume, anterior: Volume, superior: Volume] {
  const [di, dj, dk] = [0, 1, 2].map((axis) => differencesAlong(volume, axis));
  const toIndex = invert(volume.affine);
  const along = (direction: number): Volume => {
    const [i, j, k] = column(toIndex, direction);
    return mapVolume(volume, (value, voxel) =>
      Number.isFinite(value) ? i * di[voxel] + j * dj[voxel] + k * dk[voxel] : NaN,
    );
  };
  return [along(0), along(1), along(2)];
}

/** The parts of a vector in RAS along a grid's three array axes, in the same unit. */
export function alongImageAxes(vectorRas: Vec3, { affine }: Grid): Vec3 {
  return vec3((axis) => dot(vectorRas, axisDirection(affine, axis)));
}
