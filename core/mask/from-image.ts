import { InputError } from '../errors.ts';
import { niftiMrs, niftiMrsVoxel } from '../formats/nifti-mrs.ts';
import { decodeNifti, type NiftiImage } from '../formats/nifti-read.ts';
import { isEmpty, mapVolume, onGrid, type Volume } from '../image/volume.ts';
import { boxAsMask } from './spectroscopy.ts';

/** The image in a mask file. That of a NIfTI-MRS file is its voxel, and not its spectra. */
export function decodeMaskImage(file: Uint8Array, name: string): NiftiImage {
  const spectra = niftiMrs(file);
  if (!spectra) return decodeNifti(file, name);
  const box = boxAsMask(niftiMrsVoxel(spectra, name));
  const { shape, affine } = box;
  return {
    shape,
    affine,
    volumes: [box],
    axes: {},
    quantum: 0,
    scale: { slope: 1, intercept: 0 },
    timeStepS: 1,
  };
}

/**
 * A mask file as weights from 0 to 1. Whole numbers, such as 0 and 255 or labels, mean in or out; anything else is a
 * soft mask. Of a 4D mask, the voxels that are in about four fifths of the volumes are kept.
 */
export function maskFromImage(
  { volumes, quantum }: Pick<NiftiImage, 'volumes' | 'quantum'>,
  name: string,
): Volume {
  const masks = volumes.map((volume) => weightsOf(volume, quantum, volumes.length > 1));
  const votesNeeded = Math.floor(0.8 * masks.length);
  const mask =
    masks.length === 1
      ? masks[0]
      : mapVolume(masks[0], (_, voxel) =>
          Number(masks.reduce((votes, { data }) => votes + data[voxel], 0) > votesNeeded),
        );
  if (isEmpty(mask))
    throw new InputError(`The mask ${name} is empty. Choose a mask that covers the region to shim.`);
  return mask;
}

function weightsOf(volume: Volume, quantum: number, isOneOfSeveral: boolean): Volume {
  const weights = new Float32Array(volume.data.length);
  let [max, isCounts] = [0, true];
  for (let voxel = 0; voxel < weights.length; voxel++) {
    const value = volume.data[voxel];
    if (!(value > 0 && value < Infinity)) continue;
    // Stored as scaled integers, a mask holds neither 0 nor 1 exactly.
    weights[voxel] =
      quantum < 0.01 && Math.abs(value - Math.round(value)) <= quantum ? Math.round(value) : value;
    isCounts &&= Number.isInteger(weights[voxel]);
    max = Math.max(max, weights[voxel]);
  }
  const scale = isCounts ? 1 : isOneOfSeveral ? max : Math.max(1, max);
  for (let voxel = 0; voxel < weights.length; voxel++)
    if (weights[voxel] > 0) weights[voxel] = Math.min(1, weights[voxel] / scale);
  return onGrid(volume, weights);
}
