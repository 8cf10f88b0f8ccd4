import { InputError } from '../errors.ts';
import { counted, range, unique } from '../lists.ts';
import { type Constraints, constraintsIn } from './constraints.ts';
import { checkLimit } from './input-limits.ts';
import { asNumber, asText, isJsonObject, lookUp, parseJsonObject } from './text.ts';

export interface ConfiguredMap {
  readonly channel: number;
  readonly current: number;
  /** Paths, one for each echo. */
  readonly phases: readonly string[];
  readonly magnitudes: readonly string[];
}

export interface CoilConfig {
  readonly channelCount: number;
  /** For a scanner, its channels' names, if the file gives them. */
  readonly channelNames?: readonly string[];
  /** A dead channel has none. */
  readonly maps: readonly ConfiguredMap[];
}

/** Such as `[]`, `[[]]` or `null`. */
const isEmpty = (entry: unknown): boolean =>
  entry === null || (Array.isArray(entry) && entry.flat().length === 0);

/** Shimming Toolbox never looks past the last channel or current, so files with empty entries there are in use. */
function withoutSurplus(entries: readonly unknown[], count: number): readonly unknown[] {
  return entries.slice(count).every(isEmpty) ? entries.slice(0, count) : entries;
}

/** The lists of the file that `st_create_coil_profiles from-field-maps` takes. */
export function parseCoilConfig(bytes: Uint8Array, fileName: string): CoilConfig {
  const file = parseJsonObject(bytes, fileName);
  const listOf = (value: unknown, where: string): unknown[] => {
    if (Array.isArray(value)) return value;
    throw new InputError(
      `${where} of ${fileName} is ${value === undefined ? 'missing' : JSON.stringify(value)}. Write a list.`,
    );
  };
  const channelCount = asNumber(lookUp(file, 'n_channels')) ?? listOf(lookUp(file, 'phase'), 'phase').length;
  checkLimit('channels', channelCount, fileName);
  const byChannel = (key: string): readonly unknown[] => {
    const entries = withoutSurplus(listOf(lookUp(file, key), key), channelCount);
    if (entries.length === channelCount) return entries;
    throw new InputError(
      `${key} of ${fileName} has ${counted(entries.length, 'entry', 'entries')}, but there are ${counted(channelCount, 'channel')}. Give one for each, with [] for a dead one.`,
    );
  };
  const [phases, magnitudes, currents] = ['phase', 'mag', 'setup_currents'].map((key) =>
    byChannel(key).map((entry, channel) => listOf(entry ?? [], `Channel ${channel} in ${key}`)),
  );
  const pathsIn = (entry: unknown, channel: number): string[] => {
    const paths = [entry].flat();
    if (paths.length > 0 && paths.every((path) => typeof path === 'string' && /^\P{Cc}+$/u.test(path)))
      return paths.map(asText);
    throw new InputError(
      `Channel ${channel} of ${fileName} has ${JSON.stringify(entry)} where paths belong. Give one for each echo, with / or \\\\ between folders.`,
    );
  };
  const maps = range(channelCount).flatMap((channel) => {
    if (isEmpty(phases[channel]) || isEmpty(magnitudes[channel])) return [];
    const [ofChannel, ofMagnitude] = [phases, magnitudes].map((lists) =>
      withoutSurplus(lists[channel], currents[channel].length),
    );
    if (ofMagnitude.length !== ofChannel.length || currents[channel].length !== ofChannel.length)
      throw new InputError(
        `Channel ${channel} of ${fileName} has ${counted(currents[channel].length, 'current')}, but phases for ${ofChannel.length} and magnitudes for ${ofMagnitude.length}. Give both for each current.`,
      );
    return ofChannel.map((paths, n) => {
      const current = asNumber(currents[channel][n]);
      if (current === undefined)
        throw new InputError(
          `A current of channel ${channel} in ${fileName} is ${JSON.stringify(currents[channel][n])}. Write a number, with a decimal point.`,
        );
      return {
        channel,
        current,
        phases: pathsIn(paths, channel),
        magnitudes: pathsIn(ofMagnitude[n], channel),
      };
    });
  });
  if (maps.length === 0)
    throw new InputError(
      `Every channel of ${fileName} is dead: it lists no maps. Give those of at least one.`,
    );
  const channelNames =
    lookUp(file, 'channels') === undefined
      ? undefined
      : byChannel('channels').map((name) => asText(name).trim().toUpperCase());
  return { channelCount, channelNames, maps };
}

const OF_DEAD_CHANNEL = new Map<string, unknown>([
  ['coef_channel_minmax', [0, 0]],
  ['coefs_used', 0],
]);

/** The limits in the same file, one for each channel. A dead channel's may be empty or left out, and it is then held at 0. */
export function parseCoilLimits(
  bytes: Uint8Array,
  fileName: string,
  { channelCount, maps }: CoilConfig,
): Constraints {
  const file = parseJsonObject(bytes, fileName);
  const live = unique(maps.map(({ channel }) => channel));
  const completed = (stated: unknown, ofDead: unknown): unknown => {
    const lists = isJsonObject(stated) ? Object.values(stated) : [stated];
    if (lists.length !== 1 || !Array.isArray(lists[0])) return stated;
    const entries = withoutSurplus(lists[0], channelCount);
    const isOfLiveOnly = entries.length === live.length;
    // Too short a list may only lack dead channels at its end, or all the dead ones.
    if (entries.length > channelCount || (!isOfLiveOnly && live.some((channel) => channel >= entries.length)))
      return stated;
    return range(channelCount).map((channel) => {
      const entry: unknown = entries[isOfLiveOnly ? live.indexOf(channel) : channel];
      const isLacking = entry === undefined || (entry !== null && isEmpty(entry));
      return isLacking && !live.includes(channel) ? ofDead : entry;
    });
  };
  const entries = Object.entries(file).map(([key, stated]) => {
    const ofDead = OF_DEAD_CHANNEL.get(key.trim().toLowerCase());
    return [key, ofDead === undefined ? stated : completed(stated, ofDead)] as const;
  });
  const constraints = constraintsIn(Object.fromEntries(entries), fileName);
  const count = Object.values(constraints.limits).flat().length;
  if (count === channelCount) return constraints;
  throw new InputError(
    `coef_channel_minmax of ${fileName} has ${counted(count, 'entry', 'entries')}, but there are ${counted(channelCount, 'channel')}. Give one for each.`,
  );
}
