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
  const all = new Float64Array(values.length);
  let count = 0;
  for (let index = 0; index < values.length; index++)
    if (Number.isFinite(values[index])) all[count++] = values[index];
  if (count === 0) return NaN;
  const position = fraction * (count - 1);
  const rank = Math.floor(position);
  const below = select(all.subarray(0, count), rank);
  return position === rank
    ? below
    : below + (position - rank) * (extent(all.subarray(rank + 1, count)).min - below);
}

/** The value of a rank, by Hoare's selection. It reorders the values, leaving none that is smaller after it. */
function select(values: Float64Array, rank: number): number {
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = values[rank];
    let up = low;
    let down = high;
    while (up <= down) {
      while (values[up] < pivot) up++;
      while (values[down] > pivot) down--;
      if (up > down) break;
      const held = values[up];
      values[up++] = values[down];
      values[down--] = held;
    }
    if (down < rank) low = up;
    if (up > rank) high = down;
  }
  return values[rank];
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
