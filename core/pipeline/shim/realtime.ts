import { channelIndices, type Coil } from '../../coils/coil.ts';
import type { RespiratoryLog } from '../../formats/respiratory-log.ts';
import { resampleMask } from '../../image/resample.ts';
import { meanVolume } from '../../image/statistics.ts';
import { mapVolume, type Volume, type VoxelData } from '../../image/volume.ts';
import { unique } from '../../lists.ts';
import { withNotices } from '../../notice.ts';
import { targetMaskOf } from '../../shim/problem.ts';
import {
  type FieldSeries,
  fitRespiration,
  type RespirationOptions,
} from '../../shim/realtime/respiration.ts';
import { solveRealtimeShim } from '../../shim/realtime/solve.ts';
import { traceAround } from '../../shim/realtime/trace.ts';
import { checkTemporalSd, predictSeries } from '../../shim/realtime/variation.ts';
import { checkSwitching } from './checks.ts';
import type { RealtimeOutcome, ShimOutcome } from './outcome.ts';
import { outcomeOf, planShim, type ShimRequest } from './static.ts';

export interface RealtimeRequest extends Omit<ShimRequest, 'fieldMap'>, Omit<RespirationOptions, 'mask'> {
  readonly fieldMap: FieldSeries;
  readonly log: RespiratoryLog;
  /** By default, the static mask. */
  readonly respiratoryMask?: Volume<VoxelData>;
  /** By default, those of the static shim. A static order or coil never follows the breath. */
  readonly respiratoryOrders?: readonly number[];
  /** A coil that is also among `customCoils` is one coil with one set of limits. */
  readonly respiratoryCoils?: readonly Coil[];
}

/** The static request that has the orders and coils of both terms. */
export function withAllHardware(request: RealtimeRequest): ShimRequest {
  const { fieldMap, orders, customCoils = [], respiratoryOrders = [], respiratoryCoils = [] } = request;
  return {
    ...request,
    fieldMap: { ...fieldMap, fieldHz: meanVolume(fieldMap.frames) },
    orders: unique([...orders, ...respiratoryOrders]).sort(),
    customCoils: unique([...customCoils, ...respiratoryCoils]),
  };
}

/** A static shim plus a term that follows the breath: the one path behind the wizard, `shimdesk run` and `st_b0shim realtime-dynamic`. */
export function realtimeShimScans(request: RealtimeRequest): ShimOutcome & { realtime: RealtimeOutcome } {
  const { fieldMap, log, orders, customCoils = [] } = request;
  const { respiratoryOrders = orders, respiratoryCoils = customCoils } = request;
  const whole = withAllHardware(request);
  const plan = planShim(whole);
  const { coils, fieldHz } = plan.problem;
  const channelsOutside = (custom: readonly Coil[], scannerOrders: readonly number[]): number[] =>
    channelIndices(coils).flatMap((indices, c) =>
      indices.filter((_, j) =>
        coils[c].kind === 'custom'
          ? !custom.some((coil) => coil === whole.customCoils?.[c])
          : !scannerOrders.includes(coils[c].channels[j].order ?? -1),
      ),
    );

  const [first, second] = [request.mask, request.respiratoryMask ?? request.mask].map((mask) =>
    resampleMask(targetMaskOf(mask, plan.target.grid), fieldHz),
  );
  const {
    notices,
    warnings: _,
    ...respiration
  } = fitRespiration(fieldMap, log, {
    ...request,
    mask: mapVolume(first, (weight, voxel) => Math.max(weight, second.data[voxel])),
  });
  const idleChannels = channelsOutside(customCoils, orders);
  const { respiratory, ...shim } = solveRealtimeShim({
    ...plan.problem,
    respiration,
    respiratoryMask: request.respiratoryMask,
    idleChannels,
    stillChannels: channelsOutside(respiratoryCoils, respiratoryOrders),
  });

  const outcome = outcomeOf(plan, shim);
  const series = predictSeries(fieldMap.frames, respiration, shim, respiratory);
  const still = channelIndices(coils)
    .flat()
    .filter((index) => !respiratory.channels.includes(index));
  return {
    ...outcome,
    realtime: {
      ...respiration,
      logName: log.name,
      trace: traceAround(log, respiration.timesMs),
      respiratory,
      series,
      staticFit: channelIndices(coils)
        .flat()
        .filter((index) => !idleChannels.includes(index)),
    },
    ...withNotices(
      outcome.notices,
      notices,
      checkTemporalSd(series),
      shim.groups.length === 1 ? checkSwitching(coils, still, 'follow the breath') : [],
    ),
  };
}
