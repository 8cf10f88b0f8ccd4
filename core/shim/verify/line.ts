/** The whole measured change against the whole predicted one. */
import { fieldStatistics } from '../metrics.ts';

export interface Line {
  readonly gain: number;
  readonly offsetHz: number;
  readonly r2: number;
  readonly changeHz: number;
  readonly scatterHz: number;
}

/** Least squares, and then again without the voxels that lie far from it, such as those that are off by a wrap. */
export function robustLine(x: Float32Array, y: Float32Array, all: Float32Array): Line {
  const fit = (weights: Float32Array): Line => {
    const [ofX, ofY] = [x, y].map((values) => fieldStatistics(values, weights));
    const covariance = fieldStatistics(
      x.map((hz, voxel) => (hz - ofX.meanHz) * (y[voxel] - ofY.meanHz)),
      weights,
    ).meanHz;
    const gain = ofX.stdHz > 1e-3 ? covariance / ofX.stdHz ** 2 : 0;
    const r2 = Math.min(1, (gain * covariance) / ofY.stdHz ** 2) || 0;
    return {
      gain,
      offsetHz: ofY.meanHz - gain * ofX.meanHz,
      r2,
      changeHz: ofX.stdHz,
      scatterHz: ofY.stdHz * Math.sqrt(1 - r2),
    };
  };
  const { gain, offsetHz, scatterHz } = fit(all);
  return fit(
    all.map((weight, voxel) =>
      Math.abs(y[voxel] - offsetHz - gain * x[voxel]) > 5 * scatterHz + 1 ? 0 : weight,
    ),
  );
}
