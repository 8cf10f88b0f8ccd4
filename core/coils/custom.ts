import { InputError } from '../errors.ts';
import type { Constraints } from '../formats/constraints.ts';
import type { NiftiImage } from '../formats/nifti-read.ts';
import { invert, transformPoints } from '../image/affine.ts';
import { sampleSplines, splineCoefficients } from '../image/spline.ts';
import { mapVolume, type Volume } from '../image/volume.ts';
import { counted } from '../lists.ts';
import type { Channel, Coil } from './coil.ts';
import { mountingOf } from './mounting.ts';

/** A coil's fields in Hz per unit, one volume for each channel. */
export type CoilProfiles = Pick<NiftiImage, 'volumes'> & Partial<Pick<NiftiImage, 'quantum'>>;

/**
 * A coil from its measured or computed fields and its constraints. It lies where the profiles' affine puts it.
 *
 * @param profilesName what messages call the profiles
 */
export function customCoil(
  { volumes, quantum = 0 }: CoilProfiles,
  constraints: Constraints,
  profilesName = 'the profiles',
): Coil {
  const { source, name, totalLimit, unit = 'A' } = constraints;
  if (!name)
    throw new InputError(
      `${source} has no "name". Add one: it goes into the names of the coefficient files.`,
    );
  const limits = Object.values(constraints.limits).flat();
  const inUse = Object.values(constraints.inUse).flat();
  const checkCount = (key: string, count: number): void => {
    if (count === volumes.length) return;
    throw new InputError(
      `${key} of ${source} has ${counted(count, 'entry', 'entries')}, but there are ${counted(volumes.length, 'channel')} in ` +
        `${profilesName}. Give one for each channel.`,
    );
  };
  checkCount('coef_channel_minmax', limits.length);
  if (inUse.length > 0) checkCount('coefs_used', inUse.length);

  const channels = limits.map(([min, max], index): Channel => {
    const largest = Math.max(Math.abs(min ?? 0), Math.abs(max ?? 0));
    const used = inUse.length > 0 ? (inUse[index] ?? undefined) : 0;
    return {
      name: `ch${index}`,
      unit,
      min: min ?? undefined,
      max: max ?? undefined,
      inUse: used,
      typicalRange: largest || 1,
    };
  });
  const toIndex = invert(volumes[0].affine);
  const splines = volumes.map((volume) => splineCoefficients(finite(volume)));
  const { shape } = volumes[0];

  /** Measured profiles hold NaN, or 0 in every channel, where there was no signal. */
  const isMapped = (indices: Float64Array): boolean => {
    const [i, j, k] = indices.map(Math.round);
    if (i < 0 || j < 0 || k < 0 || i >= shape[0] || j >= shape[1] || k >= shape[2]) return false;
    const voxel = i + shape[0] * (j + shape[1] * k);
    return (
      volumes.every(({ data }) => Number.isFinite(data[voxel])) &&
      volumes.some(({ data }) => Math.abs(data[voxel]) > quantum / 2)
    );
  };
  return {
    name,
    kind: 'custom',
    channels,
    totalLimit,
    mounting: mountingOf(constraints),
    note: typeof constraints.extras?.note === 'string' ? constraints.extras.note : undefined,
    fieldsAt: (positionsMm) => sampleSplines(splines, transformPoints(toIndex, positionsMm)),
    countUnmapped(positionsMm) {
      const indices = transformPoints(toIndex, positionsMm);
      let count = 0;
      for (let at = 0; at < indices.length; at += 3) if (!isMapped(indices.subarray(at, at + 3))) count++;
      return count;
    },
  };
}

function finite(volume: Volume): Volume {
  const { data } = volume;
  for (let voxel = 0; voxel < data.length; voxel++) {
    if (!Number.isFinite(data[voxel]))
      return mapVolume(volume, (value) => (Number.isFinite(value) ? value : 0));
  }
  return volume;
}
