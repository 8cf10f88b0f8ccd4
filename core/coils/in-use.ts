/** The values that a scanner had while it acquired a field map. */
import { InputError } from '../errors.ts';
import { type ByChannel, CONSOLE_CHANNELS } from '../formats/console-text.ts';
import { type Described, numberOf, numbersOf } from '../formats/sidecar.ts';
import { lookUp } from '../formats/text.ts';
import { inWords } from '../lists.ts';
import { type Notice, notice, noticeIf } from '../notice.ts';
import type { BasisName } from './bases.ts';
import type { Channel, Origin } from './coil.ts';
import { scannerIdOf, type ScannerProfile, unitsPerCount } from './profile.ts';
import { recordedScales } from './siemens.ts';

export type InUse = Pick<Channel, 'inUse' | 'inUseFrom' | 'inUseDoubt'>;

/** Two scales of one machine differ by less than this, also across a service. */
const SAME_SCALE = 0.02;

/** Console units per count of `ShimSetting`, X to XY. A scan knows its first order best, and a profile its second. */
export function scalesOf(
  scan: Described,
  basis: BasisName,
  profile?: ScannerProfile,
): ({ scale: number; from: Origin } | undefined)[] {
  const recorded = basis === 'Siemens' ? recordedScales(scan) : [];
  return unitsPerCount(basis, profile).map((listed, n) => {
    const own = recorded.at(n);
    if (own !== undefined && (n < 3 || listed === undefined)) return { scale: own, from: 'scan' };
    return listed === undefined ? undefined : { scale: listed, from: basis === 'GE' ? 'scan' : 'profile' };
  });
}

/** What the scan itself records, in console units. */
export function recordedInUse(scan: Described, basis: BasisName, profile?: ScannerProfile): ByChannel<InUse> {
  const frequencyHz = Math.round(1e6 * (numberOf(scan, 'ImagingFrequency') ?? 0));
  const isRounded = frequencyHz % 1000 === 0 && lookUp(scan.sidecar, 'ImagingFrequencyIsExact') !== true;
  const [counts, values] = ['ShimSetting', 'ShimValues'].map((key) => {
    const list = numbersOf(scan, key) ?? [];
    return [3, 8].includes(list.length) ? list : [];
  });
  const scales = scalesOf(scan, basis, profile);
  const shims = CONSOLE_CHANNELS.map((name, n): [string, InUse | undefined] => {
    const known = scales[n];
    if (n < counts.length && known) return [name, { inUse: counts[n] * known.scale, inUseFrom: known.from }];
    // Of Philips' record, only Z has been compared with anything.
    const isRead = basis === 'Philips' && n < values.length;
    return [
      name,
      isRead
        ? { inUse: values[n], inUseFrom: 'scan', inUseDoubt: name === 'Z' ? undefined : 'unproved' }
        : undefined,
    ];
  });
  return {
    f0: frequencyHz
      ? { inUse: frequencyHz, inUseFrom: 'scan', inUseDoubt: isRounded ? 'rounded' : undefined }
      : undefined,
    ...Object.fromEntries(shims),
  };
}

export function checkRecord(scan: Described, basis: BasisName, profile?: ScannerProfile): Notice[] {
  const { length } = numbersOf(scan, 'ShimSetting') ?? [];
  const [recorded, listed] = [basis === 'Siemens' ? recordedScales(scan) : [], unitsPerCount(basis, profile)];
  const differing = CONSOLE_CHANNELS.filter(
    (_, n) => Math.abs((recorded.at(n) ?? NaN) / (listed[n] ?? NaN) - 1) > SAME_SCALE,
  );
  return [
    ...noticeIf(
      ![0, 3, 8].includes(length),
      'shim-setting-ignored',
      `The shim recorded in ${scan.name} has ${length} values, not 3 or 8, and is ignored.`,
    ),
    ...noticeIf(
      differing.length > 0,
      'scale-differs',
      `The scanner's profile and the scan give different scales for ${inWords(differing)}. The scan's is used for the first order, and the profile's for the second. Compare the values in use with the console.`,
    ),
  ];
}

function isSameValue(
  { inUse = NaN, order, typicalRange }: Channel,
  { inUse: recorded = NaN, inUseDoubt }: InUse,
): boolean {
  const slack =
    order === 0
      ? inUseDoubt === 'rounded'
        ? 1000
        : 2
      : Math.min(5e-4 * typicalRange, 2) + 0.002 * Math.abs(recorded);
  return !(Math.abs(inUse - recorded) > slack);
}

/** The changes are to the shim of the scan. Added to any other values, they give wrong new ones. */
export function checkAgreement(
  channels: readonly Channel[],
  recorded: ByChannel<InUse>,
  source?: string,
): Notice[] {
  return (['file', 'typed'] as const).flatMap((origin) => {
    const differing = channels.filter((channel) => {
      const own = recorded[channel.name];
      return (
        channel.inUseFrom === origin && own && own.inUseDoubt !== 'unproved' && !isSameValue(channel, own)
      );
    });
    if (differing.length === 0) return [];
    const [{ name, inUse = NaN, unit }] = differing;
    const example = `${name} is ${+inUse.toFixed(2)} ${unit} there, and ${+(recorded[name]?.inUse ?? NaN).toFixed(2)} in the scan`;
    return notice(
      origin === 'file' ? 'file-disagrees-with-scan' : 'typed-disagrees-with-scan',
      `The values in use ${origin === 'file' ? `in ${source}` : 'that were typed'} differ from the scan's own for ${inWords(differing.map((channel) => channel.name))}: ${example}. They may belong to another scan.`,
    );
  });
}

export function checkDoubts(channels: readonly Channel[]): Notice[] {
  const unproved = channels.filter(({ inUseDoubt }) => inUseDoubt === 'unproved').map(({ name }) => name);
  return [
    ...noticeIf(
      channels.some(({ inUseDoubt }) => inUseDoubt === 'rounded'),
      'frequency-rounded',
      'The scan gives its frequency only to 1 kHz, so a new f0 could be 500 Hz off. Add the change to the f0 on the console, or type that in.',
    ),
    ...noticeIf(
      unproved.length > 0,
      'in-use-unproved',
      `The values in use of ${inWords(unproved)} are read from a private record whose order and signs are unproved. Compare them with the console, or add the changes.`,
    ),
  ];
}

/** @param source what messages call the place that the value comes from */
export function checkWithinLimits(channel: Channel, source: string): Notice[] {
  const { name, unit, min = -Infinity, max = Infinity, inUse, inUseFrom } = channel;
  if (inUse === undefined) return [];
  const slack = Number.isFinite(max - min) ? 0.001 * (max - min) : 0;
  const isNoFrequency =
    channel.order === 0 && inUse <= (inUseFrom === 'typed' ? 5e5 : 0) && !(min < 0 && Number.isFinite(min));
  if (inUse >= min - slack && inUse <= max + slack && !isNoFrequency) return [];

  const fault = `${name} is in use at ${+inUse.toFixed(2)} ${unit} according to ${source}, ${isNoFrequency ? 'which is no scanner frequency' : `outside its limits of ${min} to ${max}`}.`;
  if (inUseFrom === 'scan' || inUseFrom === 'profile')
    throw new InputError(`${fault} Check that the limits are this scanner's.`);
  if (channel.order === 0)
    throw new InputError(
      `${fault} ${inUseFrom === 'typed' ? 'Give it in Hz, as the console shows it (--in-use).' : 'Set coefs_used of order 0 to null, to take the frequency from the scan.'}`,
    );
  return [notice('in-use-outside-limits', `${fault} The shim brings it back within them.`)];
}

export function whyUnknown(
  channels: readonly Channel[],
  scan: Described,
  basis: BasisName,
): string | undefined {
  // A count of unknown size has a notice of its own.
  const unknown = channels.filter(
    ({ inUse, order, isWhole }) =>
      inUse === undefined && !(basis === 'GE' && order === 1 && isWhole === false),
  );
  if (unknown.length === 0) return undefined;
  const model = scannerIdOf(scan)?.replaceAll('_', ' ');
  const names = inWords(unknown.map(({ name }) => name));
  return basis === 'Siemens' &&
    numbersOf(scan, 'ShimSetting') &&
    unknown.some(({ order }) => order === 1 || order === 2)
    ? `The scan records ${names} in hardware counts, and no profile of this scanner${model ? ` (${model})` : ''} gives their scale.`
    : `The scan does not record the values in use of ${names}.`;
}
