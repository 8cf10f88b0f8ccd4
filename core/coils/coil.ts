import type { PatientPose } from './pose.ts';

/** What holds a coil, and the pose of the scan in whose coordinates its profiles are. */
export interface Mounting extends PatientPose {
  readonly fixedTo: 'table' | 'bore';
}

/** Where a fact about a channel comes from. `file` is a constraints file. */
export type Origin = 'scan' | 'typed' | 'file' | 'profile' | 'assumed';

/** `published`: others shim such scanners with this sign, but no scan known to ShimDesk shows it. */
export type SignProof = 'proved' | 'published' | 'unproved';

/** One adjustable source of field. Limits and values are absolute, in the channel's unit. */
export interface Channel {
  readonly name: string;
  readonly unit: string;
  /** The spherical-harmonic order of a scanner's channel. */
  readonly order?: number;
  /** Absent where there is no limit, or none is known. */
  readonly min?: number;
  readonly max?: number;
  readonly limitsFrom?: Origin;
  /** The value while the field map was acquired; absent if unknown. */
  readonly inUse?: number;
  readonly inUseFrom?: Origin;
  /** Why a new value should not be built on it: it is `rounded` to 1 kHz, or read from an `unproved` place. */
  readonly inUseDoubt?: 'rounded' | 'unproved';
  readonly sign?: SignProof;
  /** What the console calls it, if not its name. */
  readonly label?: string;
  /** The console takes only whole numbers for it. */
  readonly isWhole?: boolean;
  /** Whether it can change from slice to slice; absent if that is not known. */
  readonly canSwitch?: boolean;
  /** A change that would be large for such a channel. Among equally good shims, the smallest by this measure wins. */
  readonly typicalRange: number;
}

/** A set of channels behind one amplifier, without its fields. */
export interface CoilInfo {
  readonly name: string;
  readonly kind: 'scanner' | 'custom';
  readonly channels: readonly Channel[];
  /** The limit on Σ|in use + change| over the channels other than the frequency. */
  readonly totalLimit?: number;
  /** Its numbers are Shimming Toolbox's for GE, and cannot be added to the console's. */
  readonly hasToolboxUnits?: boolean;
}

export interface Coil extends CoilInfo {
  /** Without one, it lies where its profiles' affine puts it in any scan. */
  readonly mounting?: Mounting;
  /** Shown with every result. */
  readonly note?: string;
  /** For each channel, the Hz per unit at RAS positions given as x, y, z, x, y, z, … */
  fieldsAt(positionsMm: Float64Array): Float64Array[];
  /** How many of the positions lie where the coil's field is not known; absent if it is known everywhere. */
  countUnmapped?(positionsMm: Float64Array): number;
}

export function infoOf({ name, kind, channels, totalLimit, hasToolboxUnits }: CoilInfo): CoilInfo {
  return { name, kind, channels, totalLimit, hasToolboxUnits };
}

export function channelsOf(coils: readonly CoilInfo[]): Channel[] {
  return coils.flatMap((coil) => coil.channels);
}

/** Each coil's channels as indices into the list of all channels. */
export function channelIndices(coils: readonly CoilInfo[]): number[][] {
  let next = 0;
  return coils.map(({ channels }) => channels.map(() => next++));
}

export function isFrequency(channel: Channel): boolean {
  return channel.order === 0;
}

/** The changes that keep a channel within its limits. Where the value in use is unknown, the change itself is limited. */
export function changeBounds(channel: Channel): { lower: number; upper: number } {
  const { min = -Infinity, max = Infinity, inUse } = channel;
  // The frequency's range does not include zero, so it says nothing about a change from an unknown value.
  if (inUse === undefined && isFrequency(channel) && min > 0) return { lower: -Infinity, upper: Infinity };
  return { lower: min - (inUse ?? 0), upper: max - (inUse ?? 0) };
}

/** Whether a change goes as far as the channel's limits let it. */
export function isAtLimit(channel: Channel, change: number): boolean {
  const { lower, upper } = changeBounds(channel);
  const slack = channel.isWhole && Number.isInteger(change) ? 0.999 : 1e-5 * channel.typicalRange;
  return lower < upper && Math.min(change - lower, upper - change) <= slack;
}
