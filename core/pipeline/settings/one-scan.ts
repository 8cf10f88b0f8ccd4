/** What was stated of one scan never passes to another. */
import type { Settings } from './schema.ts';

type ShimSettings = Settings['shim'];

/** No scan has this key. */
const ANOTHER_SCAN = 'another scan';

/** The settings for other scans. Constraints files keep their limits, and lose their values in use. */
export function forAnotherScan(shim: ShimSettings): ShimSettings {
  const { scannerConstraints, coils } = shim;
  return {
    ...shim,
    inUse: undefined,
    table: undefined,
    held: undefined,
    scannerConstraints: scannerConstraints && { ...scannerConstraints, scanKey: ANOTHER_SCAN },
    coils: coils.map((coil) => ({ ...coil, constraints: { ...coil.constraints, scanKey: ANOTHER_SCAN } })),
  };
}

export function isOfScan(stated: { readonly scanKey?: string } | undefined, scanKey: string): boolean {
  return (stated?.scanKey ?? scanKey) === scanKey;
}
