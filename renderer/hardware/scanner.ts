import type { ScannerProfile } from '../../electron/contract/index.ts';

/** For showing a draft's scale while it is typed: console units per count of `ShimSetting`, X to XY. */
export function unitsPerCount({ limits, dacAtLimit }: ScannerProfile): (number | undefined)[] {
  return [0, 1, 2, 0, 1, 2, 3, 4].map((index, place) => {
    const order = place < 3 ? 1 : 2;
    const [min, max] = limits[order]?.[index] ?? [];
    return ((max ?? NaN) - (min ?? NaN)) / (2 * (dacAtLimit?.[order]?.[index] ?? NaN)) || undefined;
  });
}
