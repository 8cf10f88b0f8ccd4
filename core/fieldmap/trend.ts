/** The smooth part of a map: a polynomial of low order, fitted to a sample of its voxels. */
import { inverse, Matrix } from 'ml-matrix';
import type { Vec3 } from '../image/affine.ts';
import { quantile } from '../image/statistics.ts';
import { positionMm, type Volume } from '../image/volume.ts';
import { addScaled, dot, vector } from '../solve/vectors.ts';

export interface Sample {
  readonly atMm: Vec3;
  readonly value: number;
  /** Each group has a constant of its own. */
  readonly group: number;
}

export interface Trend {
  /** Without any constant. */
  at(atMm: Vec3): number;
  /** Of each sample, from the trend and its group's constant. */
  readonly residuals: Float64Array;
  /** The variance of the trend's rise between the means of two sets of points, were it fitted to one sample of variance 1. */
  varianceFrom(fromMm: readonly Vec3[]): (toMm: readonly Vec3[]) => number;
}

/** Keeps a term at 0 that the samples cannot tell, as across a single slice. */
const RIDGE = 1e-7;
const UNIT_MM = 100;

/** At most about `count` of them, spread by the golden ratio so that no row or column of the grid is favoured. */
export function thinned(voxels: ArrayLike<number>, count: number): number[] {
  if (voxels.length <= count) return Array.from(voxels);
  const stride = voxels.length / count;
  return Array.from({ length: count }, (_, n) => voxels[Math.floor(stride * (n + ((n * 0.618034) % 1)))]);
}

export function samplesOf(map: Volume, voxels: readonly number[], labels?: Int32Array): Sample[] {
  return voxels.map((voxel) => ({
    atMm: positionMm(map, voxel),
    value: map.data[voxel],
    group: labels?.[voxel] ?? 0,
  }));
}

export const meanOf = <Item>(items: readonly Item[], valueOf: (item: Item) => number): number =>
  items.reduce((total, item) => total + valueOf(item), 0) / items.length;

/** By least squares. */
export function fitTrend(samples: readonly Sample[], order: 1 | 2, weights?: Float64Array): Trend {
  const [x0, y0, z0] = [0, 1, 2].map((axis) => meanOf(samples, ({ atMm }) => atMm[axis]));
  const termsAt = (atMm: Vec3): number[] => {
    const [x, y, z] = [(atMm[0] - x0) / UNIT_MM, (atMm[1] - y0) / UNIT_MM, (atMm[2] - z0) / UNIT_MM];
    return order === 1 ? [x, y, z] : [x, y, z, x * x, y * y, z * z, x * y, y * z, z * x];
  };
  const count = order === 1 ? 3 : 9;
  // The terms and then the value, each less its group's mean, which does away with the constants.
  const rows = samples.map(({ atMm, value }) => Float64Array.of(...termsAt(atMm), value));
  const groups = new Map<number, { total: Float64Array; weight: number }>();
  const groupOf = samples.map(({ group }, n) => {
    const sums = groups.get(group) ?? { total: new Float64Array(count + 1), weight: 0 };
    addScaled(sums.total, weights?.[n] ?? 1, rows[n]);
    sums.weight += weights?.[n] ?? 1;
    groups.set(group, sums);
    return sums;
  });
  const products = Array.from({ length: count }, () => new Float64Array(count + 1));
  rows.forEach((row, n) => {
    addScaled(row, -1 / groupOf[n].weight, groupOf[n].total);
    for (let i = 0; i < count; i++) addScaled(products[i], ((weights?.[n] ?? 1) * row[i]) / rows.length, row);
  });
  const normal = new Matrix(products.map((row) => row.slice(0, count))).add(Matrix.eye(count, count, RIDGE));
  const inverted = inverse(normal)
    .to2DArray()
    .map((row) => Float64Array.from(row));
  const solve = (side: Float64Array): Float64Array => vector(count, (i) => dot(inverted[i], side));
  const coefficients = solve(vector(count, (i) => products[i][count]));
  const meanTerms = (pointsMm: readonly Vec3[]): Float64Array => {
    const terms = pointsMm.map(termsAt);
    return vector(count, (i) => meanOf(terms, (row) => row[i]));
  };
  return {
    at: (atMm) => termsAt(atMm).reduce((total, term, i) => total + term * coefficients[i], 0),
    residuals: vector(rows.length, (n) => rows[n][count] - dot(coefficients, rows[n])),
    varianceFrom(fromMm) {
      const from = meanTerms(fromMm);
      return (toMm) => {
        const rise = meanTerms(toMm).map((term, i) => term - from[i]);
        return dot(rise, solve(rise));
      };
    },
  };
}

/** The standard deviation of normal residuals, from their median size. */
export function scatterOf({ residuals }: Trend): number {
  return quantile(residuals.map(Math.abs), 0.5) / 0.6745;
}

/** Of the second order, with Huber's weights, so that the steep field beside air or metal does not tilt it. */
export function fitRobustTrend(samples: readonly Sample[]): Trend {
  let trend = fitTrend(samples, 2);
  for (let pass = 0; pass < 2; pass++) {
    const bound = 1.345 * scatterOf(trend);
    if (!(bound > 0)) break;
    trend = fitTrend(
      samples,
      2,
      trend.residuals.map((residual) => Math.min(1, bound / Math.abs(residual))),
    );
  }
  return trend;
}
