import type { Coil } from '../coils/coil.ts';
import { mapVolume, onGrid, type Volume } from '../image/volume.ts';
import { sum } from '../lists.ts';
import { residualAt } from '../solve/costs.ts';
import type { Changes } from './guard.ts';
import { type FieldStatistics, fieldStatistics } from './metrics.ts';
import type { ShimLayout } from './problem.ts';
import type { Region } from './regions.ts';
import { applyChanges } from './samples.ts';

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
  const { padded, regions, samples } = layout;
  const outcomeOn = (region: Region, group: number): BeforeAndAfter & { afterHz: Float64Array } => {
    const residuals = samples.of(region);
    const afterHz = residualAt(residuals, Float64Array.from(changes[group]));
    return {
      afterHz,
      before: fieldStatistics(residuals.offset, region.weights),
      after: fieldStatistics(afterHz, region.weights),
    };
  };

  const totalHz = new Float64Array(fieldHz.data.length);
  const totalWeight = new Float64Array(fieldHz.data.length);
  const mask = new Float32Array(fieldHz.data.length);
  const perGroup = regions.groups.map(({ covered: { voxels, weights } }, group) => {
    const isOriginal = (_: number, entry: number): boolean => padded.originalOf(voxels[entry]) >= 0;
    const region = { voxels: voxels.filter(isOriginal), weights: weights.filter(isOriginal) };
    if (region.voxels.length === 0) return null;
    const { afterHz, before, after } = outcomeOn(region, group);
    region.voxels.forEach((voxel, entry) => {
      const original = padded.originalOf(voxel);
      totalHz[original] += region.weights[entry] * afterHz[entry];
      totalWeight[original] += region.weights[entry];
      mask[original] = regions.mask.data[voxel];
    });
    return { before, after };
  });
  const predictedHz =
    changes.length === 1
      ? applyChanges(fieldHz, coils, changes[0])
      : mapVolume(fieldHz, (_, voxel) => totalHz[voxel] / totalWeight[voxel]);

  const fits = regions.groups.flatMap(({ fitted }, group) =>
    fitted.voxels.length > 0 ? [{ ...outcomeOn(fitted, group), weight: sum(fitted.weights) }] : [],
  );
  const pooled = (side: keyof BeforeAndAfter): number =>
    Math.sqrt(
      sum(fits.map((fit) => fit.weight * fit[side].rmseHz ** 2)) / sum(fits.map((fit) => fit.weight)),
    );
  return {
    predictedHz,
    mask: onGrid(fieldHz, mask),
    before: fieldStatistics(fieldHz.data, mask),
    after: fieldStatistics(predictedHz.data, mask),
    perGroup,
    pooledRmsHz: { before: pooled('before'), after: pooled('after') },
  };
}
