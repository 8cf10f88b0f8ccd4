import { InputError } from '../errors.ts';
import type { Constraints } from '../formats/constraints.ts';
import type { NiftiImage } from '../formats/nifti-read.ts';
import { invert, transformPoints } from '../image/affine.ts';
import { sampleSplines, splineCoefficients } from '../image/spline.ts';
import type { Volume } from '../image/volume.ts';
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
      inUseFrom: inUse.length > 0 ? 'file' : 'assumed',
      typicalRange: largest || 1,
    };
  });
  const toIndex = invert(volumes[0].affine);
  const [nx, ny, nz] = volumes[0].shape;
  const arrays = volumes.map(({ data }) => data);
  let splines: Volume[] | undefined;

  /** The nearest voxel of each position, or −1 beyond the grid; and whether all lie at the centres of theirs. */
  const locate = (indices: Float64Array): { voxels: Int32Array; areCentres: boolean } => {
    const voxels = new Int32Array(indices.length / 3);
    let furthest = 0;
    for (let at = 0; at < indices.length; at += 3) {
      const i = Math.floor(indices[at] + 0.5);
      const j = Math.floor(indices[at + 1] + 0.5);
      const k = Math.floor(indices[at + 2] + 0.5);
      const isInside = i >= 0 && j >= 0 && k >= 0 && i < nx && j < ny && k < nz;
      voxels[at / 3] = isInside ? i + nx * (j + ny * k) : -1;
      const away = Math.abs(indices[at] - i) + Math.abs(indices[at + 1] - j) + Math.abs(indices[at + 2] - k);
      furthest = Math.max(furthest, isInside ? away : 1);
    }
    return { voxels, areCentres: furthest < 1e-9 };
  };
  /** Of each voxel that has been asked about. */
  let states: Uint8Array | undefined;
  return {
    name,
    kind: 'custom',
    channels,
    totalLimit,
    mounting: mountingOf(constraints),
    note: typeof constraints.extras?.note === 'string' ? constraints.extras.note : undefined,
    fieldsAt(positionsMm) {
      const indices = transformPoints(toIndex, positionsMm);
      const { voxels, areCentres } = locate(indices);
      // A spline passes through its values, so profiles on the field map's own grid need none.
      if (areCentres) return arrays.map((data) => valuesAt(data, voxels));
      return sampleSplines((splines ??= volumes.map(splineCoefficients)), indices);
    },
    countUnmapped(positionsMm) {
      const { voxels } = locate(transformPoints(toIndex, positionsMm));
      states ??= new Uint8Array(arrays[0].length);
      let count = 0;
      for (let n = 0; n < voxels.length; n++) {
        const voxel = voxels[n];
        if (
          voxel < 0 ||
          (states[voxel] ||= isMapped(arrays, voxel, quantum) ? MAPPED : UNMAPPED) === UNMAPPED
        )
          count++;
      }
      return count;
    },
  };
}

const [MAPPED, UNMAPPED] = [1, 2];

/** Measured profiles hold NaN, or 0 in every channel, where there was no signal. */
function isMapped(channels: readonly Float32Array[], voxel: number, quantum: number): boolean {
  let largest = 0;
  for (let j = 0; j < channels.length; j++) largest = Math.max(largest, Math.abs(channels[j][voxel]));
  return largest > quantum / 2 && largest < Infinity;
}

function valuesAt(data: Float32Array, voxels: Int32Array): Float64Array {
  const values = new Float64Array(voxels.length);
  for (let n = 0; n < voxels.length; n++) values[n] = Number.isFinite(data[voxels[n]]) ? data[voxels[n]] : 0;
  return values;
}
