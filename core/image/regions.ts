import type { Volume, VoxelData } from './volume.ts';

export interface ConnectedRegions {
  /** The region of each voxel, counted from 1 in the order of their first voxels; 0 outside the mask. */
  readonly labels: Int32Array;
  /** The number of voxels under each label. Entry 0 is 0. */
  readonly sizes: readonly number[];
}

/** The parts of a mask that hang together by their faces, or with `bySlice` by their faces within a slice. */
export function connectedRegions(
  { shape: [nx, ny], data }: Volume<VoxelData>,
  bySlice = false,
): ConnectedRegions {
  // Each run along the first axis gets a label. Runs that touch are joined under the lowest.
  const labels = new Int32Array(data.length);
  const parents = [0];
  const rootOf = (run: number): number => {
    while (parents[run] !== run) run = parents[run] = parents[parents[run]];
    return run;
  };
  const joinRows = (start: number, earlier: number): void => {
    for (let i = 0, wasJoined = false; i < nx; i++) {
      const touches = labels[start + i] > 0 && labels[earlier + i] > 0;
      if (touches && !wasJoined) {
        const [a, b] = [rootOf(labels[start + i]), rootOf(labels[earlier + i])];
        parents[Math.max(a, b)] = Math.min(a, b);
      }
      wasJoined = touches;
    }
  };
  for (let start = 0, row = 0; start < data.length; start += nx, row++) {
    for (let voxel = start, run = 0; voxel < start + nx; voxel++)
      labels[voxel] = run = data[voxel] > 0 ? run || parents.push(parents.length) - 1 : 0;
    if (row % ny > 0) joinRows(start, start - nx);
    if (!bySlice && row >= ny) joinRows(start, start - nx * ny);
  }

  const [sizes, regionOf] = [[0], new Int32Array(parents.length)];
  for (let run = 1; run < parents.length; run++)
    regionOf[run] = parents[run] === run ? sizes.push(0) - 1 : regionOf[parents[run]];
  for (let voxel = 0; voxel < labels.length; voxel++)
    if (labels[voxel] > 0) sizes[(labels[voxel] = regionOf[labels[voxel]])]++;
  return { labels, sizes };
}

export function largestRegion({ sizes }: ConnectedRegions): number {
  return sizes.reduce((best, size, label) => (size > sizes[best] ? label : best), 0);
}
