import {
  type Channel,
  channelIndices,
  channelsOf,
  type CoilInfo,
  isAtLimit,
  isFrequency,
} from '../coils/coil.ts';
import { inWords, range } from '../lists.ts';
import { rounded, roundWithinLimits, totalOf } from '../shim/guard.ts';
import type { RespiratoryShim } from '../shim/realtime/solve.ts';
import type { ShimValues } from '../shim/static.ts';
import { largestSteps } from '../shim/steps.ts';

/** One channel as the operator reads it. What is unknown is absent. */
export interface ConsoleRow extends Pick<
  Channel,
  'label' | 'inUseFrom' | 'inUseDoubt' | 'limitsFrom' | 'sign'
> {
  readonly name: string;
  /** A sequence plays it, slice by slice or with the breath. Any other is set once. */
  readonly isPlayed?: boolean;
  /** In some slice group. It is known also where the value in use is not. */
  readonly isAtLimit?: boolean;
  readonly unit: string;
  readonly decimals: number;
  readonly min?: number;
  readonly max?: number;
  readonly inUse?: number;
  /** One entry for each slice group. */
  readonly changes: readonly number[];
  readonly newValues?: readonly number[];
  /** Between two slice groups that follow each other. */
  readonly largestStep?: number;
  /** The distance from the new value to the nearer limit. */
  readonly headroom?: readonly number[];
}

export interface ConsoleTable {
  readonly coil: string;
  readonly kind: 'scanner' | 'custom';
  readonly rows: readonly ConsoleRow[];
  /** No shim value in use is known, so there are only changes to show. */
  readonly changesOnly: boolean;
  /** Where a sequence plays some channels: which those are, and which are typed. */
  readonly division?: string;
  /** Σ|new value| for each slice group, where the coil limits it. */
  readonly total?: { readonly limit: number; readonly values: readonly number[] };
}

/** Enough to resolve a hundred-thousandth of a scanner channel's range, and no more than a console takes. */
function decimalsFor(channels: readonly Channel[]): number {
  const ranges = channels.map(({ typicalRange }) => typicalRange);
  return Math.min(6, Math.max(2, 4 - Math.floor(Math.log10(Math.min(...ranges, 1e6)))));
}

/** How a shim changes over time, where it does. */
export interface Switching {
  /** The channels that take one value for all slices. By default, any that happens to. */
  readonly staticChannels?: readonly number[];
  readonly realtime?: { readonly respiratory: Pick<RespiratoryShim, 'channels'> };
}

/** Indices into all channels of those that a sequence must play. */
function playedChannels({ coils, changes, staticChannels, realtime }: ShimValues & Switching): number[] {
  const varies = (j: number): boolean => changes.some((row) => row[j] !== changes[0][j]);
  return range(channelsOf(coils).length).filter(
    (j) =>
      realtime?.respiratory.channels.includes(j) ||
      varies(j) ||
      (changes.length > 1 && staticChannels?.includes(j) === false),
  );
}

function isBasisForNewValue(coil: CoilInfo, { inUseDoubt }: Channel): boolean {
  return !coil.hasToolboxUnits && inUseDoubt !== 'rounded';
}

/** The values to type, rounded for reading and checked against the limits as rounded. */
export function consoleTables(shim: ShimValues & Switching, withinLimits = true): ConsoleTable[] {
  const played = playedChannels(shim);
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
    const steps = largestSteps(rows);
    const lines = coil.channels.map((channel, j) => ({
      ...rowOf(
        isBasisForNewValue(coil, channel) ? channel : { ...channel, inUse: undefined },
        rows.map((row) => row[j]),
        places,
      ),
      isPlayed: played.includes(indices[j]),
      largestStep: rows.length > 1 ? steps[j] : undefined,
      isAtLimit: shim.changes.some((row) => isAtLimit(channel, row[indices[j]])),
    }));
    return {
      coil: coil.name,
      kind: coil.kind,
      changesOnly:
        coil.hasToolboxUnits ?? (shims.length > 0 && shims.every(({ inUse }) => inUse === undefined)),
      rows: lines,
      division: divisionOfWork(lines),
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
  const { name, label, unit, min, max, limitsFrom, inUse, inUseFrom, inUseDoubt, sign } = channel;
  const decimals = (isFrequency(channel) || channel.isWhole) && changes.every(Number.isInteger) ? 0 : places;
  const newValues =
    inUse === undefined ? undefined : changes.map((change) => rounded(inUse + change, decimals));
  const isLimited = min !== undefined || max !== undefined;
  return {
    name,
    label,
    unit,
    decimals,
    min,
    max,
    limitsFrom,
    inUseFrom,
    inUseDoubt,
    sign,
    inUse: inUse === undefined ? undefined : rounded(inUse, decimals),
    changes,
    newValues,
    headroom: isLimited
      ? newValues?.map((value) => Math.min(value - (min ?? -Infinity), (max ?? Infinity) - value))
      : undefined,
  };
}

/** Who applies what, so that each value is applied exactly once. Undefined if no sequence plays any. */
function divisionOfWork(rows: readonly ConsoleRow[]): string | undefined {
  const [played, typed] = [true, false].map((wanted) =>
    inWords(rows.filter(({ isPlayed = false }) => isPlayed === wanted).map(({ name }) => name)),
  );
  if (played === '') return undefined;
  if (typed === '')
    return `Type nothing: the sequence plays ${played} from the files, their static part included.`;
  return `Set ${typed} once, by hand. The sequence plays ${played} from the files, their static part included. Where a file lists the others too, it must not play those again.`;
}
