import { changeBounds, channelIndices, channelsOf, type CoilInfo, isFrequency } from '../coils/coil.ts';
import { InputError } from '../errors.ts';
import { lightestPoint, type Limits, totalAt } from '../solve/limits.ts';

/**
 * The hardware's limits, as limits on the changes.
 *
 * @param fixed the changes of the channels that are switched off, by channel index
 */
export function limitsOnChanges(coils: readonly CoilInfo[], fixed: ReadonlyMap<number, number>): Limits {
  const channels = channelsOf(coils);
  const indices = channelIndices(coils);
  const variables = channels.map((channel, index) => {
    const { lower, upper } = changeBounds(channel);
    const label = `Channel ${channel.name} of ${coils[indices.findIndex((own) => own.includes(index))].name}`;
    if (lower > upper)
      throw new InputError(
        `${label} has its minimum, ${channel.min}, above its maximum, ${channel.max}. Correct the limits.`,
      );
    const value = fixed.get(index);
    if (value === undefined) return { lower, upper, size: channel.typicalRange };
    if (value < lower || value > upper) {
      throw new InputError(
        `${label} is switched off at a change of ${value}, but may only change by ${lower} to ${upper}. Give a value in that range.`,
      );
    }
    return { lower: value, upper: value, size: channel.typicalRange };
  });

  const totals = coils.flatMap(({ name, totalLimit }, c) => {
    if (totalLimit === undefined) return [];
    const members = indices[c].filter((index) => !isFrequency(channels[index]));
    const total = {
      terms: members.map((index) => ({ index, centre: -(channels[index].inUse ?? 0), weight: 1 })),
      limit: totalLimit,
    };
    const least = totalAt(total, lightestPoint({ variables, totals: [total] }));
    if (least <= totalLimit * (1 + 1e-12)) return [total];
    throw new InputError(
      `${name} may draw ${totalLimit} in total, but its channels' own limits and switched-off values already take ` +
        `${+least.toPrecision(6)}. Raise coef_sum_max, or lower those.`,
    );
  });
  return { variables, totals };
}

/** The same channels with no limits, but for those that are switched off. */
export function withoutLimits({ variables }: Limits, fixed: ReadonlyMap<number, number>): Limits {
  return {
    variables: variables.map((variable, index) =>
      fixed.has(index) ? variable : { ...variable, lower: -Infinity, upper: Infinity },
    ),
    totals: [],
  };
}
