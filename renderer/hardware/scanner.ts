import type { ScannerProfile } from '../../electron/contract/index.ts';

/** Each of `ShimSetting`'s places as its order and its index there. */
const PLACES = [0, 1, 2, 0, 1, 2, 3, 4].map((index, place) => [place < 3 ? 1 : 2, index] as const);

const NAMES = ['X', 'Y', 'Z', 'Z2', 'ZX', 'ZY', 'X2-Y2', 'XY'];

const spanOf = ([min, max]: readonly (number | null)[] = []): number => (max ?? NaN) - (min ?? NaN);

/**
 * For showing a draft's scale while it is typed: console units per count of `ShimSetting`, X to XY.
 *
 * @param recorded the scan's own, which win for the first order
 */
export function unitsPerCount(
  { vendor, limits, dacAtLimit, countScales }: ScannerProfile,
  recorded: readonly (number | undefined)[] = [],
): (number | undefined)[] {
  return PLACES.map(([order, index], place) => {
    const listed =
      countScales?.[NAMES[place]] ??
      (spanOf(limits[order]?.[index]) / (2 * (dacAtLimit?.[order]?.[index] ?? NaN)) || undefined);
    return order === 1
      ? (recorded[place] ?? listed ?? (vendor === 'GE' ? 1 : undefined))
      : (listed ?? recorded[place]);
  });
}

/** Other limits, with this machine's own scale: its counts at the limits follow them. */
export function withLimits(profile: ScannerProfile, limits: ScannerProfile['limits']): ScannerProfile {
  const counts = Object.entries(profile.dacAtLimit ?? {}).map(
    ([order, list]) =>
      [
        order,
        list?.map(
          (count, index) =>
            +(
              ((count ?? NaN) * spanOf(limits[order]?.[index])) /
              spanOf(profile.limits[order]?.[index])
            ).toPrecision(8) || null,
        ),
      ] as const,
  );
  return { ...profile, limits, dacAtLimit: profile.dacAtLimit && Object.fromEntries(counts) };
}
