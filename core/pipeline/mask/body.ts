/** What a mask needs where the subject is a body: a region that was chosen, and a map without fat in it. */
import { resample } from '../../image/resample.ts';
import type { Volume } from '../../image/volume.ts';
import { type Notice, notice } from '../../notice.ts';
import type { FatInMap } from '../field-map/fat.ts';
import { LEAST_FAT_EDGES, type Subject } from '../field-map/subject.ts';
import { DEFAULT_TISSUE_FRACTION, type MaskOperation } from '../settings/mask.ts';

export interface BodyFacts {
  readonly subject?: Subject;
  readonly fatInMap?: FatInMap;
}

const START_SIZE_MM = [160, 120, 100] as const;

/** The tissue in a box about the isocentre. */
export function startingRegion(
  { regionCentreMm: centreMm }: Subject,
  isShaded: boolean,
): MaskOperation[] | undefined {
  return (
    centreMm && [
      { mode: 'add', shape: { kind: 'box', centreMm, sizeMm: START_SIZE_MM } },
      {
        mode: 'intersect',
        shape: { kind: 'threshold', fraction: DEFAULT_TISSUE_FRACTION / (isShaded ? 10 : 1) },
      },
    ]
  );
}

export const REGION_NEEDED = notice(
  'region-needed',
  'No brain was found, so choose the region to shim. Until then it is a box about the isocentre.',
);

export const WHOLE_BODY = notice(
  'whole-body-mask',
  'No brain was found, so the mask is a threshold of the whole body in view. That shim often makes an organ worse: choose a region around it.',
);

function showsFatStep(weights: Volume, edges?: Volume): boolean {
  if (!edges) return false;
  const { data } = resample(weights, edges, 'nearest');
  let [all, atEdges] = [0, 0];
  for (let voxel = 0; voxel < data.length; voxel++) {
    all += data[voxel];
    atEdges += data[voxel] * edges.data[voxel];
  }
  return atEdges > Math.max(10, LEAST_FAT_EDGES * all);
}

/**
 * @param isBrainMask the mask starts from a brain that was found
 * @param hasBrain whether the image holds one, which is slow to tell
 */
export function checkFat(
  { subject, fatInMap }: BodyFacts,
  weights: Volume,
  { isBrainMask, hasBrain }: { readonly isBrainMask: boolean; hasBrain(): boolean },
): Notice[] {
  if (!fatInMap) return [];
  const { advice, edges } = fatInMap;
  if (!isBrainMask && showsFatStep(weights, edges))
    return [
      notice('fat-in-mask', `The mask holds fat, which would be shimmed as if it were field. ${advice}`),
    ];
  if (!subject?.isPerson) return [];
  return isBrainMask || hasBrain()
    ? [notice('fat-out-of-phase', `${advice} A brain holds none.`)]
    : subject.isNamedHead
      ? [notice('fat-possible', `${advice} Keep the mask clear of the scalp and the face.`)]
      : [
          notice(
            'fat-in-mask',
            `The scan is of a body, whose fat would be shimmed as if it were field. ${advice}`,
          ),
        ];
}
