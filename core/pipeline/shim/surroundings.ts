import { decodeNifti } from '../../formats/nifti-read.ts';
import { resampleMask } from '../../image/resample.ts';
import { maskWhere, type Volume, type VoxelData, voxelVolumeMl } from '../../image/volume.ts';
import type { ContentStore } from '../../io/content-store.ts';
import { sum } from '../../lists.ts';
import { maskFromImage } from '../../mask/from-image.ts';
import { growMask } from '../../mask/modify.ts';
import type { Surroundings } from '../../shim/problem.ts';
import type { FieldMap } from '../field-map/step.ts';
import type { Study } from '../import/study.ts';
import { brainOf } from '../mask/step.ts';
import type { Settings } from '../settings/schema.ts';

const REACH_MM = 60;
/** A larger mask is itself most of a brain. */
const MOST_ML_IN_BRAIN = 600;

/** The mask that was given; or else the brain, if the region lies in one; or else the tissue nearby. Each is without the region. */
export function surroundingsOf(
  { study, fieldMap }: { readonly study: Study; readonly fieldMap: FieldMap },
  weights: Volume,
  { protect }: Settings['shim'],
  store: ContentStore,
): Surroundings {
  const region = resampleMask(weights, fieldMap.fieldHz);
  const outside = (name: string, { data }: Volume<VoxelData>): Surroundings => ({
    name,
    mask: maskWhere(region, (weight, voxel) => weight < 0.99 && data[voxel] > 0.5),
    protectPercent: protect?.percent,
  });
  if (protect?.mask) {
    const { name, hash } = protect.mask;
    return outside(name, resampleMask(maskFromImage(decodeNifti(store.get(hash), name), name), region));
  }
  const voxels = sum(region.data);
  const brain =
    voxels * voxelVolumeMl(region) < MOST_ML_IN_BRAIN ? brainOf({ study, map: fieldMap }, store) : undefined;
  return brain && sum(region.data.map((weight, voxel) => weight * brain.data[voxel])) > voxels / 2
    ? outside('the rest of the brain', brain)
    : outside('the nearby tissue', growMask(region, REACH_MM));
}
