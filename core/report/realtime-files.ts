import { channelIndices, type CoilInfo } from '../coils/coil.ts';
import { safeFileName } from '../formats/file-names.ts';
import { range } from '../lists.ts';
import type { Changes } from '../shim/guard.ts';
import { PER_UNIT_DECIMALS } from '../shim/realtime/headroom.ts';
import type { ShimValues } from '../shim/static.ts';
import { fixed, rowsOf, type TableOptions, valuesInUse } from './coefficient-files.ts';

export interface RealtimeValues {
  readonly meanPressure: number;
  /** The channels of the static fit. */
  readonly staticFit: readonly number[];
  readonly respiratory: { readonly changesPerUnit: Changes; readonly channels: readonly number[] };
}

/** In file names, the coils of both fits come first, then those of the static one, and then the rest. */
function fileNumberOf(
  coils: readonly CoilInfo[],
  { staticFit, respiratory }: RealtimeValues,
  coil: number,
): number {
  const ranks = channelIndices(coils).map((indices) => {
    const [isStatic, moves] = [staticFit, respiratory.channels].map((fit) =>
      indices.some((index) => fit.includes(index)),
    );
    return isStatic ? Number(!moves) : 2;
  });
  return range(coils.length)
    .sort((a, b) => ranks[a] - ranks[b])
    .indexOf(coil);
}

/** The `-coil` and `-ch` files of one coil of a real-time shim. See docs/real-time.md. */
export function realtimeTables(
  shim: ShimValues,
  realtime: RealtimeValues,
  coil: number,
  { format, absolute, fatSaturation }: TableOptions,
): Map<string, string> {
  const { channels, name, kind } = shim.coils[coil];
  const base = absolute ? valuesInUse(shim.coils[coil]) : channels.map(() => 0);
  const perUnit = rowsOf({ ...shim, changes: realtime.respiratory.changesPerUnit }, coil, format);
  const pairs = rowsOf(shim, coil, format).map((row, n) =>
    row.map((change, j) => `${fixed(base[j] + change)}, ${fixed(perUnit[n][j], PER_UNIT_DECIMALS)}, `),
  );
  const rest = base.map((value) => `${fixed(value, 1)}, 0.0, `);
  const rows =
    fatSaturation && format.startsWith('chronological') ? pairs.flatMap((row) => [rest, row]) : pairs;
  const pressure = `${fixed(realtime.meanPressure, 4)},\n`;
  const stem = `coefs_coil${fileNumberOf(shim.coils, realtime, coil)}`;
  if (format.endsWith('-coil'))
    return new Map([
      [`${stem}_${safeFileName(name)}.txt`, rows.map((row) => `${row.join('')}\n`).join('') + pressure],
    ]);
  // A scanner's channel keeps its number whichever orders are fitted: X is always 1.
  const harmonicIndex = (order: number, j: number): number =>
    order ** 2 + j - channels.findIndex((channel) => channel.order === order);
  return new Map(
    channels.map(({ order = 0 }, j) => [
      `${stem}_ch${kind === 'scanner' ? harmonicIndex(order, j) : j}_${safeFileName(name)}.txt`,
      rows.map((row) => row[j] + pressure).join(''),
    ]),
  );
}
