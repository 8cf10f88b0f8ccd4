import type { Vec3 } from './affine.ts';
import { forEachLine } from './lines.ts';
import type { Volume, VoxelData } from './volume.ts';

export interface Nearest {
  /** For each voxel, the nearest one of the mask; −1 if there is none. */
  readonly voxels: Int32Array;
  readonly squaredDistances: Float64Array;
}

/**
 * The exact Euclidean distance transform, axis by axis, as the lower envelope of parabolas (Felzenszwalb and
 * Huttenlocher, 2012).
 */
export function nearestInside(mask: Volume<VoxelData>, steps: Vec3 = [1, 1, 1]): Nearest {
  const voxels = new Int32Array(mask.data.length).map((_, voxel) => (mask.data[voxel] > 0 ? voxel : -1));
  const squaredDistances = new Float64Array(voxels.length).map((_, voxel) =>
    voxels[voxel] < 0 ? Infinity : 0,
  );
  mask.shape.forEach((length, axis) => {
    const curvature = steps[axis] ** 2;
    // The envelope's parabolas: where each is centred, how high it stands there, where it takes over, and its voxel.
    const [centres, heights, starts, sources] = [0, 1, 2, 3].map(() => new Float64Array(length));
    forEachLine(mask, axis, (start, stride) => {
      let count = 0;
      for (let at = 0; at < length; at++) {
        const height = squaredDistances[start + at * stride];
        if (height === Infinity) continue;
        let from = -Infinity;
        for (; count > 0; count--) {
          const centre = centres[count - 1];
          from = (at + centre + (height - heights[count - 1]) / (curvature * (at - centre))) / 2;
          if (from > starts[count - 1]) break;
        }
        centres[count] = at;
        heights[count] = height;
        starts[count] = from;
        sources[count++] = voxels[start + at * stride];
      }
      for (let at = 0, n = 0; count > 0 && at < length; at++) {
        while (n + 1 < count && starts[n + 1] < at) n++;
        squaredDistances[start + at * stride] = heights[n] + curvature * (at - centres[n]) ** 2;
        voxels[start + at * stride] = sources[n];
      }
    });
  });
  return { voxels, squaredDistances };
}
