import { InputError } from '../errors.ts';
import { checkLimit } from '../formats/input-limits.ts';
import { type Vec3, voxelSizeMm } from '../image/affine.ts';
import { nearestInside } from '../image/distance.ts';
import { forEachLine } from '../image/lines.ts';
import { extremeOver } from '../image/morphology.ts';
import { cross, cube, diamond } from '../image/neighbours.ts';
import { type BinaryMask, mapVolume, maskWhere, type Volume, type VoxelData } from '../image/volume.ts';
import type { KERNEL_SHAPES, SOFT_PROFILES } from './words.ts';

export interface Kernel {
  /** As in Shimming Toolbox, `sphere` is a diamond, and `line` only lengthens runs that are shorter than the size. */
  readonly shape: (typeof KERNEL_SHAPES)[number];
  /** In voxels; odd, and at least 3. */
  readonly size: number;
}

/** Dilates or erodes a mask, in which anything but 0 is inside. Beyond the grid is outside. */
export function modifyMask(
  mask: Volume<VoxelData>,
  operation: 'dilate' | 'erode',
  { shape, size }: Kernel,
): BinaryMask {
  const binary = maskWhere(mask, Boolean);
  if (shape === 'None') return binary;
  if (!Number.isInteger(size) || size < 3 || size % 2 === 0)
    throw new InputError(`A kernel of size ${size} has no centre or no reach. Use an odd size, 3 or more.`);
  const reach = (size - 1) / 2;
  if (shape === 'line') return operation === 'erode' ? binary : lengthened(binary, size);
  checkLimit('kernelVoxels', size ** 3, `A kernel of size ${size}`);
  const offsets = shape === 'sphere' ? diamond(reach) : shape === 'cube' ? cube(reach) : cross(reach);
  const values = extremeOver(binary.data, mask.shape, offsets, operation === 'dilate' ? 'max' : 'min', 0);
  return maskWhere(mask, (_, voxel) => values[voxel] > 0);
}

function lengthened(mask: BinaryMask, size: number): BinaryMask {
  const longer = maskWhere(mask, Boolean);
  const reach = (size - 1) / 2;
  mask.shape.forEach((length, axis) =>
    forEachLine(mask, axis, (start, stride) => {
      for (let at = 0, run = 0; at <= length; at++) {
        if (at < length && mask.data[start + at * stride]) run++;
        else {
          if (run > 0 && run < size)
            for (let index = Math.max(0, at - run - reach); index < Math.min(length, at + reach); index++)
              longer.data[start + index * stride] = 1;
          run = 0;
        }
      }
    }),
  );
  return longer;
}

/** Voxel sizes are stored in single precision, so a distance of exactly the width comes out a little off. */
const WITHIN = 1 + 1e-5;

/** Adds all within a distance of a mask; with a negative distance, removes all within it of the outside. */
export function growMask(mask: Volume<VoxelData>, byMm: number): Volume {
  const { voxels, squaredDistances } = nearestInside(
    byMm < 0 ? maskWhere(mask, (weight) => !(weight > 0)) : mask,
    voxelSizeMm(mask.affine),
  );
  return mapVolume(mask, (weight, voxel) =>
    squaredDistances[voxel] <= WITHIN * byMm ** 2 ? mask.data[voxels[voxel]] : weight,
  );
}

export interface Softening {
  readonly profile: (typeof SOFT_PROFILES)[number];
  readonly width: number;
  readonly unit: 'mm' | 'voxels';
  /** The weight of the rim for `2levels`. By default 0.5. */
  readonly level?: number;
}

/** Gives a mask a rim of lower weight. `linear` would reach 0 one voxel beyond the width, and `gaussian` has a third of it as its σ. */
export function softenMask(
  mask: Volume<VoxelData>,
  { profile, width, unit, level = 0.5 }: Softening,
): Volume {
  const steps: Vec3 = unit === 'mm' ? voxelSizeMm(mask.affine) : [1, 1, 1];
  const { squaredDistances } = nearestInside(mask, steps);
  const weightAt = {
    '2levels': () => level,
    linear: (distance: number) => 1 - distance / (width + Math.min(...steps)),
    gaussian: (distance: number) => Math.exp(-0.5 * ((3 * distance) / width) ** 2),
  }[profile];
  return mapVolume(mask, (weight, voxel) => {
    if (weight > 0) return Math.min(1, weight);
    return squaredDistances[voxel] <= WITHIN * width ** 2 ? weightAt(Math.sqrt(squaredDistances[voxel])) : 0;
  });
}
