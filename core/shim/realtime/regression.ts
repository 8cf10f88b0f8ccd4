import { onGrid, type Volume } from '../../image/volume.ts';
import { sum } from '../../lists.ts';

/** f(t) = static + perUnit·(p(t) − p̄) in each voxel. All are NaN where any time point is. */
export interface RespiratoryMaps {
  readonly staticHz: Volume;
  readonly hzPerUnit: Volume;
  readonly rSquared: Volume;
  /** The variance over time, in Hz². */
  readonly variance: Volume;
}

/** @param pressures for each slice, at each time point */
export function regressOnPressure(
  frames: readonly Volume[],
  pressures: readonly (readonly number[])[],
  meanPressure: number,
): RespiratoryMaps {
  const [grid] = frames;
  const [staticHz, hzPerUnit, rSquared, variance] = [0, 1, 2, 3].map(
    () => new Float32Array(grid.data.length),
  );
  const sliceSize = grid.shape[0] * grid.shape[1];
  pressures.forEach((series, slice) => {
    const centre = sum(series) / series.length;
    const swings = series.map((pressure) => pressure - centre);
    const swingSquares = sum(swings.map((swing) => swing * swing));
    for (let voxel = slice * sliceSize; voxel < (slice + 1) * sliceSize; voxel++) {
      let meanHz = 0;
      for (const { data } of frames) meanHz += data[voxel] / frames.length;
      let products = 0;
      let squares = 0;
      for (let t = 0; t < frames.length; t++) {
        const swingHz = frames[t].data[voxel] - meanHz;
        products += swingHz * swings[t];
        squares += swingHz * swingHz;
      }
      const slope = products / swingSquares;
      hzPerUnit[voxel] = slope;
      staticHz[voxel] = meanHz + slope * (meanPressure - centre);
      rSquared[voxel] = squares < 1e-12 ? 0 : (slope * products) / squares;
      variance[voxel] = squares / frames.length;
    }
  });
  return {
    staticHz: onGrid(grid, staticHz),
    hzPerUnit: onGrid(grid, hzPerUnit),
    rSquared: onGrid(grid, rSquared),
    variance: onGrid(grid, variance),
  };
}

/** The share of all the variation in a mask that follows the pressure, adjusted for what chance would explain. */
export function explainedShare(
  { rSquared, variance }: RespiratoryMaps,
  mask: Volume,
  timePoints: number,
): number {
  const weighted = variance.data.map((value, voxel) => mask.data[voxel] * value || 0);
  const share = sum(weighted.map((value, voxel) => value * rSquared.data[voxel] || 0)) / sum(weighted) || 0;
  return 1 - ((1 - share) * (timePoints - 1)) / (timePoints - 2);
}

/** For each slice, the sum of weight × field at each time point, over the sum of the weights' sizes. NaN without any. */
export function meanFields(frames: readonly Volume[], weights: Volume): number[][] {
  const [nx, ny, nz] = weights.shape;
  return Array.from({ length: nz }, (_, slice) =>
    frames.map(({ data }) => {
      let totalHz = 0;
      let total = 0;
      for (let voxel = slice * nx * ny; voxel < (slice + 1) * nx * ny; voxel++) {
        if (!weights.data[voxel]) continue;
        totalHz += weights.data[voxel] * data[voxel];
        total += Math.abs(weights.data[voxel]);
      }
      return totalHz / total;
    }),
  );
}

/** The straight line through some points, and the share of their variance that it explains. */
export function lineThrough(
  x: readonly number[],
  y: readonly number[],
): { slope: number; intercept: number; rSquared: number } {
  const [meanX, meanY] = [sum(x) / x.length, sum(y) / y.length];
  const products = sum(x.map((value, n) => (value - meanX) * (y[n] - meanY)));
  const slope = products / sum(x.map((value) => (value - meanX) ** 2)) || 0;
  return {
    slope,
    intercept: meanY - slope * meanX,
    rSquared: (slope * products) / sum(y.map((value) => (value - meanY) ** 2)) || 0,
  };
}
