/** From the samples of a layout to the best point of each slice group. */
import { channelsOf, type CoilInfo, isFrequency } from '../coils/coil.ts';
import { type Grid, gridOf } from '../image/volume.ts';
import { inParallel } from '../kernels/threads.ts';
import { sum } from '../lists.ts';
import { residualAt, type Residuals, weightedSum } from '../solve/costs.ts';
import { clamp, type Limits } from '../solve/limits.ts';
import { minimise } from '../solve/minimise.ts';
import { dot } from '../solve/vectors.ts';
import { gradientsOf } from './gradients.ts';
import { type GroupCost, groupCost, type Objective } from './objective.ts';
import type { ShimLayout } from './problem.ts';
import type { Region } from './regions.ts';
import { type MaskSamples, residualsOn } from './samples.ts';

export interface GroupTerms {
  /** The changes of its switched-off channels, by index. */
  readonly fixed: ReadonlyMap<number, number>;
  readonly limits: Limits;
  /** Those that scale the penalty, if not the same. */
  readonly penalised?: Limits;
}

export interface Fit {
  readonly points: readonly Float64Array[];
  readonly residual: number;
  /** The groups whose regions show no gradient, though signal loss is weighted. */
  readonly tooThin: readonly number[];
}

interface Job {
  readonly samples: MaskSamples;
  readonly groups: readonly (GroupTerms & { readonly region: Region })[];
  readonly objective: Objective;
  readonly grid: Grid;
  readonly target: Grid;
}

interface GroupFit {
  readonly point: Float64Array;
  readonly residual: number;
  readonly isTooThin: boolean;
  /** Of the field that is left, where the criterion is blind to it. */
  readonly left?: { readonly totalHz: number; readonly weight: number };
}

type Prepared = GroupCost & { readonly isTooThin: boolean; readonly field?: Residuals };

function prepare({ samples, groups, objective, grid, target }: Job, group: number): Prepared {
  const { region, fixed, limits, penalised = limits } = groups[group];
  const field = residualsOn(samples, region, fixed);
  const gradients = objective.signalLoss && gradientsOf(field, region.voxels, grid, target);
  return {
    ...groupCost({ field, gradients }, objective, penalised),
    isTooThin: objective.signalLoss !== undefined && !gradients && region.voxels.length > 0,
    field: objective.criterion === 'std' ? field : undefined,
  };
}

function fitOf({ isTooThin, field }: Prepared, point: Float64Array, residual: number): GroupFit {
  const left = field && { totalHz: dot(residualAt(field, point), field.weights), weight: sum(field.weights) };
  return { point, residual, isTooThin, left };
}

export function fitAlone(job: Job, group: number): GroupFit {
  const prepared = prepare(job, group);
  const { points, residual } = minimise([{ cost: prepared.cost, limits: job.groups[group].limits }]);
  return fitOf(prepared, points[0], residual);
}

/** Weighted by their shares, the groups' costs add up to the criterion over all their voxels. */
function fitTogether(job: Job, shared: readonly number[]): GroupFit[] {
  const all = job.groups.map((_, group) => prepare(job, group));
  const wholeShare = sum(all.map(({ share }) => share)) || 1;
  const blocks = all.map(({ cost, share }, group) => ({
    cost: weightedSum([[share / wholeShare, cost]]),
    limits: job.groups[group].limits,
  }));
  const { points, residual } = minimise(blocks, shared);
  return all.map((prepared, group) => fitOf(prepared, points[group], residual));
}

/** @param shared the channels that take one value in all groups */
export function fitGroups(
  coils: readonly CoilInfo[],
  layout: ShimLayout,
  terms: readonly GroupTerms[],
  objective: Objective,
  shared: readonly number[] = [],
): Fit {
  const job: Job = {
    samples: layout.samples,
    groups: terms.map((own, group) => ({ ...own, region: layout.regions.groups[group].fitted })),
    objective,
    grid: gridOf(layout.padded.volume),
    target: gridOf(layout.target),
  };
  const fits =
    shared.length > 0 ? fitTogether(job, shared) : inParallel(import.meta.url, fitAlone, job, terms.length);

  // The standard deviation is blind to the frequency, which is then free to take out the mean that is left.
  const frequency = channelsOf(coils).findIndex(isFrequency);
  fits.forEach((fit, group) => {
    const left = (shared.includes(frequency) ? fits : [fit]).flatMap((one) => one.left ?? []);
    const meanHz = sum(left.map(({ totalHz }) => totalHz)) / sum(left.map(({ weight }) => weight));
    if (frequency >= 0 && !Number.isNaN(meanHz))
      fit.point[frequency] = clamp(fit.point[frequency] + meanHz, terms[group].limits.variables[frequency]);
  });
  return {
    points: fits.map(({ point }) => point),
    residual: Math.max(...fits.map(({ residual }) => residual)),
    tooThin: fits.flatMap(({ isTooThin }, group) => (isTooThin ? group : [])),
  };
}
