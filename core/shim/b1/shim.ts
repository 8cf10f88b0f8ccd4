import { InputError } from '../../errors.ts';
import { resampleMask } from '../../image/resample.ts';
import { extent } from '../../image/statistics.ts';
import { mapVolume, maskWhere, type Volume, type VoxelData, voxelsOf } from '../../image/volume.ts';
import { range } from '../../lists.ts';
import { type WithNotices, withNotices } from '../../notice.ts';
import { fieldStatistics } from '../metrics.ts';
import { checkDarkSpot, checkEvenness, checkTargetIsMet, sarNotice } from './checks.ts';
import type { Goal } from './costs.ts';
import { type ChannelWeight, fromPolar, powerForm } from './forms.ts';
import { B1Optimiser } from './optimiser.ts';
import { type B1Maps, combine, magnitudeOf } from './samples.ts';
import { SarLimits, type SarOptions, type SarReading } from './sar.ts';

export type B1Algorithm = 1 | 2 | 3 | 4;

export interface B1Problem {
  readonly maps: B1Maps;
  /** On any grid, and made binary. By default, wherever there is a field. */
  readonly mask?: Volume<VoxelData>;
  /** In nT/V, for algorithm 2. */
  readonly target?: number;
  /** Without it, the weights have a norm of 1. */
  readonly sar?: SarOptions;
}

export interface B1Field {
  /** In nT/V. */
  readonly magnitude: Volume;
  /** These are of the region. */
  readonly mean: number;
  readonly min: number;
  readonly max: number;
  readonly cv: number;
}

export interface B1Shim extends WithNotices {
  readonly algorithm: B1Algorithm;
  /** As the files hold them. The fields and the SAR are those of these. */
  readonly weights: readonly ChannelWeight[];
  /** The algorithm's own cost, before rounding. */
  readonly cost: number;
  readonly region: Volume;
  /** With equal weights and no phases. */
  readonly before: B1Field;
  readonly after: B1Field;
  readonly sar?: readonly SarReading[];
}

export function solveB1Shim(problem: B1Problem, algorithm: B1Algorithm = 1): B1Shim {
  checkAlgorithm(problem, algorithm);
  return b1Solver(problem)(algorithm);
}

/** Refuses an algorithm that lacks what it needs. */
export function checkAlgorithm({ target, sar }: B1Problem, algorithm: B1Algorithm): void {
  if (algorithm === 2 && !(target !== undefined && target > 0))
    throw new InputError('Algorithm 2 needs a field to aim for. Give a target above 0, in nT/V (--target).');
  if (algorithm === 3 && !sar)
    throw new InputError("Algorithm 3 needs the coil's SAR matrices. Give its SarDataUser.mat (--vop).");
}

/** Solves one problem by any of the algorithms. They share its phase-only shim. */
export function b1Solver(problem: B1Problem): (algorithm: B1Algorithm) => B1Shim {
  const { maps, sar, target = NaN } = problem;
  const n = maps.real.length;
  checkSar(problem);
  const region = regionOf(problem);
  const optimiser = new B1Optimiser(maps, voxelsOf(region));
  const limits = sar && new SarLimits(sar, optimiser.phaseOnly.weights);
  const fieldOf = (weights: readonly ChannelWeight[]): B1Field => {
    const magnitude = magnitudeOf(combine(maps, fromPolar(weights)));
    const { meanHz: mean, stdHz: sd } = fieldStatistics(magnitude.data, region.data);
    return {
      magnitude,
      mean,
      cv: sd / mean,
      ...extent(magnitude.data.filter((_, voxel) => region.data[voxel])),
    };
  };
  const before = fieldOf(range(n).map(() => ({ magnitude: n ** -0.5, phaseDeg: 0 })));

  return (algorithm) => {
    checkAlgorithm(problem, algorithm);
    const goal: Goal =
      algorithm === 2
        ? { algorithm, target, mayShrink: limits !== undefined }
        : algorithm === 3
          ? { algorithm, sar: limits?.overall ?? [] }
          : { algorithm };
    const optimum = optimiser.solve(goal, limits?.loads ?? [powerForm(n)]);
    const weights = optimiser.rounded(optimum.weights, goal, limits?.loads);
    const after = fieldOf(weights);

    return {
      algorithm,
      weights,
      cost: optimum.cost,
      region,
      before,
      after,
      sar: limits?.readings(fromPolar(weights)),
      ...withNotices(
        [sarNotice(limits !== undefined)],
        checkDarkSpot(after),
        algorithm === 2 ? checkTargetIsMet(after.mean, target, limits !== undefined) : [],
        algorithm === 1 || algorithm === 4 ? checkEvenness(before.cv, after.cv) : [],
      ),
    };
  };
}

function checkSar({ sar, maps }: B1Problem): void {
  if (!sar) return;
  const { model, factor = 1.5 } = sar;
  if (model.channelCount !== maps.real.length)
    throw new InputError(
      `${model.name} is for ${model.channelCount} channels, but the B1+ maps have ${maps.real.length}. Use the SAR file of this coil.`,
    );
  if (!(factor >= 1 && factor < Infinity))
    throw new InputError(
      `A SAR factor of ${factor} would not allow the phase-only shim itself. Give 1 or more (--sar_factor).`,
    );
}

function regionOf({ maps, mask }: B1Problem): Volume {
  const parts = [...maps.real, ...maps.imaginary];
  const hasField = (voxel: number): boolean =>
    parts.some(({ data }) => data[voxel] !== 0) && parts.every(({ data }) => Number.isFinite(data[voxel]));
  const half = mask ? extent(mask.data).max / 2 : 1;
  if (!(half > 0)) throw new InputError('The mask is empty. Lower its threshold, or add a region to it.');
  const inside =
    mask &&
    resampleMask(
      maskWhere(mask, (weight) => weight >= half),
      parts[0],
    ).data;
  const region = mapVolume(parts[0], (_, voxel) => Number(inside?.[voxel] !== 0 && hasField(voxel)));
  if (region.data.includes(1)) return region;
  throw new InputError(
    mask
      ? 'The B1+ maps have no field anywhere in the mask. Check that both are of the same session, or move the mask.'
      : 'The B1+ maps are 0 everywhere. Acquire them again.',
  );
}
