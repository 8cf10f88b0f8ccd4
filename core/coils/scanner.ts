import { InputError } from '../errors.ts';
import type { Constraints } from '../formats/constraints.ts';
import { type Described, numberOf, numbersOf, textOf, vendorOf } from '../formats/sidecar.ts';
import { type Affine, compose } from '../image/affine.ts';
import { inWords } from '../lists.ts';
import { type Notice, notice, noticeIf, type Notify, type WithNotices, withNotices } from '../notice.ts';
import { type BasisName, basisOf, type BasisOptions, SCANNER_ORDERS } from './bases.ts';
import { calibrated, fieldsOf } from './calibration.ts';
import type { Channel, Coil } from './coil.ts';
import { magnetFromPatient, type PatientPose, poseOf } from './pose.ts';
import { type ByOrder, findProfile, scannerIdOf, type ScannerProfile, unitsPerCount } from './profile.ts';

export interface ScannerOptions extends BasisOptions {
  readonly orders: readonly number[];
  /** By default, the built-in profiles. */
  readonly profiles?: readonly ScannerProfile[];
  /** For each order that it names, this wins over the profile and the sidecar. */
  readonly constraints?: Constraints;
  /** By default, that of the field map's manufacturer. */
  readonly basis?: BasisName;
}

export interface ScannerInfo {
  readonly basis: BasisName;
  readonly pose: PatientPose;
  readonly profile?: ScannerProfile;
  readonly hasConstraintsFile: boolean;
  /** Why new absolute values cannot be given for some channels, if so. */
  readonly unknownBecause?: string;
}

export interface Scanner extends ScannerInfo, WithNotices {
  readonly coil: Coil;
}

/** The scanner that acquired a field map, as a coil: its channels, their limits and the values then in use. */
export function scannerOf(fieldMap: Described, options: ScannerOptions): Scanner {
  const { constraints } = options;
  const unknownOrder = options.orders.find((order) => !SCANNER_ORDERS.some((known) => known === order));
  if (unknownOrder !== undefined)
    throw new InputError(`There is no scanner order ${unknownOrder}. Choose from 0, 1, 2 and 3.`);

  const stray = Object.keys({ ...constraints?.limits, ...constraints?.inUse }).find(
    (key) => !/^[0-3]$/.test(key),
  );
  if (stray !== undefined) {
    throw new InputError(
      `${constraints?.source} has values under "${stray}". A scanner's go under its orders, "0" to "3".`,
    );
  }

  const notices: Notice[] = [];
  const notify: Notify = (told) => void notices.push(told);
  const profile = findProfile(fieldMap, options.profiles);
  const basisName = options.basis ?? profile?.vendor ?? vendorOf(fieldMap);
  if (!basisName) {
    throw new InputError(
      `${fieldMap.name} is from ${textOf(fieldMap, 'Manufacturer') ?? 'an unnamed manufacturer'}, whose shim channels ` +
        'are not known. Choose the shim basis that its console uses (--basis).',
    );
  }
  const basisOptions = { ...options, shimAxes: options.shimAxes ?? profile?.shimAxes };
  const calibration = basisName === profile?.vendor ? profile.calibration : undefined;
  const basis = calibrated(basisOf(basisName, basisOptions), calibration);
  const pose = poseOf(fieldMap, notify);
  const fromSidecar = settingsInUse(fieldMap, basisName, profile, notify);

  const orders = options.orders.filter((order) => profile?.orders?.includes(order) ?? true);
  const lacking = options.orders.filter((order) => !orders.includes(order));
  if (lacking.length > 0)
    notify(
      notice(
        'order-lacking',
        `By its profile, the scanner has no order ${inWords(lacking)}, so that is not fitted.`,
      ),
    );
  const fitted = basis.channels.filter(({ order }) => orders.includes(order));
  const channels = fitted.map((definition): Channel => {
    const { name, unit, order, typicalRange } = definition;
    const peers = basis.channels.filter((other) => other.order === order);
    const given = <Entry>(entries: ByOrder<Entry> | undefined, key: string): Entry | undefined => {
      const list = entries?.[order];
      if (!list?.length) return undefined;
      if (list.length === peers.length) return list[peers.indexOf(definition)];
      throw new InputError(
        `${key} of ${constraints?.source} has ${list.length} entries for order ${order}, where a ${basisName} scanner has ` +
          `${peers.length} (${inWords(peers.map((peer) => peer.name))}). Give one for each.`,
      );
    };
    const [min, max] =
      given(constraints?.limits, 'coef_channel_minmax') ??
      profile?.limits[order]?.[peers.indexOf(definition)] ??
      [];
    const stated = given(constraints?.inUse, 'coefs_used');
    const inUse = stated ?? fromSidecar[basis.channels.indexOf(definition)];
    const channel = {
      name,
      unit,
      order,
      typicalRange,
      min: min ?? undefined,
      max: max ?? undefined,
      inUse,
      canSwitch: profile?.switching?.includes(name),
    };
    checkInUse(
      channel,
      typeof stated === 'number' ? { constraints: constraints?.source } : { sidecar: fieldMap.name },
      notify,
    );
    return channel;
  });

  if (orders.includes(0) && !constraints?.inUse[0]?.[0] && (fromSidecar[0] ?? 1) % 1000 === 0) {
    notify(
      notice(
        'frequency-rounded',
        'The scan gives its frequency only to 1 kHz, so the new f0 may be 500 Hz off. Add the change to the f0 on the console.',
      ),
    );
  }
  const uncalibrated = fitted.filter(({ name }) => !calibration?.[name]).map(({ order }) => order);

  return {
    coil: {
      name: profile?.id ?? constraints?.name ?? 'Unknown',
      kind: 'scanner',
      channels,
      totalLimit: constraints?.totalLimit ?? profile?.totalLimit,
      fieldsAt: (positionsMm) =>
        fieldsOf(fitted, shimFromPatient(basisName, pose, basisOptions), positionsMm),
    },
    basis: basisName,
    pose,
    profile,
    hasConstraintsFile: constraints !== undefined,
    unknownBecause: whyUnknown(channels, fieldMap, profile, basisName),
    ...withNotices(
      notices,
      caveats(basisName, uncalibrated, pose),
      profile?.note ? [notice('hardware-note', profile.note)] : [],
    ),
  };
}

/** Takes patient RAS to a vendor's shim axes, in mm from the isocentre. */
export function shimFromPatient(basis: BasisName, pose: PatientPose, options?: BasisOptions): Affine {
  return compose(basisOf(basis, options).shimFromMagnet, magnetFromPatient(pose));
}

/** The frequency, then orders 1 and 2, in console units. */
function settingsInUse(
  scan: Described,
  basis: BasisName,
  profile: ScannerProfile | undefined,
  notify: Notify,
): (number | undefined)[] {
  const frequencyMhz = numberOf(scan, 'ImagingFrequency');
  let counts = numbersOf(scan, 'ShimSetting') ?? [];
  if (![0, 3, 8].includes(counts.length)) {
    notify(
      notice(
        'shim-setting-ignored',
        `The shim recorded in ${scan.name} has ${counts.length} values, not 3 or 8, and is ignored.`,
      ),
    );
    counts = [];
  }
  const scales = unitsPerCount(basis, profile);
  return [
    frequencyMhz ? Math.round(frequencyMhz * 1e6) : undefined,
    ...counts.map((count, index) => (scales[index] === undefined ? undefined : count * scales[index])),
  ];
}

function checkInUse(
  channel: Channel,
  from: { constraints?: string; sidecar?: string },
  notify: Notify,
): void {
  const { name, unit, min = -Infinity, max = Infinity, inUse } = channel;
  if (inUse === undefined) return;
  const slack = Number.isFinite(max - min) ? 0.001 * (max - min) : 0;
  const isNoFrequency = channel.order === 0 && inUse <= 0 && !(min < 0 && Number.isFinite(min));
  if (inUse >= min - slack && inUse <= max + slack && !isNoFrequency) return;
  const fault = `${name} is in use at ${+inUse.toFixed(2)} ${unit} according to ${from.constraints ?? from.sidecar}, ${
    isNoFrequency ? 'which is no scanner frequency' : `outside its limits of ${min} to ${max}`
  }.`;
  if (from.sidecar) throw new InputError(`${fault} Check that the limits are this scanner's.`);
  if (channel.order === 0)
    throw new InputError(`${fault} Set coefs_used of order 0 to null, to take the frequency from the scan.`);
  notify(notice('in-use-outside-limits', `${fault} The shim brings it back within them.`));
}

function whyUnknown(
  channels: readonly Channel[],
  scan: Described,
  profile: ScannerProfile | undefined,
  basis: BasisName,
): string | undefined {
  const unknown = inWords(channels.filter(({ inUse }) => inUse === undefined).map(({ name }) => name));
  if (unknown === '') return undefined;
  if (
    profile &&
    basis === 'Siemens' &&
    numbersOf(scan, 'ShimSetting') &&
    channels.some(({ inUse, order = 0 }) => inUse === undefined && order < 3)
  )
    return `The scanner's profile lacks the limits or the DAC scale that give the values in use of ${unknown}.`;
  if (profile || basis !== 'Siemens' || !numbersOf(scan, 'ShimSetting'))
    return `The scan does not record the values in use of ${unknown}.`;
  const scanner = scannerIdOf(scan)?.replaceAll('_', ' ');
  return (
    `ShimDesk has no profile of this scanner${scanner ? ` (${scanner})` : ''}. The scan records its shim in hardware ` +
    "counts, and it takes the scanner's own scale to turn those into console units."
  );
}

/** What has not been confirmed on a real scanner. */
function caveats(basis: BasisName, orders: readonly number[], pose: PatientPose): Notice[] {
  if (!orders.some((order) => order > 0)) return [];
  const unverified = [
    basis === 'GE' &&
      "GE's signs, its first-order unit and its second-order calibration, which comes from one scanner",
    basis === 'Philips' && "Philips' signs and scales",
    basis === 'generic' && 'the generic axes and units, which may not be those of this console',
    orders.includes(3) && 'the scale of the third order',
    pose.position !== 'HFS' && `the signs for the patient position ${pose.position}`,
  ].filter((entry) => entry !== false);
  return noticeIf(
    unverified.length > 0,
    'unverified-on-hardware',
    `Unverified on hardware: ${unverified.join('; ')}. Confirm with a second field map.`,
  );
}
