import { mapVolume, type Volume } from './volume.ts';

/** The smallest and largest finite values; (∞, −∞) if there are none. */
export function extent(values: ArrayLike<number>): { min: number; max: number } {
  let min = Infinity;
  let max = -Infinity;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (value < min && value > -Infinity) min = value;
    if (value > max && value < Infinity) max = value;
  }
  return { min, max };
}

export function seriesExtent(volumes: readonly Volume[]): { min: number; max: number } {
  return extent(volumes.flatMap(({ data }) => Object.values(extent(data))));
}

/** The quantile of the finite values, interpolated linearly between neighbours; NaN if there are none. */
export function quantile(values: Float32Array | Float64Array, fraction: number): number {
  const sorted = values.filter(Number.isFinite).sort();
  const position = fraction * (sorted.length - 1);
  const below = Math.floor(position);
  return sorted[below] + (position - below) * (sorted[Math.ceil(position)] - sorted[below]);
}

/** The mean at each voxel; NaN where any volume holds NaN. */
export function meanVolume(volumes: readonly Volume[]): Volume {
  if (volumes.length === 1) return volumes[0];
  return mapVolume(volumes[0], (_, voxel) => {
    let total = 0;
    for (const { data } of volumes) total += data[voxel];
    return total / volumes.length;
  });
}
