/** What a static shim leaves for the respiratory term, which plays c = static + perUnit·(p − p̄) for any p from 0 to 4095. */
import { type Channel, channelIndices, channelsOf, type CoilInfo, isFrequency } from '../../coils/coil.ts';
import { HIGHEST_PRESSURE } from '../../formats/respiratory-log.ts';
import type { Limits } from '../../solve/limits.ts';
import { limitsOnChanges } from '../channel-limits.ts';
import { brokenLimits, type Changes, rounded } from '../guard.ts';

export const PER_UNIT_DECIMALS = 12;

/** Kept free in every total, for each channel, so that the files' rounding of both terms cannot pass it. */
const TOTAL_MARGIN = 1e-6;

/** p − p̄ at either end of the range, allowing for a p̄ that is written with two decimals. */
function extremeSwings(meanPressure: number): [below: number, above: number] {
  return [-meanPressure - 0.005, HIGHEST_PRESSURE - meanPressure + 0.005];
}

/** @param margins how many times the margin to take off the total */
export function withMargin<Coil extends CoilInfo>(coil: Coil, margins: number): Coil {
  const { totalLimit, channels } = coil;
  return totalLimit
    ? { ...coil, totalLimit: Math.max(0, totalLimit - margins * TOTAL_MARGIN * channels.length) }
    : coil;
}

/** The limits on a further change, once the static one is made. Channels that are `idle` cannot change. */
export function headroomOf(
  coils: readonly CoilInfo[],
  changes: readonly number[],
  idle: readonly number[],
): Limits {
  const channels = channelsOf(coils);
  const margin = ({ typicalRange }: Channel): number => 1e-6 * (1 + typicalRange);
  return {
    variables: limitsOnChanges(coils, new Map()).variables.map(({ lower, upper, size }, j) => ({
      lower: idle.includes(j) ? 0 : Math.min(0, lower - changes[j] + margin(channels[j])),
      upper: idle.includes(j) ? 0 : Math.max(0, upper - changes[j] - margin(channels[j])),
      size,
    })),
    totals: channelIndices(coils).flatMap((indices, c) => {
      const { totalLimit: limit } = withMargin(coils[c], 1);
      const terms = indices
        .filter((j) => !isFrequency(channels[j]))
        .map((index) => ({ index, centre: -(channels[index].inUse ?? 0) - changes[index], weight: 1 }));
      return limit === undefined ? [] : [{ terms, limit }];
    }),
  };
}

/** The limits on the change per unit of pressure. They are convex in p, so holding at both ends they hold throughout. */
export function limitsPerUnit({ variables, totals }: Limits, meanPressure: number): Limits {
  const [below, above] = extremeSwings(meanPressure);
  return {
    variables: variables.map(({ lower, upper, size }) => ({
      lower: Math.max(lower / above, upper / below),
      upper: Math.min(upper / above, lower / below),
      size: size / HIGHEST_PRESSURE,
    })),
    totals: totals.flatMap(({ terms, limit }) =>
      [below, above].map((swing) => ({
        terms: terms.map(({ index, centre }) => ({ index, centre: centre / swing, weight: Math.abs(swing) })),
        limit,
      })),
    ),
    inside: new Float64Array(variables.length),
  };
}

/** The changes at the lowest pressure for every slice group, and then at the highest. */
export function extremeChanges(changes: Changes, perUnit: Changes, meanPressure: number): number[][] {
  return extremeSwings(meanPressure).flatMap((swing) =>
    changes.map((row, group) => row.map((change, j) => change + swing * perUnit[group][j])),
  );
}

/** One group's respiratory term as it is written. Should the guard ever refuse it, it is scaled down until it passes. */
export function roundPerUnit(
  coils: readonly CoilInfo[],
  changes: readonly number[],
  perUnit: Float64Array,
  meanPressure: number,
): number[] {
  for (let loss = 0; loss < 1; loss = 2 * loss || 1e-9) {
    const row = Array.from(perUnit, (value) => rounded((1 - loss) * value, PER_UNIT_DECIMALS));
    if (brokenLimits(coils, extremeChanges([changes], [row], meanPressure), PER_UNIT_DECIMALS).length === 0)
      return row;
  }
  return changes.map(() => 0);
}
