import { HZ_PER_MICROTESLA } from '../../coils/harmonics.ts';
import { nucleusOf } from '../../coils/nucleus.ts';
import { InputError } from '../../errors.ts';
import { TURN } from '../../fieldmap/phase.ts';
import { zeroFill } from '../../fieldmap/zero-fill.ts';
import type { Scan } from '../../formats/scan.ts';
import { textOf } from '../../formats/sidecar.ts';
import { mapVolume, type Volume } from '../../image/volume.ts';

const HZ_PER_UNIT: Readonly<Record<string, number | undefined>> = {
  hz: 1,
  'rad/s': 1 / TURN,
  t: 1e6 * HZ_PER_MICROTESLA,
  mt: 1e3 * HZ_PER_MICROTESLA,
  g: 100 * HZ_PER_MICROTESLA,
};

export function hzPerUnit(unit: string, source: string): number {
  const factor = HZ_PER_UNIT[unit.toLowerCase().replace('tesla', 't')];
  if (factor === undefined)
    throw new InputError(
      `${source} is in "${unit}", which is no unit of field. A field map is in Hz, rad/s, T, mT or G.`,
    );
  return factor;
}

/** A map that another program made, in Hz, with NaN where it is not finite or was filled with zeros. */
export function readyMapHz(scan: Scan, unit = textOf(scan, 'Units') ?? 'Hz'): Volume[] {
  const factor = hzPerUnit(unit, scan.name) * (/^(hz|rad)/i.test(unit) ? 1 : nucleusOf(scan).ratio);
  return scan.image.volumes.map((volume) => {
    const isFill = zeroFill(volume, scan.image.quantum, factor);
    return mapVolume(volume, (value, voxel) =>
      !Number.isFinite(value) || isFill[voxel] ? NaN : value * factor,
    );
  });
}
