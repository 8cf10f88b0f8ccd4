import builtIn from '../../resources/scanners.json' with { type: 'json' };
import { type ByChannel, CONSOLE_CHANNELS } from '../formats/console-text.ts';
import { safeFileName } from '../formats/file-names.ts';
import { type Described, textOf, vendorOf } from '../formats/sidecar.ts';
import type { BasisName } from './bases.ts';

/** One entry for each channel, under the number of its order. */
export type ByOrder<Entry> = Readonly<Partial<Record<string, readonly Entry[]>>>;

/** [min, max]; null is no limit. */
export type Range = readonly (number | null)[];

/** For each measured channel, how much of each ideal channel one unit of it makes. */
export type Calibration = Readonly<Partial<Record<string, Readonly<Record<string, number>>>>>;

/** What is known of one particular scanner. */
export interface ScannerProfile {
  /** The model, with underscores for spaces, then the serial number: `Prisma_fit_167006`. */
  readonly id: string;
  readonly vendor: BasisName;
  /** For the generic basis: where X, Y and Z point. */
  readonly shimAxes?: string;
  /** Those that it has; by default, all. */
  readonly orders?: readonly number[];
  /** In the console's units. */
  readonly limits: ByOrder<Range>;
  readonly totalLimit?: number;
  /** The count in `ShimSetting` that stands for each channel's limit. */
  readonly dacAtLimit?: ByOrder<number | null>;
  /** Console units per count of `ShimSetting`, as a test scan found them. They win over `dacAtLimit`. */
  readonly countScales?: ByChannel<number>;
  /** Of a GE scanner: the gradient, in µT/m, that one count of X, Y or Z makes. It differs between models. */
  readonly microteslaPerCount?: number;
  /** Its phase falls as the field rises. By default, only GE's does. */
  readonly invertsPhase?: boolean;
  /** The channels that can change from slice to slice; absent if that is not known. */
  readonly switching?: readonly string[];
  readonly calibration?: Calibration;
  /** By patient position, the channels whose sign and size a verification or a test scan has shown. */
  readonly proved?: Readonly<Partial<Record<string, readonly string[]>>>;
  /** Shown with every result. */
  readonly note?: string;
}

export const BUILT_IN_SCANNERS = builtIn as readonly ScannerProfile[];

export function scannerIdOf(scan: Described): string | undefined {
  const [model, serial] = [textOf(scan, 'ManufacturersModelName'), textOf(scan, 'DeviceSerialNumber')];
  return model && safeFileName([model, serial ?? []].flat().join('_').replaceAll(' ', '_'));
}

/** All that a scan tells of its scanner. */
export function blankProfile(scan: Described): ScannerProfile {
  return { id: scannerIdOf(scan) ?? 'Unknown', vendor: vendorOf(scan) ?? 'generic', limits: {} };
}

export function findProfile(
  scan: Described,
  profiles: readonly ScannerProfile[] = BUILT_IN_SCANNERS,
): ScannerProfile | undefined {
  const id = (scannerIdOf(scan) ?? 'Unknown').toLowerCase();
  const found = profiles.find((profile) => profile.id.toLowerCase() === id);
  return found && withoutKnownSlip(found);
}

/** Stored copies of this profile can hold another machine's full scale, which makes its values in use 1.8 times too small. */
export function hasKnownSlip({ id, dacAtLimit }: ScannerProfile): boolean {
  return id === 'Investigational_Device_7T_79017' && dacAtLimit?.[2]?.[0] === 18000;
}

function withoutKnownSlip(profile: ScannerProfile): ScannerProfile {
  return hasKnownSlip(profile)
    ? { ...profile, dacAtLimit: { ...profile.dacAtLimit, 2: Array<number>(5).fill(9998) } }
    : profile;
}

/** Console units per count of `ShimSetting`, for each of its eight channels; undefined where that is not known. */
export function unitsPerCount(vendor: string, profile: ScannerProfile | undefined): (number | undefined)[] {
  return [3, 5].flatMap((count, n) =>
    Array.from({ length: count }, (_, index) => {
      const found = profile?.countScales?.[CONSOLE_CHANNELS[3 * n + index]];
      if (found) return found;
      const [min = null, max = null] = profile?.limits[n + 1]?.[index] ?? [];
      const dac = profile?.dacAtLimit?.[n + 1]?.[index];
      if (min !== null && max !== null && dac) return (max - min) / (2 * dac);
      return vendor === 'GE' && n === 0 ? 1 : undefined;
    }),
  );
}
