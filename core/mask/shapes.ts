import { distance, dot, invert, minus, transform, type Vec3, vec3, voxelSizeMm } from '../image/affine.ts';
import { quantile } from '../image/statistics.ts';
import { type BinaryMask, type Grid, maskWhere, onGrid, type Volume, voxelCount } from '../image/volume.ts';

export function emptyMask(grid: Grid): BinaryMask {
  return onGrid(grid, new Uint8Array(voxelCount(grid)));
}

/** Visits the voxels whose centres pass a test, within `reachMm` of a point and in its slice across an axis, if any. */
function visitAround(
  { shape, affine }: Grid,
  { centreMm, reachMm, acrossAxis }: { centreMm: Vec3; reachMm: number; acrossAxis?: number },
  isInside: (positionMm: Vec3) => boolean,
  visit: (voxel: number) => void,
): void {
  const toIndex = invert(affine);
  const exact = transform(toIndex, centreMm);
  const centre = vec3((axis) => (axis === acrossAxis ? Math.round(exact[axis]) : exact[axis]));
  const reach = vec3((axis) =>
    axis === acrossAxis ? 0 : reachMm * Math.hypot(...toIndex[axis].slice(0, 3)),
  );
  const low = vec3((axis) => Math.max(0, Math.floor(centre[axis] - reach[axis])));
  const high = vec3((axis) => Math.min(shape[axis] - 1, Math.ceil(centre[axis] + reach[axis])));
  for (let k = low[2]; k <= high[2]; k++) {
    for (let j = low[1]; j <= high[1]; j++) {
      for (let i = low[0]; i <= high[0]; i++)
        if (isInside(transform(affine, [i, j, k]))) visit(i + shape[0] * (j + shape[1] * k));
    }
  }
}

function maskAround(
  grid: Grid,
  centreMm: Vec3,
  reachMm: number,
  isInside: (positionMm: Vec3) => boolean,
): BinaryMask {
  const mask = emptyMask(grid);
  visitAround(grid, { centreMm, reachMm }, isInside, (voxel) => (mask.data[voxel] = 1));
  return mask;
}

export function sphereMask(grid: Grid, centreMm: Vec3, radiusMm: number): BinaryMask {
  return maskAround(grid, centreMm, radiusMm, (positionMm) => distance(positionMm, centreMm) <= radiusMm);
}

/** A box with its edges along some unit vectors; by default right-left, anterior-posterior and superior-inferior. */
export function boxMask(
  grid: Grid,
  centreMm: Vec3,
  sizeMm: Vec3,
  axes: readonly Vec3[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
): BinaryMask {
  return maskAround(grid, centreMm, Math.hypot(...sizeMm) / 2, (positionMm) =>
    axes.every((axis, n) => Math.abs(dot(minus(positionMm, centreMm), axis)) <= sizeMm[n] / 2),
  );
}

export interface Stroke {
  readonly pointsMm: readonly Vec3[];
  readonly radiusMm: number;
  /** The array axis across the slice that was painted on. Without one, the brush is a ball. */
  readonly acrossAxis?: number;
}

/** Visits the voxels that a round brush passes over, some more than once. */
export function visitStroke(
  grid: Grid,
  { pointsMm, radiusMm, acrossAxis }: Stroke,
  visit: (voxel: number) => void,
): void {
  // The smallest brush still takes the voxel under it.
  const inPlaneMm = voxelSizeMm(grid.affine).filter((_, axis) => axis !== acrossAxis);
  const brushMm = Math.max(radiusMm, Math.hypot(...inPlaneMm) / 2);
  pointsMm.forEach((endMm, index) => {
    const startMm = pointsMm[Math.max(0, index - 1)];
    const along = minus(endMm, startMm);
    const [alongX, alongY, alongZ, lengthSquared] = [...along, dot(along, along)];
    const isUnderBrush = (positionMm: Vec3): boolean => {
      const x = positionMm[0] - startMm[0];
      const y = positionMm[1] - startMm[1];
      const z = positionMm[2] - startMm[2];
      const share = Math.min(1, Math.max(0, (x * alongX + y * alongY + z * alongZ) / lengthSquared || 0));
      const awayX = positionMm[0] - (startMm[0] + share * alongX);
      const awayY = positionMm[1] - (startMm[1] + share * alongY);
      const awayZ = positionMm[2] - (startMm[2] + share * alongZ);
      return Math.hypot(awayX, awayY, awayZ) <= brushMm;
    };
    visitAround(
      grid,
      { centreMm: endMm, reachMm: brushMm + Math.hypot(...along), acrossAxis },
      isUnderBrush,
      visit,
    );
  });
}

export function strokeMask(grid: Grid, stroke: Stroke): BinaryMask {
  const mask = emptyMask(grid);
  visitStroke(grid, stroke, (voxel) => (mask.data[voxel] = 1));
  return mask;
}

/** A fraction of bright tissue, taken as the 99th percentile so that a hot spot cannot set the scale. */
export function tissueThreshold(magnitude: Volume, fraction: number): number {
  return fraction * quantile(magnitude.data, 0.99);
}

/** Voxels above a fraction of the image's 99th percentile. */
export function tissueMask(magnitude: Volume, fraction: number): BinaryMask {
  const floor = tissueThreshold(magnitude, fraction);
  return maskWhere(magnitude, (value) => value > floor);
}
