export interface FieldStatistics {
  readonly meanHz: number;
  readonly stdHz: number;
  readonly maeHz: number;
  readonly rmseHz: number;
}

/** Weighted statistics of a field. Voxels without weight or without a value do not count; with none left, all are NaN. */
export function fieldStatistics(valuesHz: ArrayLike<number>, weights: ArrayLike<number>): FieldStatistics {
  return statisticsOf(doubles(valuesHz), doubles(weights));
}

/** A loop that meets several kinds of array takes several times as long. */
const doubles = (values: ArrayLike<number>): Float64Array =>
  values instanceof Float64Array ? values : new Float64Array(values);

function statisticsOf(valuesHz: Float64Array, weights: Float64Array): FieldStatistics {
  let weight = 0;
  let total = 0;
  let absolute = 0;
  let square = 0;
  let spread = 0;
  for (let index = 0; index < valuesHz.length; index++) {
    if (!(weights[index] > 0) || Number.isNaN(valuesHz[index])) continue;
    const weighted = weights[index] * valuesHz[index];
    weight += weights[index];
    total += weighted;
    absolute += Math.abs(weighted);
    square += weighted * valuesHz[index];
  }
  const meanHz = total / weight;
  for (let index = 0; index < valuesHz.length; index++) {
    if (weights[index] > 0 && !Number.isNaN(valuesHz[index]))
      spread += weights[index] * (valuesHz[index] - meanHz) ** 2;
  }
  return {
    meanHz,
    stdHz: Math.sqrt(spread / weight),
    maeHz: absolute / weight,
    rmseHz: Math.sqrt(square / weight),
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
    if (weights[index] === 0) continue;
    const bin = Math.floor(((valuesHz[index] / limitHz + 1) / 2) * bins);
    if (!Number.isNaN(bin)) counts[Math.min(bins - 1, Math.max(0, bin))] += weights[index];
  }
  return counts;
}
