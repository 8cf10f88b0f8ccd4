import { channelIndices } from '../coils/coil.ts';
import type { JsonObject } from '../formats/text.ts';
import { groupBy } from '../lists.ts';
import { FILE_DECIMALS, rounded } from '../shim/guard.ts';
import type { ShimValues } from '../shim/static.ts';

/** The scanner's constraints file for the next iteration of a volume shim. A value that was unknown stays so. */
export function nextScannerConstraints({ coils, changes }: ShimValues): JsonObject {
  const coil = coils.findIndex(({ kind }) => kind === 'scanner');
  const { name, channels, totalLimit } = coils[coil];
  const indices = channelIndices(coils)[coil];
  const shimmed = channels.map((channel, j) => ({ ...channel, change: changes[0][indices[j]] }));
  const byOrder = (entry: (channel: (typeof shimmed)[number]) => unknown): JsonObject =>
    Object.fromEntries(
      [...groupBy(shimmed, ({ order }) => String(order))].map(([order, members]) => [
        order,
        members.map(entry),
      ]),
    );
  return {
    name,
    coef_channel_minmax: byOrder(({ min, max }) => [min ?? null, max ?? null]),
    coef_sum_max: totalLimit ?? null,
    coefs_used: byOrder(({ inUse, change }) =>
      inUse === undefined ? null : rounded(inUse + change, FILE_DECIMALS),
    ),
  };
}
