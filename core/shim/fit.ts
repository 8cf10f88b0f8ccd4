/** From the samples of a layout to the best point of each slice group. */
import { channelsOf, type CoilInfo, isFrequency } from '../coils/coil.ts';
import { type Grid, gridOf } from '../image/volume.ts';
import { inParallel } from '../kernels/threads.ts';
import { sum } from '../lists.ts';
import { quadraticCost, residualAt, type Residuals, weightedSum } from '../solve/costs.ts';
import { clamp, type Limits } from '../solve/limits.ts';
import { minimise } from '../solve/minimise.ts';
import type { Quadratic } from '../solve/quadratic.ts';
import type { Stiffness } from '../solve/ring.ts';
import { dot, totalOf } from '../solve/vectors.ts';
import { gradientsOf } from './gradients.ts';
import { type GroupCost, groupCost, type Objective } from './objective.ts';
import type { ShimLayout } from './problem.ts';
import type { Region } from './regions.ts';
import { type MaskSamples, residualsOn } from './samples.ts';
import { stepStiffness } from './steps.ts';

export interface GroupTerms {
  /** The changes of its switched-off channels, by index. */
  readonly fixed: ReadonlyMap<number, number>;
  readonly limits: Limits;
  /** Those that scale the penalty, if not the same. */
  readonly penalised?: Limits;
  /** A cost in Hz² that is added to the sum of its squared residuals. */
  readonly calming?: Quadratic;
  /** For a criterion that is not convex. */
  readonly start?: Float64Array;
}

export interface Fit {
  readonly points: readonly Float64Array[];
  readonly residual: number;
  /** The groups whose regions show no gradient, though signal loss is weighted. */
  readonly tooThin: readonly number[];
  readonly groups: readonly (GroupFit & { readonly region: Region })[];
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
  const { region, fixed, limits, penalised = limits, calming } = groups[group];
  const field = residualsOn(samples, region, fixed);
  const needsGradients = objective.signalLoss !== undefined || objective.criterion === 'signal_loss';
  const gradients = needsGradients
    ? gradientsOf(field, region.voxels, grid, target, !objective.signalLoss)
    : undefined;
  const { cost, share } = groupCost({ field, gradients }, objective, penalised);
  const squares =
    calming &&
    share > 0 &&
    dot(
      field.offset.map((hz) => hz * hz),
      field.weights,
    );
  return {
    share,
    cost: squares
      ? weightedSum([
          [1, cost],
          [1 / squares, quadraticCost(calming, squares)],
        ])
      : cost,
    isTooThin: needsGradients && !gradients && region.voxels.length > 0,
    field: objective.criterion === 'std' ? field : undefined,
  };
}

function fitOf({ isTooThin, field }: Prepared, point: Float64Array, residual: number): GroupFit {
  const left = field && {
    totalHz: dot(residualAt(field, point), field.weights),
    weight: totalOf(field.weights),
  };
  return { point, residual, isTooThin, left };
}

export function fitAlone(job: Job, group: number): GroupFit {
  const prepared = prepare(job, group);
  const { points, residual } = minimise([{ ...job.groups[group], cost: prepared.cost }]);
  return fitOf(prepared, points[0], residual);
}

/** Weighted by their shares, the groups' costs add up to the criterion over all their voxels. */
function fitTogether(job: Job, shared: readonly number[], stiffness?: Stiffness): GroupFit[] {
  const all = job.groups.map((_, group) => prepare(job, group));
  const wholeShare = sum(all.map(({ share }) => share)) || 1;
  const blocks = all.map(({ cost, share }, group) => ({
    ...job.groups[group],
    cost: weightedSum([[share / wholeShare, cost]]),
  }));
  const { points, residual } = minimise(blocks, shared, stiffness);
  return all.map((prepared, group) => fitOf(prepared, points[group], residual));
}

function isSameRegion(a: Region, b: Region): boolean {
  const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
    Buffer.from(buffer, byteOffset, byteLength);
  return bytesOf(a.voxels).equals(bytesOf(b.voxels)) && bytesOf(a.weights).equals(bytesOf(b.weights));
}

function fitApart(job: Job, earlier?: Fit): GroupFit[] {
  const known = job.groups.map(({ region }, group) =>
    earlier && isSameRegion(region, earlier.groups[group].region) ? earlier.groups[group] : undefined,
  );
  const groups = job.groups.filter((_, group) => !known[group]);
  const found = inParallel(import.meta.url, fitAlone, { ...job, groups }, groups.length);
  let next = 0;
  return known.map((fit) => fit ?? found[next++]);
}

interface FitOptions {
  /** The channels that take one value in all groups. */
  readonly shared?: readonly number[];
  /** Of the same problem with another mask. */
  readonly earlier?: Fit;
}

export function fitGroups(
  coils: readonly CoilInfo[],
  layout: ShimLayout,
  terms: readonly GroupTerms[],
  objective: Objective,
  { shared = [], earlier }: FitOptions = {},
): Fit {
  const job: Job = {
    samples: layout.samples,
    groups: terms.map((own, group) => ({ ...own, region: layout.regions.groups[group].fitted })),
    objective,
    grid: gridOf(layout.padded.volume),
    target: gridOf(layout.target),
  };
  const stiffness =
    objective.stepPenalty && terms.length > 1
      ? stepStiffness(coils, layout, [...terms[0].fixed.keys(), ...shared], objective.stepPenalty)
      : undefined;
  const fits = shared.length > 0 || stiffness ? fitTogether(job, shared, stiffness) : fitApart(job, earlier);

  // The standard deviation is blind to the frequency, which is then free to take out the mean that is left.
  const frequency = channelsOf(coils).findIndex(isFrequency);
  const points = fits.map((fit, group) => {
    const left = (shared.includes(frequency) ? fits : [fit]).flatMap((one) => one.left ?? []);
    const meanHz = sum(left.map(({ totalHz }) => totalHz)) / sum(left.map(({ weight }) => weight));
    if (frequency < 0 || Number.isNaN(meanHz)) return fit.point;
    return fit.point.with(
      frequency,
      clamp(
        fit.point[frequency] - meanHz / layout.samples.columns[frequency][0],
        terms[group].limits.variables[frequency],
      ),
    );
  });
  return {
    points,
    groups: fits.map((fit, group) => ({ ...fit, region: job.groups[group].region })),
    residual: Math.max(...fits.map(({ residual }) => residual)),
    tooThin: fits.flatMap(({ isTooThin }, group) => (isTooThin ? group : [])),
  };
}
