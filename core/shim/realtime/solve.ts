import { channelIndices, infoOf } from '../../coils/coil.ts';
import { mapVolume, type Volume, type VoxelData } from '../../image/volume.ts';
import { noticeIf, withNotices } from '../../notice.ts';
import { type Limits, totalAt } from '../../solve/limits.ts';
import { withoutLimits } from '../channel-limits.ts';
import { fitGroups } from '../fit.ts';
import { hasGained } from '../gain-checks.ts';
import { gradientPlanes, physicalOff } from '../gradient-axes.ts';
import { brokenLimits, type Changes, rounded } from '../guard.ts';
import { checkLayout } from '../layout-checks.ts';
import { isLocal } from '../objective.ts';
import { predict, type Prediction } from '../prediction.ts';
import { layOut, type ShimProblem } from '../problem.ts';
import { withFieldScaled } from '../samples.ts';
import { objectiveOf, solveStaticShim, type StaticShim } from '../static.ts';
import {
  extremeChanges,
  headroomOf,
  limitsPerUnit,
  PER_UNIT_DECIMALS,
  roundPerUnit,
  withMargin,
} from './headroom.ts';
import type { Respiration } from './respiration.ts';

export interface RealtimeProblem extends Omit<ShimProblem, 'fieldHz'> {
  readonly respiration: Pick<Respiration, 'staticHz' | 'hzPerUnit' | 'meanPressure' | 'rmsPressure'>;
  /** By default, the static mask. */
  readonly respiratoryMask?: Volume<VoxelData>;
  /** Channels that do not follow the breath, besides those that are switched off or static. */
  readonly stillChannels?: readonly number[];
}

/** Its fields are those at one RMS of the pressure from its mean. */
export interface RespiratoryShim extends Prediction {
  /** For each slice group and channel, to be multiplied by p − p̄. Already rounded as for the files. */
  readonly changesPerUnit: Changes;
  readonly fieldHz: Volume;
  /** The channels that may follow the breath. */
  readonly channels: readonly number[];
}

/** A static shim, and then the best respiratory term that its headroom allows. */
export function solveRealtimeShim(problem: RealtimeProblem): StaticShim & { respiratory: RespiratoryShim } {
  const { coils, respiration, ignoreLimits } = problem;
  const { meanPressure, rmsPressure } = respiration;
  const idle = [
    ...(problem.stillChannels ?? []),
    ...(problem.staticChannels ?? []),
    ...physicalOff(problem).indices,
  ];
  const moving = channelIndices(coils).map((indices) => indices.filter((index) => !idle.includes(index)));
  const shim = solveStaticShim({
    ...problem,
    fieldHz: respiration.staticHz,
    coils: coils.map((coil, c) => (moving[c].length > 0 ? withMargin(coil, 2) : coil)),
  });

  const mask = problem.respiratoryMask ?? problem.mask;
  const layout = layOut({ ...problem, fieldHz: respiration.hzPerUnit, mask });
  const fixed = new Map(idle.map((index) => [index, 0]));
  const planes = gradientPlanes(problem);
  const terms = shim.changes.map((changes) => {
    const hardware = headroomOf(coils, changes, idle);
    const headroom = ignoreLimits ? withoutLimits(hardware, fixed) : hardware;
    return {
      fixed,
      limits: { ...limitsPerUnit(headroom, meanPressure), planes },
      penalised: { ...hardware, planes },
    };
  });
  // A band or a loss is one of the whole field, and means nothing for its slope in the pressure.
  const objective = objectiveOf(problem);
  const { points, residual } = fitGroups(
    coils,
    layout,
    terms,
    isLocal(objective.criterion) ? { ...objective, criterion: 'mse' } : objective,
  );
  const changesPerUnit = points.map((point, group) =>
    ignoreLimits
      ? Array.from(point, (value) => rounded(value, PER_UNIT_DECIMALS))
      : roundPerUnit(coils, shim.changes[group], point, meanPressure),
  );

  const fieldHz = mapVolume(respiration.hzPerUnit, (slope) => slope * rmsPressure);
  const prediction = predict(
    fieldHz,
    coils,
    { ...layout, samples: withFieldScaled(layout.samples, rmsPressure) },
    changesPerUnit.map((row) => row.map((value) => value * rmsPressure)),
  );
  const isHeldBack = terms.some(({ limits }, group) => touchesLimit(limits, points[group], moving.flat()));
  return {
    ...shim,
    coils: coils.map(infoOf),
    brokenLimits: brokenLimits(
      coils,
      extremeChanges(shim.changes, changesPerUnit, meanPressure),
      PER_UNIT_DECIMALS,
    ),
    optimalityResidual: Math.max(shim.optimalityResidual, residual),
    respiratory: { ...prediction, changesPerUnit, fieldHz, channels: moving.flat() },
    ...withNotices(
      // A static term that gains nothing says little of the whole.
      hasGained(prediction.pooledRmsHz)
        ? shim.notices.filter(({ code }) => code !== 'nothing-to-gain')
        : shim.notices,
      problem.respiratoryMask ? checkLayout({ ...problem, fieldHz, mask }, layout) : [],
      noticeIf(
        moving.flat().length === 0,
        'no-respiratory-channel',
        'No channel follows the breath. Choose an order or a coil that does.',
      ),
      noticeIf(
        isHeldBack,
        'respiratory-term-limited',
        'The limits hold the respiratory term back. A penalty on large values leaves it more room.',
      ),
    ),
  };
}

function touchesLimit(
  { variables, totals }: Limits,
  point: Float64Array,
  channels: readonly number[],
): boolean {
  return (
    channels.some((j) => point[j] <= 0.999 * variables[j].lower || point[j] >= 0.999 * variables[j].upper) ||
    totals.some(
      (total) =>
        total.terms.some(({ index }) => channels.includes(index)) &&
        totalAt(total, point) > 0.999 * total.limit,
    )
  );
}
