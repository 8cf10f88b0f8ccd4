import { InputError } from '../errors.ts';
import { decodeNifti } from '../formats/nifti-read.ts';
import { resampleMask } from '../image/resample.ts';
import { mapVolume, type Volume, type VoxelData, voxelVolumeMl } from '../image/volume.ts';
import type { ContentStore } from '../io/content-store.ts';
import { sum } from '../lists.ts';
import { maskFromImage } from '../mask/from-image.ts';
import { boxMask, sphereMask, strokeMask, tissueMask } from '../mask/shapes.ts';
import type { FieldMap } from './field-map-step.ts';
import type { MaskShape, Settings } from './settings.ts';

export interface Mask {
  /** Weights from 0 to 1 on the field map's grid. It may be empty: the shim refuses that, so that it can be painted first. */
  readonly weights: Volume;
  readonly volumeMl: number;
  /** The part of that volume in which the field was measured. */
  readonly measuredMl: number;
}

function draw(shape: MaskShape, { magnitude }: FieldMap, store: ContentStore): Volume<VoxelData> {
  switch (shape.kind) {
    case 'threshold':
      return tissueMask(magnitude, shape.fraction);
    case 'box':
      return boxMask(magnitude, shape.centreMm, shape.sizeMm);
    case 'sphere':
      return sphereMask(magnitude, shape.centreMm, shape.radiusMm);
    case 'stroke':
      return strokeMask(magnitude, shape);
    case 'file': {
      const { name, hash } = shape.file;
      const mask = resampleMask(maskFromImage(decodeNifti(store.get(hash), name), name), magnitude);
      if (mask.data.some((weight) => weight > 0)) return mask;
      throw new InputError(
        `The mask ${name} does not overlap the field map. Choose a mask drawn on an image of this session.`,
      );
    }
  }
}

/** Step 3: the region to shim. */
export function makeMask(fieldMap: FieldMap, { operations }: Settings['mask'], store: ContentStore): Mask {
  const weights = mapVolume(fieldMap.magnitude, () => 0);
  const { data } = weights;
  for (const { mode, shape } of operations) {
    const drawn = draw(shape, fieldMap, store).data;
    for (let voxel = 0; voxel < data.length; voxel++) {
      data[voxel] =
        mode === 'add' ? Math.max(data[voxel], drawn[voxel]) : Math.min(data[voxel], 1 - drawn[voxel]);
    }
  }
  const measured = data.filter((_, voxel) => !Number.isNaN(fieldMap.fieldHz.data[voxel]));
  return {
    weights,
    volumeMl: sum(data) * voxelVolumeMl(weights),
    measuredMl: sum(measured) * voxelVolumeMl(weights),
  };
}
