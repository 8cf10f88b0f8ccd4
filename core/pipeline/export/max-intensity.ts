import { InputError } from '../../errors.ts';
import type { Scan } from '../../formats/scan.ts';
import type { Volume } from '../../image/volume.ts';
import { type WithNotices, withNotices } from '../../notice.ts';
import { brightestVolumes } from '../../shim/max-intensity.ts';

/** The text of `shim_index.txt`: the number of slices, then the brightest volume of each, counted from 1. */
export function shimIndexFile(
  { name, image }: Pick<Scan, 'name' | 'image'>,
  mask?: Volume,
): WithNotices & { text: string } {
  if (image.volumes.length < 2)
    throw new InputError(
      `${name} has one volume, so there is nothing to choose. Use a 4D series with a volume for each shim.`,
    );
  const { indices, notices } = brightestVolumes(image.volumes, mask);
  return {
    text: `${indices.length}\n${indices.map((index) => index + 1).join(' ')}`,
    ...withNotices(notices),
  };
}
