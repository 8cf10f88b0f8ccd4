import {
  changeBounds,
  type Channel,
  channelIndices,
  channelsOf,
  type CoilInfo,
  isFrequency,
} from '../coils/coil.ts';
import { InputError } from '../errors.ts';
import { sum } from '../lists.ts';

/** The changes of all channels, one row for each slice group. */
export type Changes = readonly (readonly number[])[];

export const FILE_DECIMALS = 6;

export function rounded(value: number, decimals: number): number {
  return Number(value.toFixed(decimals)) || 0;
}

/** Subtracting a value in use from a limit, or adding up currents, is inexact by this fraction. */
const ARITHMETIC = 4 * Number.EPSILON;

/** The change as written, and the new value as written: both must be safe. */
function writtenValues({ inUse = 0 }: Channel, change: number, decimals: number): number[] {
  return [inUse + change, rounded(inUse + change, decimals)];
}

/** +1 if the channel is above its limit, −1 if below, otherwise 0. */
function excessSign(channel: Channel, change: number, decimals: number): number {
  const { lower, upper } = changeBounds(channel);
  const { inUse = 0 } = channel;
  const slack = ARITHMETIC * (Math.abs(inUse) + Math.abs(change));
  const values = writtenValues(channel, change, decimals);
  if (!(Math.max(...values) - inUse <= upper + slack)) return 1;
  return Math.min(...values) - inUse < lower - slack ? -1 : 0;
}

/** What the amplifier delivers in all. */
export function totalOf(coil: CoilInfo, changes: readonly number[], decimals = FILE_DECIMALS): number {
  const totalIf = (written: number): number =>
    sum(
      coil.channels.map((channel, j) =>
        isFrequency(channel) ? 0 : Math.abs(writtenValues(channel, changes[j], decimals)[written]),
      ),
    );
  return Math.max(totalIf(0), totalIf(1));
}

function exceedsTotal(coil: CoilInfo, changes: readonly number[], decimals: number): boolean {
  return (
    coil.totalLimit !== undefined && !(totalOf(coil, changes, decimals) <= coil.totalLimit * (1 + ARITHMETIC))
  );
}

/** The one check that every set of values passes before it leaves ShimDesk: each limit broken, in words. */
export function brokenLimits(
  coils: readonly CoilInfo[],
  changes: Changes,
  decimals = FILE_DECIMALS,
): string[] {
  return channelIndices(coils).flatMap((indices, c) => {
    const coil = coils[c];
    const rows = changes.map((row) => indices.map((index) => row[index]));
    const faults = coil.channels.flatMap((channel, j) => {
      const row = rows.find((candidate) => excessSign(channel, candidate[j], decimals) !== 0);
      if (!row) return [];
      const limits = `${channel.min ?? '−∞'} to ${channel.max ?? '∞'}`;
      return `${coil.name} ${channel.name} reaches ${rounded((channel.inUse ?? 0) + row[j], decimals)} ${channel.unit} (limits ${limits})`;
    });
    const over = rows.find((row) => exceedsTotal(coil, row, decimals));
    return over
      ? [
          ...faults,
          `${coil.name} reaches ${rounded(totalOf(coil, over), decimals)} in total (limit ${coil.totalLimit})`,
        ]
      : faults;
  });
}

/**
 * Rounds changes that are within the limits so that they still are: a value that rounding pushes over steps back.
 * A channel with one value in all rows keeps one value, and `pinned` channels move last.
 */
export function roundWithinLimits(
  coils: readonly CoilInfo[],
  changes: Changes,
  decimals = FILE_DECIMALS,
  pinned: readonly number[] = [],
): number[][] {
  const channels = channelsOf(coils);
  const stepped = (value: number, steps: number): number =>
    rounded(value + steps * 10 ** -decimals, decimals);
  const rows = changes.map((row) =>
    row.map((change, index) => {
      const nearest = rounded(change, decimals);
      return stepped(nearest, -excessSign(channels[index], nearest, decimals));
    }),
  );
  const isStatic = channels.map((_, index) => rows.every((row) => row[index] === rows[0][index]));

  channelIndices(coils).forEach((indices, c) => {
    for (const row of rows) {
      const load = (index: number): number => (channels[index].inUse ?? 0) + row[index];
      const eased = (index: number): number => stepped(row[index], -Math.sign(load(index)));
      const priority = (index: number): number => (pinned.includes(index) ? 0 : Math.abs(load(index)));
      for (
        let budget = 2 * indices.length;
        budget > 0 &&
        exceedsTotal(
          coils[c],
          indices.map((index) => row[index]),
          decimals,
        );
        budget--
      ) {
        const [largest] = indices
          .filter((index) => !isFrequency(channels[index]) && Math.abs(load(index)) > 0.5 * 10 ** -decimals)
          .filter((index) => excessSign(channels[index], eased(index), decimals) === 0)
          .sort((a, b) => priority(b) - priority(a));
        if (largest === undefined) break;
        const value = eased(largest);
        for (const affected of isStatic[largest] ? rows : [row]) affected[largest] = value;
      }
    }
  });

  const broken = brokenLimits(coils, rows, decimals);
  if (broken.length > 0)
    throw new InputError(
      `No values with ${decimals} decimals fit the limits: ${broken.join('; ')}. Widen them.`,
    );
  return rows;
}
