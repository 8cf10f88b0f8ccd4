import builtIn from '../../resources/scanners.json' with { type: 'json' };
import { type Described, textOf, type Vendor } from '../formats/sidecar.ts';

/** One entry for each channel, under the number of its order. */
export type ByOrder<Entry> = Readonly<Partial<Record<string, readonly Entry[]>>>;

/** [min, max]; null is no limit. */
export type Range = readonly (number | null)[];

/** What is known of one particular scanner. */
export interface ScannerProfile {
  /** The model, with underscores for spaces, then the serial number: `Prisma_fit_167006`. */
  readonly id: string;
  readonly vendor: Vendor;
  /** In the console's units. */
  readonly limits: ByOrder<Range>;
  /** Siemens: the count in `ShimSetting` that stands for each channel's limit. */
  readonly dacAtLimit?: ByOrder<number>;
  /** Shown with every result. */
  readonly note?: string;
}

export const BUILT_IN_SCANNERS = builtIn as readonly ScannerProfile[];

export function scannerIdOf(scan: Described): string | undefined {
  const [model, serial] = [textOf(scan, 'ManufacturersModelName'), textOf(scan, 'DeviceSerialNumber')];
  return model && serial ? `${model.replaceAll(' ', '_')}_${serial}` : undefined;
}

export function findProfile(
  scan: Described,
  profiles: readonly ScannerProfile[] = BUILT_IN_SCANNERS,
): ScannerProfile | undefined {
  const id = scannerIdOf(scan)?.toLowerCase();
  return profiles.find((profile) => profile.id.toLowerCase() === id);
}

/** Console units per count of `ShimSetting`, for each of its eight channels; undefined where that is not known. */
export function unitsPerCount(vendor: string, profile: ScannerProfile | undefined): (number | undefined)[] {
  if (vendor === 'GE') return [1, 1, 1];
  return ['1', '2'].flatMap((order) =>
    (profile?.limits[order] ?? []).map(([min, max], index) => {
      const dac = profile?.dacAtLimit?.[order]?.[index];
      return min === null || max === null || !dac ? undefined : (max - min) / (2 * dac);
    }),
  );
}
