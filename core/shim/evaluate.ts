/** What the solver sees and predicts, for values that come from elsewhere. */
import { channelsOf } from '../coils/coil.ts';
import { InputError } from '../errors.ts';
import { onGrid, type Volume } from '../image/volume.ts';
import { counted } from '../lists.ts';
import { type WithNotices, withNotices } from '../notice.ts';
import { brokenLimits, type Changes } from './guard.ts';
import { checkLayout } from './layout-checks.ts';
import { predict, type Prediction } from './prediction.ts';
import { layOut, type ShimProblem } from './problem.ts';
import type { Region } from './regions.ts';

export interface ShimEvaluation extends Prediction, WithNotices {
  readonly brokenLimits: readonly string[];
}

/** What given changes would do: a row for each slice group, with a value for each channel of each coil. */
export function evaluateShim(problem: ShimProblem, changes: Changes): ShimEvaluation {
  const { fieldHz, coils } = problem;
  const layout = layOut(problem);
  const [rows, columns] = [layout.groups.length, channelsOf(coils).length];
  if (
    changes.length !== rows ||
    !changes.every((row) => row.length === columns && row.every(Number.isFinite))
  )
    throw new InputError(
      `The changes do not fit the shim. Give ${counted(rows, 'row')}, one for each slice group, of ${counted(columns, 'number')}.`,
    );
  return {
    ...predict(fieldHz, coils, layout, changes),
    brokenLimits: brokenLimits(coils, changes),
    ...withNotices(checkLayout(problem, layout)),
  };
}

export interface GroupMask {
  /** The share of each voxel that the group's slices cover. */
  readonly covered: Volume;
  /** The weights of the fit, which reach beyond the slices within the mask. */
  readonly fitted: Volume;
}

/** Each slice group's part of the mask, on the field map's grid, which is padded if it is thinner than the kernel. */
export function groupMasks(problem: ShimProblem): GroupMask[] {
  const { mask, groups } = layOut(problem).regions;
  const asVolume = ({ voxels, weights }: Region): Volume => {
    const data = new Float32Array(mask.data.length);
    voxels.forEach((voxel, entry) => (data[voxel] = weights[entry]));
    return onGrid(mask, data);
  };
  return groups.map(({ covered, fitted }) => ({ covered: asVolume(covered), fitted: asVolume(fitted) }));
}
