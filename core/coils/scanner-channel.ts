/** One channel of a scanner, from all that is known of it: what was typed, a constraints file, the profile and the scan, in that order. */
import { InputError } from '../errors.ts';
import { type ByChannel, CONSOLE_CHANNELS, SIEMENS_LABELS } from '../formats/console-text.ts';
import type { Constraints } from '../formats/constraints.ts';
import type { Described } from '../formats/sidecar.ts';
import { inWords } from '../lists.ts';
import type { Basis, BasisChannel, BasisName } from './bases.ts';
import { changeBounds, type Channel, type Origin } from './coil.ts';
import { TOOLBOX_MICROTESLA } from './ge.ts';
import type { InUse } from './in-use.ts';
import type { PatientPose } from './pose.ts';
import type { ByOrder, Range, ScannerProfile } from './profile.ts';
import { lowestKnownLimits } from './siemens.ts';
import { signProofOf } from './sign-proof.ts';

export interface ScannerFacts {
  readonly scan: Described;
  readonly basisName: BasisName;
  readonly basis: Basis;
  readonly pose: PatientPose;
  readonly profile?: ScannerProfile;
  readonly constraints?: Constraints;
  readonly recorded: ByChannel<InUse>;
  readonly typed?: ByChannel<number>;
  readonly typedLimits?: ByChannel<Range>;
  /** A profile's range of frequencies is the proton's. */
  readonly isProton: boolean;
  readonly hasToolboxUnits: boolean;
}

/** A constraints file's entry for a channel. */
function entryOf<Entry>(
  entries: ByOrder<Entry> | undefined,
  key: string,
  definition: BasisChannel,
  facts: ScannerFacts,
): Entry | undefined {
  const peers = facts.basis.channels.filter(({ order }) => order === definition.order);
  const list = entries?.[definition.order];
  if (!list?.length) return undefined;
  if (list.length === peers.length) return list[peers.indexOf(definition)];
  throw new InputError(
    `${key} of ${facts.constraints?.source} has ${list.length} entries for order ${definition.order}, where a ${facts.basisName} scanner has ` +
      `${peers.length} (${inWords(peers.map((peer) => peer.name))}). Give one for each.`,
  );
}

function limitsOf(
  definition: BasisChannel,
  facts: ScannerFacts,
): Pick<Channel, 'min' | 'max' | 'limitsFrom'> {
  const { name, order } = definition;
  const { basis, basisName, profile, scan } = facts;
  const place = basis.channels.filter((other) => other.order === order).indexOf(definition);
  const listed = order > 0 || facts.isProton ? profile?.limits[order]?.[place] : undefined;
  const lowest =
    basisName === 'Siemens' && order > 0
      ? lowestKnownLimits(scan).at(basis.channels.indexOf(definition) - 1)
      : undefined;
  const sources: [Origin, Range | undefined][] = [
    ['typed', facts.typedLimits?.[name]],
    ['file', entryOf(facts.constraints?.limits, 'coef_channel_minmax', definition, facts)],
    ['profile', listed?.some((end) => end !== null) ? listed : undefined],
    ['assumed', lowest === undefined ? undefined : [-lowest, lowest]],
  ];
  const [limitsFrom, [min, max] = []] = sources.find(([, range]) => range) ?? [];
  return { min: min ?? undefined, max: max ?? undefined, limitsFrom };
}

function inUseOf(
  definition: BasisChannel,
  facts: ScannerFacts,
  { min = -Infinity, max = Infinity }: Pick<Channel, 'min' | 'max'>,
): InUse {
  const [typed, recorded] = [facts.typed?.[definition.name], facts.recorded[definition.name]];
  const stated = entryOf(facts.constraints?.inUse, 'coefs_used', definition, facts);
  if (typed !== undefined) return { inUse: typed, inUseFrom: 'typed' };
  if (typeof stated === 'number') return { inUse: stated, inUseFrom: 'file' };
  // An unproved reading that cannot be true is no reason to refuse the scan.
  const { inUse = 0, inUseDoubt } = recorded ?? {};
  return inUseDoubt === 'unproved' && (inUse < min || inUse > max) ? {} : { ...recorded };
}

function labelOf(name: string, basis: BasisName): string | undefined {
  const place = CONSOLE_CHANNELS.findIndex((channel) => channel === name);
  if (basis === 'Siemens' && place >= 0) return `${name} (${SIEMENS_LABELS[place]})`;
  return basis === 'GE' && place >= 3 ? name.toLowerCase().replace('-', '') : undefined;
}

export function scannerChannel(definition: BasisChannel, facts: ScannerFacts): Channel {
  const { name, unit, order, typicalRange, isWhole } = definition;
  const { basisName, pose, profile } = facts;
  const limits = limitsOf(definition, facts);
  const channel = {
    name,
    unit,
    order,
    typicalRange,
    isWhole,
    ...limits,
    ...inUseOf(definition, facts, limits),
    label: labelOf(name, basisName),
    sign: facts.hasToolboxUnits ? 'unproved' : signProofOf(definition, basisName, pose, profile),
    canSwitch: profile?.switching?.includes(name),
  };
  return basisName === 'GE' && order === 1 && isWhole === false ? inMicrotesla(channel) : channel;
}

/** Counts of unknown size say nothing of the value in use. The room that they leave is taken at the smallest size known. */
function inMicrotesla(channel: Channel): Channel {
  const { lower, upper } = changeBounds(channel);
  const [min, max] = [lower, upper].map((counts) =>
    Number.isFinite(counts) ? TOOLBOX_MICROTESLA * counts : undefined,
  );
  return { ...channel, min, max, inUse: undefined, inUseFrom: undefined };
}

/** The exact values in use of the channels that are not fitted, which a command for all channels must leave as they are. */
export function unfittedInUse(
  fitted: readonly Channel[],
  { recorded, typed, constraints, basis }: ScannerFacts,
): Record<string, number> {
  return Object.fromEntries(
    basis.channels.flatMap(({ name, order }) => {
      const own = recorded[name];
      const peers = basis.channels.filter((other) => other.order === order).map((other) => other.name);
      const stated = order > 0 ? constraints?.inUse[order]?.[peers.indexOf(name)] : undefined;
      const value = (own?.inUseDoubt ? undefined : own?.inUse) ?? typed?.[name] ?? stated;
      return typeof value !== 'number' || fitted.some((channel) => channel.name === name)
        ? []
        : [[name, value]];
    }),
  );
}
