import type { Volume, VoxelData } from './volume.ts';

export interface ConnectedRegions {
  /** The region of each voxel, counted from 1; 0 outside the mask. */
  readonly labels: Int32Array;
  /** The number of voxels under each label. Entry 0 is 0. */
  readonly sizes: readonly number[];
}

/** The parts of a mask that hang together by their faces, or with `bySlice` by their faces within a slice. */
export function connectedRegions(
  { shape: [nx, ny], data }: Volume<VoxelData>,
  bySlice = false,
): ConnectedRegions {
  const labels = new Int32Array(data.length);
  const sizes = [0];
  const queue = new Int32Array(data.length);
  let end = 0;
  const reach = (voxel: number): void => {
    if (!(data[voxel] > 0) || labels[voxel] !== 0) return;
    labels[voxel] = sizes.length;
    queue[end++] = voxel;
  };
  for (let seed = 0; seed < data.length; seed++) {
    end = 0;
    reach(seed);
    for (let next = 0; next < end; next++) {
      const voxel = queue[next];
      const inSlice = voxel % (nx * ny);
      if (inSlice % nx > 0) reach(voxel - 1);
      if (inSlice % nx < nx - 1) reach(voxel + 1);
      if (inSlice >= nx) reach(voxel - nx);
      if (inSlice < nx * (ny - 1)) reach(voxel + nx);
      if (!bySlice && voxel >= nx * ny) reach(voxel - nx * ny);
      if (!bySlice && voxel < data.length - nx * ny) reach(voxel + nx * ny);
    }
    if (end > 0) sizes.push(end);
  }
  return { labels, sizes };
}

export function largestRegion({ sizes }: ConnectedRegions): number {
  return sizes.reduce((best, size, label) => (size > sizes[best] ? label : best), 0);
}
