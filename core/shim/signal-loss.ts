import { axisDirection } from '../image/affine.ts';
import { extent } from '../image/statistics.ts';
import { mapVolume, type Volume } from '../image/volume.ts';
import { residualAt } from '../solve/costs.ts';
import { differenceWeights, neighboursAlong } from './gradients.ts';
import type { Changes } from './guard.ts';
import { fieldStatistics } from './metrics.ts';
import type { ShimLayout } from './problem.ts';
import { residualsOn } from './samples.ts';

/** The field's gradient along the target's slice normal, in Hz/mm. NaN where the mask does not show it. */
export interface SliceGradients {
  readonly before: Volume;
  readonly after: Volume;
}

/** The share of the signal that is lost, from 0 to 1. */
export interface LossMap {
  readonly map: Volume;
  readonly mean: number;
  readonly max: number;
  /** How many voxels lose over 20 %. */
  readonly darkVoxels: number;
}

export interface SignalLoss {
  readonly before: LossMap;
  readonly after: LossMap;
  /** The mask's voxels where the loss is known. */
  readonly mask: Volume;
}

/**
 * Each group sees its own shim on both sides of its slices. The predicted map would not do: it steps from group to
 * group, and those steps dephase nothing.
 *
 * @param reachesEdges also gives the mask's edge, where the loss is worst, by one-sided differences. Shimming Toolbox's weights leave it out
 */
export function sliceGradients(
  fieldHz: Volume,
  layout: ShimLayout,
  changes: Changes,
  reachesEdges: boolean,
): SliceGradients {
  const { padded, regions, samples, target } = layout;
  const perMm = differenceWeights(padded.volume, axisDirection(target.affine, 2));
  const [before, after, weights] = [0, 1, 2].map(() => new Float64Array(fieldHz.data.length));
  regions.groups.forEach(({ covered, fitted }, group) => {
    const field = residualsOn(samples, fitted);
    const shimmedHz = residualAt(field, Float64Array.from(changes[group]));
    const rowOf = new Map(Array.from(fitted.voxels, (voxel, row) => [voxel, row]));
    covered.voxels.forEach((voxel, entry) => {
      const pairs = [0, 1, 2].map((axis) =>
        neighboursAlong(padded.volume, voxel, axis, (other) => rowOf.has(other)),
      );
      const original = padded.originalOf(voxel);
      const isKnown = reachesEdges
        ? pairs.every(([behind, ahead]) => behind !== ahead)
        : !pairs.flat().includes(voxel);
      if (original < 0 || !isKnown) return;
      const weight = covered.weights[entry];
      pairs.forEach((pair, axis) => {
        const [behind, ahead] = pair.map((neighbour) => rowOf.get(neighbour) ?? 0);
        const perHz = (weight * perMm[axis]) / (pair.includes(voxel) ? 1 : 2);
        before[original] += perHz * (field.offset[ahead] - field.offset[behind]);
        after[original] += perHz * (shimmedHz[ahead] - shimmedHz[behind]);
      });
      weights[original] += weight;
    });
  });
  const meanOf = (totals: Float64Array): Volume =>
    mapVolume(fieldHz, (_, voxel) => totals[voxel] / weights[voxel]);
  return { before: meanOf(before), after: meanOf(after) };
}

/** 1 − |sinc(g·TE·d)|, for a rectangular slice profile. Undefined if no gradient is known. */
export function signalLossOf(
  gradients: SliceGradients,
  echoTimeS: number,
  thicknessMm: number,
): SignalLoss | undefined {
  const mask = mapVolume(gradients.before, (hzPerMm) => Number(!Number.isNaN(hzPerMm)));
  const lossOf = (gradient: Volume): LossMap => {
    const map = mapVolume(gradient, (hzPerMm) => {
      const halfSpreadRad = Math.PI * hzPerMm * echoTimeS * thicknessMm;
      return halfSpreadRad === 0 ? 0 : 1 - Math.abs(Math.sin(halfSpreadRad) / halfSpreadRad);
    });
    return {
      map,
      mean: fieldStatistics(map.data, mask.data).meanHz,
      max: extent(map.data).max,
      darkVoxels: map.data.filter((loss) => loss > 0.2).length,
    };
  };
  return mask.data.includes(1)
    ? { before: lossOf(gradients.before), after: lossOf(gradients.after), mask }
    : undefined;
}
