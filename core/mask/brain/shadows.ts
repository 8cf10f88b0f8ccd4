/** Shading too local for a smooth level to follow, such as a temporal lobe that the transmit field misses at 7 T. */
import { type Vec3, voxelSizeMm } from '../../image/affine.ts';
import { nearestInside } from '../../image/distance.ts';
import { extremeOver } from '../../image/morphology.ts';
import { type BinaryMask, mapVolume, maskWhere, type Volume } from '../../image/volume.ts';
import { range } from '../../lists.ts';
import { localMean, ramp } from './shading.ts';

/** As shares of the brightness of brain. What is darker than the darkest shadow is air or bone. */
const SHADOW = { faintest: 0.82, clear: 0.72, darkest: 0.25 };
/** A shadow is at least twice this thick. The skull and the fissures are thinner. */
const REACH_MM = 6;
const SIGMA_MM = 4;
/** A smooth mean is brighter than the bottom of a shadow, so the level is put this much below it. */
const MARGIN = 0.92;

/** A grey-level closing: it fills what is dark and thin, and keeps the edges of what is dark and thick. */
function closed(image: Volume): Float64Array {
  const reach = voxelSizeMm(image.affine).map((sizeMm) => Math.min(2, Math.round(REACH_MM / sizeMm)));
  const [alongI, alongJ, alongK] = reach.map((steps) => range(2 * steps + 1).map((step) => step - steps));
  const box = alongK.flatMap((k) => alongJ.flatMap((j) => alongI.map((i): Vec3 => [i, j, k])));
  return extremeOver(extremeOver(image.data, image.shape, box, 'max'), image.shape, box, 'min');
}

/**
 * The level of brain, lowered where thick tissue is much darker than it.
 *
 * @param region where there may be brain
 */
export function withShadows(level: Volume, image: Volume, region: BinaryMask): Volume {
  const relative = mapVolume(image, (value, voxel) => Math.min(1, value / level.data[voxel] || 0));
  const plateau = closed(relative);
  const tissue = maskWhere(
    region,
    (inside, voxel) =>
      inside > 0 && plateau[voxel] > SHADOW.darkest && relative.data[voxel] > 0.75 * plateau[voxel],
  );
  const meanAt = localMean(tissue, (voxel) => plateau[voxel], SIGMA_MM);
  const { voxels } = nearestInside(tissue, voxelSizeMm(image.affine));
  return mapVolume(level, (value, voxel) => {
    const mean = meanAt(voxels[voxel]) || 1;
    return value * (1 - ramp(mean, SHADOW.faintest, SHADOW.clear) * (1 - MARGIN * mean));
  });
}
