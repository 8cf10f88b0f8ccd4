import type { Coil } from '../coils/coil.ts';
import { onGrid, type Volume } from '../image/volume.ts';
import { sum } from '../lists.ts';
import { totalOf } from '../solve/vectors.ts';
import type { Changes } from './guard.ts';
import { type FieldStatistics, fieldStatistics } from './metrics.ts';
import type { ShimLayout } from './problem.ts';
import type { Region } from './regions.ts';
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

/** A region, with the field at its voxels before and after its group's changes. */
interface RegionFields extends Region {
  readonly beforeHz: Float64Array;
  readonly afterHz: Float64Array;
}

/** What a set of changes does to the field. A voxel that several groups cover gets their weighted mean. */
export function predict(
  fieldHz: Volume,
  coils: readonly Coil[],
  layout: ShimLayout,
  changes: Changes,
): Prediction {
  const covered = coveredFields(layout, changes);
  const { inMaskHz, ...figures } = combine(layout, covered);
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
  return {
    ...figures,
    perGroup: covered.map(figuresOf),
    pooledRmsHz: pooledRms(layout, changes),
    predictedHz,
    mask: onGrid(fieldHz, mask),
  };
}

/** The figures over the whole mask alone, which is quick enough to follow the brush. */
export function predictInMask(layout: ShimLayout, changes: Changes): BeforeAndAfter {
  return combine(layout, coveredFields(layout, changes));
}

/** The weighted share of the mask that lies beyond ± a band. */
export function shareBeyondBand(layout: ShimLayout, changes: Changes, bandHz: number): number {
  const { regions, samples } = layout;
  const { inMaskHz } = combine(layout, coveredFields(layout, changes));
  let [beyond, all] = [0, 0];
  for (const voxel of regions.voxels) {
    const hz = inMaskHz[samples.rowOf[voxel] - 1];
    if (!Number.isNaN(hz)) all += regions.mask.data[voxel];
    if (Math.abs(hz) > bandHz) beyond += regions.mask.data[voxel];
  }
  return beyond / all;
}

function fieldsOn(region: Region, { samples }: ShimLayout, changes: readonly number[]): RegionFields {
  return { ...region, ...fieldsAround(samples, region.voxels, changes) };
}

function coveredFields(layout: ShimLayout, changes: Changes): RegionFields[] {
  return layout.regions.groups.map(({ covered }, group) =>
    fieldsOn(withoutMargin(covered, layout), layout, changes[group]),
  );
}

/** The figures over the whole mask, and the field at the samples' rows; NaN where no group covers one. */
function combine(
  { regions, samples }: ShimLayout,
  covered: readonly RegionFields[],
): BeforeAndAfter & { inMaskHz: Float64Array } {
  const [totalHz, weight] = [0, 1].map(() => new Float64Array(samples.fieldHz.length));
  covered.forEach(({ voxels, weights, afterHz }) => {
    for (let entry = 0; entry < voxels.length; entry++) {
      const row = samples.rowOf[voxels[entry]] - 1;
      totalHz[row] += weights[entry] * afterHz[entry];
      weight[row] += weights[entry];
    }
  });
  for (let row = 0; row < totalHz.length; row++) totalHz[row] /= weight[row];
  // From here on, a voxel that is covered at all counts as the mask says.
  for (let entry = 0; entry < regions.voxels.length; entry++) {
    const row = samples.rowOf[regions.voxels[entry]] - 1;
    if (weight[row] > 0) weight[row] = regions.mask.data[regions.voxels[entry]];
  }
  return {
    inMaskHz: totalHz,
    before: fieldStatistics(samples.fieldHz, weight),
    after: fieldStatistics(totalHz, weight),
  };
}

function withoutMargin(region: Region, { padded }: ShimLayout): Region {
  if (!padded.hasMargin) return region;
  const isReal = (_: number, entry: number): boolean => padded.originalOf(region.voxels[entry]) >= 0;
  return { voxels: region.voxels.filter(isReal), weights: region.weights.filter(isReal) };
}

function figuresOf({ weights, beforeHz, afterHz }: RegionFields): BeforeAndAfter | null {
  return weights.length > 0
    ? { before: fieldStatistics(beforeHz, weights), after: fieldStatistics(afterHz, weights) }
    : null;
}

function pooledRms(layout: ShimLayout, changes: Changes): Prediction['pooledRmsHz'] {
  const fits = layout.regions.groups.map(({ fitted }, group) => ({
    outcome: figuresOf(fieldsOn(fitted, layout, changes[group])),
    weight: totalOf(fitted.weights),
  }));
  const pooled = (side: keyof BeforeAndAfter): number =>
    Math.sqrt(
      sum(fits.map(({ outcome, weight }) => weight * (outcome?.[side].rmseHz ?? 0) ** 2)) /
        sum(fits.map(({ weight }) => weight)),
    );
  return { before: pooled('before'), after: pooled('after') };
}
