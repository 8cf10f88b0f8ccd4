import { upright } from '../image/regrid.ts';
import { resample } from '../image/resample.ts';
import { meanVolume } from '../image/statistics.ts';
import { finiteMask, mapVolume, type Volume, voxelCount, voxelVolumeMl } from '../image/volume.ts';
import { type ContentStore, sha256 } from '../io/content-store.ts';
import { sum, unique } from '../lists.ts';
import { growMask, softenMask } from '../mask/modify.ts';
import type { MaskOperation } from './mask-settings.ts';
import { type Canvas, drawShape } from './mask-shapes.ts';
import type { Settings } from './settings.ts';
import { companionScan, type Study } from './study.ts';

export interface Region {
  /** From 0 to 1. It may be empty: the shim refuses that, so that it can be painted first. */
  readonly weights: Volume;
  readonly volumeMl: number;
  /** The part of that volume in which the field is known. */
  readonly measuredMl: number;
}

export interface Mask extends Region {
  /** What it was drawn on, on the same grid. */
  readonly image: Volume;
  readonly respiratory?: Region;
  readonly warnings: readonly string[];
}

/** The map that a mask is for. */
export interface MaskSubject {
  /** Of its series. */
  readonly id: string;
  readonly magnitude: Volume;
  /** NaN where it is not known. */
  readonly field: Volume;
}

type Inputs = { readonly study: Study; readonly map: MaskSubject };

/** A mask has at most about this many voxels, which keeps editing quick. No field map is finer. */
const MOST_VOXELS = 2e6;

const COMBINE = {
  add: Math.max,
  subtract: (weight: number, drawn: number): number => Math.min(weight, 1 - drawn),
  intersect: Math.min,
};

function canvasOf(inputs: Inputs, series: string | undefined, store: ContentStore): Canvas {
  const scan = series === undefined ? undefined : companionScan(inputs.study, inputs.map.id, series, store);
  const original = scan ? meanVolume(scan.image.volumes) : inputs.map.magnitude;
  let image = original;
  for (let voxelMm = 1; scan && voxelCount(image) > MOST_VOXELS; voxelMm += 0.5)
    image = upright(original, [voxelMm, voxelMm, voxelMm]);
  const { buffer, byteOffset, byteLength } = image.data;
  return {
    name: scan?.name ?? 'the field map',
    key: sha256(new Uint8Array(buffer, byteOffset, byteLength)) + image.affine.join(),
    image,
    original,
  };
}

/** Step 3: the region to shim. */
export function makeMask(inputs: Inputs, settings: Settings['mask'], store: ContentStore): Mask {
  const canvas = canvasOf(inputs, settings.image, store);
  const warnings: string[] = [];
  const apply = (mask: Volume, operation: MaskOperation): Volume => {
    if (operation.mode === 'grow') return growMask(mask, operation.byMm);
    if (operation.mode === 'soften')
      return softenMask(mask, { ...operation, width: operation.widthMm, unit: 'mm' });
    const { weights, warning } = drawShape(operation.shape, canvas, store);
    if (warning) warnings.push(warning);
    const combine = COMBINE[operation.mode];
    return mapVolume(mask, (weight, voxel) => combine(weight, weights.data[voxel]));
  };
  const isKnown = resample(finiteMask(inputs.map.field), canvas.image, 'nearest').data;
  const regionOf = (operations: readonly MaskOperation[]): Region => {
    const weights = operations.reduce(
      apply,
      mapVolume(canvas.image, () => 0),
    );
    return {
      weights,
      volumeMl: sum(weights.data) * voxelVolumeMl(weights),
      measuredMl: sum(weights.data.map((weight, voxel) => weight * isKnown[voxel])) * voxelVolumeMl(weights),
    };
  };
  return {
    ...regionOf(settings.operations),
    respiratory: settings.respiratory && regionOf(settings.respiratory),
    image: canvas.image,
    warnings: unique(warnings),
  };
}
