import { channelsOf, type Coil } from '../coils/coil.ts';
import { InputError } from '../errors.ts';
import { checkLimit } from '../formats/input-limits.ts';
import { type Vec3, vec3 } from '../image/affine.ts';
import type { OrientedBox } from '../image/oriented-box.ts';
import { type Padded, padWithEdges } from '../image/pad.ts';
import { resampleMask } from '../image/resample.ts';
import {
  type Grid,
  isEmpty,
  onGrid,
  sameGrid,
  type Volume,
  voxelCount,
  type VoxelData,
} from '../image/volume.ts';
import { counted, inWords } from '../lists.ts';
import type { Objective } from './objective.ts';
import { type DilationShape, type Regions, regionsOf } from './regions.ts';
import { type MaskSamples, sampleMask } from './samples.ts';
import { checkGroups, type SliceGroups } from './slices.ts';

/** The first order along a target's axes. */
export interface GradientFrame {
  /** X, Y and Z, as indices into all coils' channels. */
  readonly channels: readonly number[];
  /** Read, phase and slice, each as the weights of those three. */
  readonly rows: readonly Vec3[];
}

export interface LineOptions {
  readonly naturalWidthHz: number;
  /** The region's true shape, where the mask is a box that was rounded to voxels. */
  readonly box?: OrientedBox;
}

export interface Surroundings {
  /** Such as "the rest of the brain". */
  readonly name: string;
  /** On the field map's grid. */
  readonly mask: Volume<VoxelData>;
  /** By how much the region's line width, or a large one's RMS, may grow to calm them. By default, not at all. */
  readonly protectPercent?: number;
}

export interface ShimProblem {
  /** NaN where the field was not measured. */
  readonly fieldHz: Volume;
  /** The image about to be acquired, with its slices along the third axis. By default, the field map. */
  readonly target?: Grid;
  /** Binary, or soft with weights up to 1, on any grid. By default, the whole target. */
  readonly mask?: Volume<VoxelData>;
  readonly coils: readonly Coil[];
  /** By default, one group of all slices. */
  readonly groups?: SliceGroups;
  /** Odd; each group's fit reaches half this far beyond its slices, in field-map voxels. By default 3. */
  readonly dilationKernel?: number;
  /** By default `sphere`. */
  readonly dilationShape?: DilationShape;
  /** By default, the mean square with no penalty. */
  readonly objective?: Partial<Objective>;
  /** Channels, as indices into all coils' channels, that take one value for all slices. */
  readonly staticChannels?: readonly number[];
  /** Channels that are not fitted, and their changes: a row for each target slice, or zeros. */
  readonly offChannels?: {
    readonly indices: readonly number[];
    readonly changes?: readonly (readonly number[])[];
  };
  /** With it, the indices of X, Y and Z among `offChannels` mean read, phase and slice. */
  readonly gradientFrame?: GradientFrame;
  /** Channels that are left as they are. */
  readonly idleChannels?: readonly number[];
  /** Gives the gradients across the slices, also where they are not weighted. */
  readonly givesGradients?: boolean;
  /** Predicts the line of a mask under 100 mL. */
  readonly line?: LineOptions;
  /** Predicts the field there, and can calm it. */
  readonly surroundings?: Surroundings;
  /** Solve as if there were no limits. The result says which it breaks. */
  readonly ignoreLimits?: boolean;
}

/** Where each slice group lies on the field map, and what field and channels are there. */
export interface ShimLayout {
  readonly target: Grid;
  /** The mask on the target's grid. */
  readonly targetMask: Volume;
  readonly groups: SliceGroups;
  /** The field map, thickened where it is thinner than the dilation kernel. The regions are on this grid. */
  readonly padded: Padded;
  readonly regions: Regions;
  readonly samples: MaskSamples;
}

const BESIDE_THE_MAP =
  'The mask does not overlap the field map. Move the mask, or map the field where it lies, in the same session.';

/** @param earlier of the same problem with another mask, which is used up */
export function layOut(problem: ShimProblem, earlier?: ShimLayout): ShimLayout {
  const { fieldHz, coils, target = fieldHz, dilationKernel = 3 } = problem;
  const groups = problem.groups ?? [[...Array(target.shape[2]).keys()]];
  checkGroups(groups, target.shape[2]);
  if (channelsOf(coils).length === 0)
    throw new InputError('There is nothing to shim with. Choose a scanner order or a coil.');
  if (!Number.isInteger(dilationKernel) || dilationKernel < 3 || dilationKernel % 2 === 0) {
    throw new InputError(
      `A dilation kernel of ${dilationKernel} has no centre or no reach. Use an odd size, 3 or more.`,
    );
  }
  checkLimit('kernelVoxels', dilationKernel ** 3, `A dilation kernel of ${dilationKernel}`);

  const margin = vec3((axis) => Math.max(0, Math.ceil((dilationKernel - fieldHz.shape[axis]) / 2)));
  const padded = padWithEdges(fieldHz, margin);
  const targetMask = targetMaskOf(problem.mask, target, sameGrid(target, fieldHz));
  const regions = regionsOf(
    padded.volume,
    targetMask,
    groups,
    (dilationKernel - 1) / 2,
    problem.dilationShape,
  );
  if (regions.groups.every(({ covered }) => covered.voxels.every((voxel) => padded.originalOf(voxel) < 0))) {
    throw new InputError(
      regions.unmeasured > 0
        ? 'The field was not measured anywhere in the mask. Move the mask onto tissue, or lower the signal threshold.'
        : BESIDE_THE_MAP,
    );
  }
  const samples = sampleMask(padded.volume, regions.voxels, coils, earlier?.samples);
  return { target, targetMask, groups, padded, regions, samples };
}

export function targetMaskOf(mask: Volume<VoxelData> | undefined, target: Grid, isFieldMap = false): Volume {
  if (!mask) return onGrid(target, new Float32Array(voxelCount(target)).fill(1));
  const weights = new Float32Array(mask.data);
  for (let voxel = 0; voxel < weights.length; voxel++)
    if (weights[voxel] !== 0) weights[voxel] = weights[voxel] > 0 ? Math.min(1, weights[voxel]) : 0;
  if (isEmpty(mask)) throw new InputError('The mask is empty. Lower its threshold, or add a region to it.');
  const onTarget = sameGrid(mask, target)
    ? onGrid(target, weights)
    : resampleMask(onGrid(mask, weights), target);
  if (isEmpty(onTarget)) {
    throw new InputError(
      isFieldMap
        ? BESIDE_THE_MAP
        : "The mask does not overlap the target's slices. Check that both are of the same session, or move the mask.",
    );
  }
  return onTarget;
}

/** For each slice group, the changes of the switched-off channels by channel index. */
export function fixedChanges(
  { coils, offChannels, idleChannels = [] }: ShimProblem,
  groups: SliceGroups,
): Map<number, number>[] {
  const indices = [...new Set(offChannels?.indices)].sort((a, b) => a - b);
  const count = channelsOf(coils).length;
  const stray = indices.find((index) => !(Number.isInteger(index) && index >= 0 && index < count));
  if (stray !== undefined)
    throw new InputError(
      `There is no channel ${stray} to switch off. The ${count} channels are numbered 0 to ${count - 1}.`,
    );
  const rows = offChannels?.changes;
  const sliceCount = groups.flat().length;
  if (rows && (rows.length !== sliceCount || rows.some((row) => row.length !== indices.length))) {
    throw new InputError(
      `The values of the switched-off channels have ${counted(rows.length, 'row')} of ${rows[0]?.length ?? 0}. Give ` +
        `${counted(sliceCount, 'row')}, one for each slice, with ${counted(indices.length, 'value')} each.`,
    );
  }
  return groups.map((slices) => {
    const values = indices.map((_, column) => rows?.[slices[0]][column] ?? 0);
    if (rows && slices.some((slice) => rows[slice].some((value, column) => value !== values[column]))) {
      throw new InputError(
        `Slices ${inWords(slices)} share one shim, but their switched-off channels have different values. Make them equal.`,
      );
    }
    return new Map([
      ...idleChannels.map((index) => [index, 0] as const),
      ...indices.map((index, column) => [index, values[column]] as const),
    ]);
  });
}
