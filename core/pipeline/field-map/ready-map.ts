import { HZ_PER_MICROTESLA } from '../../coils/harmonics.ts';
import { nucleusOf } from '../../coils/nucleus.ts';
import { InputError } from '../../errors.ts';
import { TURN } from '../../fieldmap/phase.ts';
import type { Scan } from '../../formats/scan.ts';
import { textOf } from '../../formats/sidecar.ts';
import { diamond, forEachNeighbour } from '../../image/neighbours.ts';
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
export function readyMapHz(scan: Scan): Volume[] {
  const unit = textOf(scan, 'Units') ?? 'Hz';
  const factor = hzPerUnit(unit, scan.name) * (/^(hz|rad)/i.test(unit) ? 1 : nucleusOf(scan).ratio);
  return scan.image.volumes.map((volume) => {
    const isFill = zeroFill(volume, scan.image.quantum);
    return mapVolume(volume, (value, voxel) =>
      !Number.isFinite(value) || isFill[voxel] ? NaN : value * factor,
    );
  });
}

/**
 * Tells the zeros that stand for "not measured" from a field that passes through 0 Hz. Fill has a core of voxels whose
 * neighbours are all zero, and takes in every zero connected to it. A map of nothing but zeros is taken at its word.
 */
function zeroFill(volume: Volume, quantum: number): Uint8Array {
  const { data } = volume;
  const isZero = (voxel: number): boolean => Math.abs(data[voxel]) <= 0.5001 * quantum;
  const faces = diamond(1);
  const fill = new Uint8Array(data.length);
  const pending: number[] = [];
  let isCore = true;
  const check = (neighbour: number): void => void (isCore &&= isZero(neighbour));
  const take = (voxel: number): void => {
    if (fill[voxel] || !isZero(voxel)) return;
    fill[voxel] = 1;
    pending.push(voxel);
  };
  for (let voxel = 0; voxel < data.length; voxel++) {
    if (fill[voxel] || !isZero(voxel)) continue;
    isCore = true;
    forEachNeighbour(volume, voxel, faces, check);
    if (isCore) take(voxel);
    for (let next = pending.pop(); next !== undefined; next = pending.pop())
      forEachNeighbour(volume, next, faces, take);
  }
  return fill.includes(0) ? fill : fill.fill(0);
}
