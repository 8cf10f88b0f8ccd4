import { globSync } from 'node:fs';
import { positionMm, voxelsOf } from '../../core/image/volume.ts';
import { readNifti } from '../../core/io/scans.ts';
import { sum } from '../../core/lists.ts';
import { shared } from './needs.ts';

export const sharedFile = (pattern) => globSync(shared('data', pattern))[0];
export const sharedVolume = (pattern) => readNifti(sharedFile(pattern)).volumes[0];

export function dice(a, b) {
  return (2 * sum(a.data.filter((_, voxel) => b.data[voxel]))) / (sum(a.data) + sum(b.data));
}

export const pointsIn = (mask) => Array.from(voxelsOf(mask), (voxel) => positionMm(mask, voxel));

export const meanOf = (points) => [0, 1, 2].map((axis) => sum(points.map((p) => p[axis])) / points.length);
