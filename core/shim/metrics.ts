export interface FieldStatistics {
  readonly meanHz: number;
  readonly stdHz: number;
  readonly maeHz: number;
  readonly rmseHz: number;
}

/** Weighted statistics of a field. Voxels without weight or without a value do not count; with none left, all are NaN. */
export function fieldStatistics(valuesHz: ArrayLike<number>, weights: ArrayLike<number>): FieldStatistics {
  const mean = (of: (value: number) => number): number => {
    let total = 0;
    let weight = 0;
    for (let index = 0; index < valuesHz.length; index++) {
      if (!(weights[index] > 0) || Number.isNaN(valuesHz[index])) continue;
      total += weights[index] * of(valuesHz[index]);
      weight += weights[index];
    }
    return total / weight;
  };
  const meanHz = mean((value) => value);
  return {
    meanHz,
    stdHz: Math.sqrt(mean((value) => (value - meanHz) ** 2)),
    maeHz: mean(Math.abs),
    rmseHz: Math.sqrt(mean((value) => value * value)),
  };
}

/** The weight in each of `bins` equal steps from −limit to +limit. Values beyond count in the end bins. */
export function histogram(
  valuesHz: ArrayLike<number>,
  weights: ArrayLike<number>,
  limitHz: number,
  bins: number,
): number[] {
  const counts = new Array<number>(bins).fill(0);
  for (let index = 0; index < valuesHz.length; index++) {
    const bin = Math.floor(((valuesHz[index] / limitHz + 1) / 2) * bins);
    if (!Number.isNaN(bin)) counts[Math.min(bins - 1, Math.max(0, bin))] += weights[index];
  }
  return counts;
}
