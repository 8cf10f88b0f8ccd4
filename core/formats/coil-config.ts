import { InputError } from '../errors.ts';
import { counted } from '../lists.ts';
import { checkLimit } from './input-limits.ts';
import { asNumber, asText, lookUp, parseJsonObject } from './text.ts';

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

/** The lists of the file that `st_create_coil_profiles from-field-maps` takes. Its limits read as any constraints file's. */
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
  const byChannel = (key: string): unknown[] => {
    const entries = listOf(lookUp(file, key), key);
    if (entries.length === channelCount) return entries;
    throw new InputError(
      `${key} of ${fileName} has ${counted(entries.length, 'entry', 'entries')}, but there are ${counted(channelCount, 'channel')}. Give one for each, with [] for a dead one.`,
    );
  };
  const [phases, magnitudes, currents] = ['phase', 'mag', 'setup_currents'].map((key) =>
    byChannel(key).map((entry, channel) => listOf(entry, `Channel ${channel} in ${key}`)),
  );
  const pathsIn = (entry: unknown, channel: number): string[] => {
    const paths = [entry].flat();
    if (paths.length > 0 && paths.every((path) => typeof path === 'string' && /^\P{Cc}+$/u.test(path)))
      return paths.map(asText);
    throw new InputError(
      `Channel ${channel} of ${fileName} has ${JSON.stringify(entry)} where paths belong. Give one for each echo, with / or \\\\ between folders.`,
    );
  };
  const maps = phases.flatMap((ofChannel, channel) => {
    if (ofChannel.flat().length === 0 || magnitudes[channel].flat().length === 0) return [];
    if (magnitudes[channel].length !== ofChannel.length || currents[channel].length !== ofChannel.length)
      throw new InputError(
        `Channel ${channel} of ${fileName} has ${counted(currents[channel].length, 'current')}, but phases for ${ofChannel.length} and magnitudes for ${magnitudes[channel].length}. Give both for each current.`,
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
        magnitudes: pathsIn(magnitudes[channel][n], channel),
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
