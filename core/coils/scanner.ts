import { InputError } from '../errors.ts';
import type { ByChannel } from '../formats/console-text.ts';
import type { Constraints } from '../formats/constraints.ts';
import { type Described, textOf, vendorOf } from '../formats/sidecar.ts';
import { type Affine, compose } from '../image/affine.ts';
import { inWords } from '../lists.ts';
import { type Notice, notice, noticeIf, type WithNotices, withNotices } from '../notice.ts';
import { type Basis, type BasisName, basisOf, type BasisOptions, SCANNER_ORDERS } from './bases.ts';
import { calibrated, fieldsOf } from './calibration.ts';
import type { Coil, Origin } from './coil.ts';
import { checkGeConsole, onGeConsole, TOOLBOX_UNITS_NOTICE } from './ge.ts';
import {
  checkAgreement,
  checkDoubts,
  checkRecord,
  checkWithinLimits,
  recordedInUse,
  whyUnknown,
} from './in-use.ts';
import { nucleusOf } from './nucleus.ts';
import { magnetFromPatient, type PatientPose, poseOf } from './pose.ts';
import { findProfile, type Range, type ScannerProfile } from './profile.ts';
import { scannerChannel, unfittedInUse } from './scanner-channel.ts';
import { checkSignsAreProved } from './sign-proof.ts';

export interface ScannerOptions extends BasisOptions {
  readonly orders: readonly number[];
  /** By default, the built-in profiles. */
  readonly profiles?: readonly ScannerProfile[];
  /** For each order that it names, this wins over the profile and the sidecar. */
  readonly constraints?: Constraints;
  /** The values in use as read from the console, by channel name. They win over everything else. */
  readonly inUse?: ByChannel<number>;
  /** The same for the limits, as [min, max]. */
  readonly limits?: ByChannel<Range>;
  /** By default, that of the field map's manufacturer. */
  readonly basis?: BasisName;
  /** Whose axes and units a GE scanner has. By default the console's if it has a profile, and else Shimming Toolbox's. */
  readonly geUnits?: 'console' | 'toolbox';
  /** The scan to shim for. If it is of another nucleus, f0 is that one's. */
  readonly target?: Described;
}

export interface ScannerInfo {
  readonly basis: BasisName;
  readonly pose: PatientPose;
  readonly profile?: ScannerProfile;
  readonly hasConstraintsFile: boolean;
  /** Why new absolute values cannot be given for some channels, if so. */
  readonly unknownBecause?: string;
  /** By channel name, the values in use of those that are not fitted, where they are known. */
  readonly unfittedInUse?: ByChannel<number>;
}

export interface Scanner extends ScannerInfo, WithNotices {
  readonly coil: Coil;
}

/** The scanner that acquired a field map, as a coil: its channels, their limits and the values then in use. */
export function scannerOf(scan: Described, options: ScannerOptions): Scanner {
  const { constraints } = options;
  const notices: Notice[] = [];
  const profile = findProfile(scan, options.profiles);
  const basisName = basisNameOf(scan, options.basis ?? profile?.vendor);
  const ownProfile = basisName === profile?.vendor ? profile : undefined;
  const basisOptions = { ...options, shimAxes: options.shimAxes ?? profile?.shimAxes };
  const measured = calibrated(basisOf(basisName, basisOptions), ownProfile?.calibration);
  const isGeConsole =
    basisName === 'GE' && (options.geUnits ?? (ownProfile ? 'console' : 'toolbox')) === 'console';
  const hasToolboxUnits = basisName === 'GE' && !isGeConsole;
  const basis = isGeConsole ? onGeConsole(measured, ownProfile) : measured;
  checkOptions(options, basis);

  const mapped = nucleusOf(scan);
  const played = options.target ? nucleusOf(options.target, mapped.name) : mapped;

  const own = recordedInUse(scan, basisName, profile);
  const recorded = played.name === mapped.name ? own : { ...own, f0: undefined };
  const lacking = options.orders.filter((order) => profile?.orders && !profile.orders.includes(order));
  const fitted = basis.channels.filter(
    ({ order }) => options.orders.includes(order) && !lacking.includes(order),
  );
  const pose = poseOf(
    scan,
    (told) => notices.push(told),
    fitted.some(({ order }) => order >= 2),
  );
  const facts = {
    scan,
    basisName,
    basis,
    pose,
    profile,
    constraints,
    recorded,
    typed: options.inUse,
    typedLimits: options.limits,
    hasToolboxUnits,
    isProton: played.name === '1H',
  };
  const channels = fitted.map((definition) => scannerChannel(definition, facts));
  const sources: Partial<Record<Origin, string>> = { file: constraints?.source, typed: 'what was typed' };
  const forNucleus = fitted.map(({ order }) => (order === 0 ? mapped.ratio / played.ratio : mapped.ratio));
  const toShim = shimFromPatient(basisName, pose, basisOptions);

  return {
    coil: {
      name: profile?.id ?? constraints?.name ?? 'Unknown',
      kind: 'scanner',
      channels,
      totalLimit: constraints?.totalLimit ?? profile?.totalLimit,
      hasToolboxUnits: hasToolboxUnits || undefined,
      fieldsAt: (positionsMm) =>
        fieldsOf(fitted, toShim, positionsMm).map((field, j) =>
          forNucleus[j] === 1 ? field : field.map((hz) => forNucleus[j] * hz),
        ),
    },
    basis: basisName,
    pose,
    profile,
    hasConstraintsFile: constraints !== undefined,
    unknownBecause: hasToolboxUnits ? undefined : whyUnknown(channels, scan, basisName),
    unfittedInUse: unfittedInUse(channels, facts),
    ...withNotices(
      notices,
      checkRecord(scan, basisName, profile),
      noticeIf(
        lacking.length > 0,
        'order-lacking',
        `By its profile, the scanner has no order ${inWords(lacking)}, so that is not fitted.`,
      ),
      channels.flatMap((channel) =>
        checkWithinLimits(channel, sources[channel.inUseFrom ?? 'scan'] ?? scan.name),
      ),
      checkAgreement(channels, recorded, constraints?.source),
      checkDoubts(channels),
      mapped.notices,
      played.notices,
      isGeConsole ? checkGeConsole(scan, channels, ownProfile) : [],
      hasToolboxUnits ? [TOOLBOX_UNITS_NOTICE] : [],
      checkSignsAreProved(channels, basisName, pose),
      profile?.note ? [notice('hardware-note', profile.note)] : [],
    ),
  };
}

function basisNameOf(scan: Described, given?: BasisName): BasisName {
  const name = given ?? vendorOf(scan);
  if (name) return name;
  throw new InputError(
    `${scan.name} is from ${textOf(scan, 'Manufacturer') ?? 'an unnamed manufacturer'}, whose shim channels ` +
      'are not known. Choose the shim basis that its console uses (--basis).',
  );
}

function checkOptions({ orders, constraints, inUse, limits }: ScannerOptions, { channels }: Basis): void {
  const unknownOrder = orders.find((order) => !SCANNER_ORDERS.some((known) => known === order));
  if (unknownOrder !== undefined)
    throw new InputError(`There is no scanner order ${unknownOrder}. Choose from 0, 1, 2 and 3.`);
  const stray = Object.keys({ ...constraints?.limits, ...constraints?.inUse }).find(
    (key) => !/^[0-3]$/.test(key),
  );
  if (stray !== undefined)
    throw new InputError(
      `${constraints?.source} has values under "${stray}". A scanner's go under its orders, "0" to "3".`,
    );
  const names = channels.map(({ name }) => name);
  const unknown = Object.keys({ ...inUse, ...limits }).find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new InputError(`This scanner has no channel "${unknown}". Choose from ${inWords(names, 20)}.`);
}

/** Takes patient RAS to a vendor's shim axes, in mm from the isocentre. */
export function shimFromPatient(basis: BasisName, pose: PatientPose, options?: BasisOptions): Affine {
  return compose(basisOf(basis, options).shimFromMagnet, magnetFromPatient(pose));
}
