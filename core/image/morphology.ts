import type { Vec3 } from './affine.ts';

type Values = Float32Array | Float64Array | Uint8Array;

/**
 * Grey-level dilation or erosion: the largest or smallest value at the offsets about each voxel. The offsets must
 * cover an unbroken run along the first axis in each of their rows, with every shorter run inside every longer one.
 *
 * @param outside what lies beyond the grid; by default, nothing that counts
 */
export function extremeOver(
  data: Values,
  [nx, ny, nz]: Vec3,
  offsets: readonly Vec3[],
  pick: 'max' | 'min',
  outside?: number,
): Float64Array {
  const sign = pick === 'max' ? 1 : -1;
  const beyond = outside === undefined ? -Infinity : sign * outside;
  const rows = new Map<string, { j: number; k: number; from: number; to: number }>();
  for (const [i, j, k] of offsets) {
    const row = rows.get(`${j} ${k}`);
    rows.set(`${j} ${k}`, { j, k, from: Math.min(i, row?.from ?? i), to: Math.max(i, row?.to ?? i) });
  }
  const result = new Float64Array(data.length).fill(-Infinity);
  // The extreme along a run is built up once for each length, from that of the next shorter run, and serves every row of it.
  const alongRun = new Float64Array(data.length).fill(-Infinity);
  const taken = new Set<number>();
  for (const { j, k, from, to } of [...rows.values()].sort((a, b) => a.to - a.from - (b.to - b.from))) {
    for (let step = from; step <= to; step++) {
      if (taken.has(step)) continue;
      taken.add(step);
      for (let start = 0; start < data.length; start += nx) {
        for (let i = 0; i < nx; i++) {
          const value = i + step >= 0 && i + step < nx ? sign * data[start + i + step] : beyond;
          if (value > alongRun[start + i]) alongRun[start + i] = value;
        }
      }
    }
    for (let row = 0; row < ny * nz; row++) {
      const [y, z] = [(row % ny) + j, Math.floor(row / ny) + k];
      const source = y >= 0 && y < ny && z >= 0 && z < nz ? nx * (y + ny * z) : -1;
      for (let i = 0, voxel = nx * row; i < nx; i++, voxel++) {
        const value = source < 0 ? beyond : alongRun[source + i];
        if (value > result[voxel]) result[voxel] = value;
      }
    }
  }
  // Only NaN on all sides leaves nothing.
  return result.map((value) => (value === -Infinity ? NaN : sign * value + 0));
}
