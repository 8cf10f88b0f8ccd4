import { InputError } from '../errors.ts';
import type { NiftiImage } from '../formats/nifti-read.ts';
import { extent } from '../image/statistics.ts';
import { mapVolume, type Volume } from '../image/volume.ts';

/**
 * A mask file as weights from 0 to 1. Whole numbers, such as 0 and 255 or labels, mean in or out; anything else is a
 * soft mask. Of a 4D mask, the voxels that are in about four fifths of the volumes are kept.
 */
export function maskFromImage(
  { volumes, quantum }: Pick<NiftiImage, 'volumes' | 'quantum'>,
  name: string,
): Volume {
  const masks = volumes.map((volume) => {
    // Stored as scaled integers, a mask holds neither 0 nor 1 exactly.
    const snapped = (value: number): number =>
      quantum < 0.01 && Math.abs(value - Math.round(value)) <= quantum ? Math.round(value) : value;
    const weights = mapVolume(volume, (value) => (value > 0 && value < Infinity ? snapped(value) : 0));
    const isCounts = weights.data.every(Number.isInteger);
    const { max } = extent(weights.data);
    const scale = volumes.length > 1 ? max || 1 : Math.max(1, max);
    return mapVolume(weights, (weight) => (isCounts ? Math.min(1, weight) : weight / scale));
  });
  const votesNeeded = Math.floor(0.8 * masks.length);
  const mask =
    masks.length === 1
      ? masks[0]
      : mapVolume(masks[0], (_, voxel) =>
          Number(masks.reduce((votes, { data }) => votes + data[voxel], 0) > votesNeeded),
        );
  if (!mask.data.some((weight) => weight > 0))
    throw new InputError(`The mask ${name} is empty. Choose a mask that covers the region to shim.`);
  return mask;
}
