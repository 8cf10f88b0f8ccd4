import { type Channel, channelIndices, channelsOf, type CoilInfo, isFrequency } from '../coils/coil.ts';
import { range } from '../lists.ts';
import { rounded, roundWithinLimits, totalOf } from '../shim/guard.ts';
import type { RespiratoryShim } from '../shim/realtime/solve.ts';
import type { ShimValues } from '../shim/static.ts';

/** One channel as the operator reads it. What is unknown is absent. */
export interface ConsoleRow {
  readonly name: string;
  readonly unit: string;
  readonly decimals: number;
  readonly min?: number;
  readonly max?: number;
  readonly inUse?: number;
  /** One entry for each slice group. */
  readonly changes: readonly number[];
  readonly newValues?: readonly number[];
  /** The distance from the new value to the nearer limit. */
  readonly headroom?: readonly number[];
}

export interface ConsoleTable {
  readonly coil: string;
  readonly kind: 'scanner' | 'custom';
  readonly rows: readonly ConsoleRow[];
  /** No shim value in use is known, so there are only changes to show. */
  readonly changesOnly: boolean;
  /** Σ|new value| for each slice group, where the coil limits it. */
  readonly total?: { readonly limit: number; readonly values: readonly number[] };
}

/** Enough to resolve a hundred-thousandth of a scanner channel's range, and no more than a console takes. */
function decimalsFor(channels: readonly Channel[]): number {
  const ranges = channels.map(({ typicalRange }) => typicalRange);
  return Math.min(6, Math.max(2, 4 - Math.floor(Math.log10(Math.min(...ranges, 1e6)))));
}

/** The values to type, rounded for reading and checked against the limits as rounded. */
export function consoleTables(shim: ShimValues, withinLimits = true): ConsoleTable[] {
  const channels = channelsOf(shim.coils);
  return channelIndices(shim.coils).map((indices, c) => {
    const coil = shim.coils[c];
    const shims = coil.channels.filter((channel) => !isFrequency(channel));
    const decimals = decimalsFor(shims);
    // The frequency is typed in whole hertz.
    const exact = shim.changes.map((row) =>
      indices.map((index) => (isFrequency(channels[index]) ? Math.round(row[index]) : row[index])),
    );
    const { rows, places } = readable(shim, c, exact, decimals, withinLimits);
    return {
      coil: coil.name,
      kind: coil.kind,
      changesOnly: shims.length > 0 && shims.every(({ inUse }) => inUse === undefined),
      rows: range(indices.length).map((j) =>
        rowOf(
          coil.channels[j],
          rows.map((row) => row[j]),
          places,
        ),
      ),
      total:
        coil.totalLimit === undefined
          ? undefined
          : { limit: coil.totalLimit, values: rows.map((row) => totalOf(coil, row, places)) },
    };
  });
}

/** For reading only: the files hold more decimals. */
export function respiratoryTables(
  coils: readonly CoilInfo[],
  { changesPerUnit, channels }: Pick<RespiratoryShim, 'changesPerUnit' | 'channels'>,
): ConsoleTable[] {
  return channelIndices(coils)
    .map((indices, c) => ({
      coil: coils[c].name,
      kind: coils[c].kind,
      changesOnly: true,
      rows: coils[c].channels
        .map(({ name, unit }, j) => ({
          name,
          unit,
          decimals: decimalsFor(coils[c].channels) + 4,
          changes: changesPerUnit.map((row) => row[indices[j]]),
        }))
        .filter((_, j) => channels.includes(indices[j])),
    }))
    .filter(({ rows }) => rows.length > 0);
}

/** Limits so tight that no short number fits them get all the decimals of the file. */
function readable(
  shim: ShimValues,
  c: number,
  exact: number[][],
  decimals: number,
  withinLimits: boolean,
): { rows: number[][]; places: number } {
  if (!withinLimits)
    return { rows: exact.map((row) => row.map((change) => rounded(change, decimals))), places: decimals };
  try {
    return { rows: roundWithinLimits([shim.coils[c]], exact, decimals), places: decimals };
  } catch {
    return {
      rows: shim.changes.map((row) => channelIndices(shim.coils)[c].map((index) => row[index])),
      places: 6,
    };
  }
}

function rowOf(channel: Channel, changes: readonly number[], places: number): ConsoleRow {
  const { name, unit, min, max, inUse } = channel;
  const decimals = isFrequency(channel) && changes.every(Number.isInteger) ? 0 : places;
  const newValues =
    inUse === undefined ? undefined : changes.map((change) => rounded(inUse + change, decimals));
  const isLimited = min !== undefined || max !== undefined;
  return {
    name,
    unit,
    decimals,
    min,
    max,
    inUse: inUse === undefined ? undefined : rounded(inUse, decimals),
    changes,
    newValues,
    headroom: isLimited
      ? newValues?.map((value) => Math.min(value - (min ?? -Infinity), (max ?? Infinity) - value))
      : undefined,
  };
}
