import type { Coil } from '../coils/coil.ts';
import { onGrid, type Volume } from '../image/volume.ts';
import { totalOf } from '../solve/vectors.ts';
import type { Changes } from './guard.ts';
import { type FieldStatistics, fieldStatistics } from './metrics.ts';
import type { ShimLayout } from './problem.ts';
import { applyChanges, fieldsAround } from './samples.ts';

export interface BeforeAndAfter {
  readonly before: FieldStatistics;
  readonly after: FieldStatistics;
}

export interface Prediction extends BeforeAndAfter {
  /** For one group, wherever the field was measured. For several, in the mask only. NaN elsewhere. */
  readonly predictedHz: Volume;
  /** The weight of each field-map voxel in `before` and `after`. */
  readonly mask: Volume;
  /** Over the voxels that each group's slices cover; null for a group that covers none. */
  readonly perGroup: readonly (BeforeAndAfter | null)[];
  /** The RMS over the groups' fit regions taken together, which is what the default criterion minimises. */
  readonly pooledRmsHz: { readonly before: number; readonly after: number };
}

/** What a set of changes does to the field. A voxel that several groups cover gets their weighted mean. */
export function predict(
  fieldHz: Volume,
  coils: readonly Coil[],
  layout: ShimLayout,
  changes: Changes,
): Prediction {
  const { inMaskHz, ...figures } = predictInMask(layout, changes);
  const { padded, regions } = layout;
  const [mask, inMask] = [
    new Float32Array(fieldHz.data.length),
    new Float32Array(fieldHz.data.length).fill(NaN),
  ];
  for (const voxel of regions.voxels) {
    const row = layout.samples.rowOf[voxel] - 1;
    if (Number.isNaN(inMaskHz[row])) continue;
    mask[padded.originalOf(voxel)] = regions.mask.data[voxel];
    inMask[padded.originalOf(voxel)] = inMaskHz[row];
  }
  const predictedHz =
    changes.length === 1 ? applyChanges(fieldHz, coils, changes[0]) : onGrid(fieldHz, inMask);
  return { ...figures, predictedHz, mask: onGrid(fieldHz, mask) };
}

/** The figures alone, and the field at the samples' rows; NaN where no group covers one. */
export function predictInMask(
  { padded, regions, samples }: ShimLayout,
  changes: Changes,
): Omit<Prediction, 'predictedHz' | 'mask'> & { inMaskHz: Float64Array } {
  const [totalHz, totalWeight, mask] = [0, 1, 2].map(() => new Float64Array(samples.fieldHz.length));
  const squares = { before: 0, after: 0, weight: 0 };
  const perGroup = regions.groups.map(({ covered, fitted }, group) => {
    const { beforeHz, afterHz } = fieldsAround(samples, fitted.voxels, changes[group]);
    squares.before += weightedSquares(beforeHz, fitted.weights);
    squares.after += weightedSquares(afterHz, fitted.weights);
    squares.weight += totalOf(fitted.weights);
    // The covered voxels come first among the fitted ones. Those of the margin count for nothing.
    const weights = new Float64Array(covered.voxels.length);
    for (let entry = 0; entry < weights.length; entry++) {
      const voxel = covered.voxels[entry];
      if (padded.originalOf(voxel) < 0) continue;
      const row = samples.rowOf[voxel] - 1;
      weights[entry] = covered.weights[entry];
      totalHz[row] += weights[entry] * afterHz[entry];
      totalWeight[row] += weights[entry];
      mask[row] = regions.mask.data[voxel];
    }
    const [before, after] = [beforeHz, afterHz].map((hz) =>
      fieldStatistics(hz.subarray(0, weights.length), weights),
    );
    return totalOf(weights) > 0 ? { before, after } : null;
  });
  for (let row = 0; row < totalHz.length; row++) totalHz[row] /= totalWeight[row];
  return {
    inMaskHz: totalHz,
    before: fieldStatistics(samples.fieldHz, mask),
    after: fieldStatistics(totalHz, mask),
    perGroup,
    pooledRmsHz: {
      before: Math.sqrt(squares.before / squares.weight),
      after: Math.sqrt(squares.after / squares.weight),
    },
  };
}

function weightedSquares(values: Float64Array, weights: Float64Array): number {
  let total = 0;
  for (let entry = 0; entry < values.length; entry++) total += weights[entry] * values[entry] ** 2;
  return total;
}
