import { Matrix, solve } from 'ml-matrix';
import { vec3, voxelSizeMm } from '../../image/affine.ts';
import { nearestInside } from '../../image/distance.ts';
import { gaussianFilter } from '../../image/filter.ts';
import {
  type BinaryMask,
  indicesOf,
  mapVolume,
  maskWhere,
  sampleOnIndices,
  type Volume,
  voxelsOf,
} from '../../image/volume.ts';
import { range } from '../../lists.ts';
import { gram } from '../../solve/gram.ts';

/** Beyond the region, the trend is followed up to this factor. */
const FURTHEST = 1.5;

/** 0 up to one value, 1 from another on, and linear between them. */
export const ramp = (value: number, from: number, to: number): number =>
  Math.min(1, Math.max(0, (value - from) / (to - from)));

/** The exponential of the quadratic that fits the image's logarithm best within a region. */
function trendOf(image: Volume, region: BinaryMask): Volume {
  const [nx, ny, nz] = image.shape;
  const termsAt = (i: number, j: number, k: number): number[] => {
    const [x, y, z] = [i / nx - 0.5, j / ny - 0.5, k / nz - 0.5];
    return [1, x, y, z, x * x, y * y, z * z, x * y, x * z, y * z];
  };
  // Ten terms need no more than a sample.
  const voxels = voxelsOf(region);
  const rows = range(Math.min(voxels.length, 3000))
    .map((n, _, all) => voxels[Math.floor((n * voxels.length) / all.length)])
    .map((voxel) => [...termsAt(...indicesOf(image, voxel)), Math.log(image.data[voxel])]);
  const moments = gram(
    range(11).map((term) => Float64Array.from(rows, (row) => row[term])),
    new Float64Array(rows.length).fill(1),
  );
  // A thin slab says nothing of the terms across it, and the ridge then leaves them at 0.
  const normal = new Matrix(moments.slice(0, 10).map((row) => row.slice(0, 10))).add(
    Matrix.eye(10, 10, 1e-6 * (rows.length + 1)),
  );
  const f = solve(normal, Matrix.columnVector([...moments[10].slice(0, 10)])).to1DArray();
  return sampleOnIndices(image, (i, j, k) => {
    const x = i / nx - 0.5;
    const y = j / ny - 0.5;
    const z = k / nz - 0.5;
    return Math.exp(
      f[0] +
        x * (f[1] + f[4] * x + f[7] * y + f[8] * z) +
        y * (f[2] + f[5] * y + f[9] * z) +
        z * (f[3] + f[6] * z),
    );
  });
}

/** The Gaussian-weighted mean about a voxel, of values within a region alone. */
export function localMean(
  region: BinaryMask,
  valueAt: (voxel: number) => number,
  sigmaMm: number,
): (voxel: number) => number {
  const sigmas = vec3((axis) => sigmaMm / voxelSizeMm(region.affine)[axis]);
  const [total, weight] = [valueAt, () => 1].map(
    (at) =>
      gaussianFilter(
        mapVolume(region, (inside, voxel) => (inside ? at(voxel) : 0)),
        sigmas,
      ).data,
  );
  return (voxel) => total[voxel] / weight[voxel];
}

/**
 * How bright brain tissue is at each place, from a region that is mostly brain: a smooth trend, which carries a receive
 * array's shading on to the skull, times a local mean. Ventricles, air and fat are left out of both.
 */
export function tissueLevel(image: Volume, region: BinaryMask, sigmaMm: number): Volume {
  const roughAt = localMean(region, (voxel) => image.data[voxel], sigmaMm);
  const tissue = maskWhere(region, (inside, voxel) => {
    const relative = image.data[voxel] / roughAt(voxel);
    return inside > 0 && image.data[voxel] > 0 && relative > 0.7 && relative < 1.6;
  });

  const trend = trendOf(image, tissue).data;
  const meanAt = localMean(tissue, (voxel) => image.data[voxel] / trend[voxel], sigmaMm);
  const { voxels } = nearestInside(tissue, voxelSizeMm(image.affine));
  return mapVolume(image, (_, voxel) => {
    const nearest = voxels[voxel];
    const followed = Math.min(FURTHEST * trend[nearest], Math.max(trend[nearest] / FURTHEST, trend[voxel]));
    return followed * meanAt(nearest);
  });
}
