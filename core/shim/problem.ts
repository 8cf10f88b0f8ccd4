import { channelsOf, type Coil } from '../coils/coil.ts';
import { InputError } from '../errors.ts';
import { checkLimit } from '../formats/input-limits.ts';
import { vec3 } from '../image/affine.ts';
import { type Padded, padWithEdges } from '../image/pad.ts';
import { resampleMask } from '../image/resample.ts';
import {
  type Grid,
  isEmpty,
  onGrid,
  positionsOf,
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
  /** Channels that are left as they are. */
  readonly idleChannels?: readonly number[];
  /** Solve as if there were no limits. The result says which it breaks. */
  readonly ignoreLimits?: boolean;
}

/** Where each slice group lies on the field map, and what field and channels are there. */
export interface ShimLayout {
  readonly target: Grid;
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
  const regions = regionsOf(
    padded.volume,
    targetMaskOf(problem.mask, target, sameGrid(target, fieldHz)),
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
  return { target, groups, padded, regions, samples };
}

/** Refuses a layout that a coil's profiles do not reach, and gives the warnings about any other. */
export function checkLayout(
  { fieldHz, coils }: ShimProblem,
  { groups, padded, regions }: ShimLayout,
): string[] {
  const warnings: string[] = [];
  const inMask = regions.voxels.length;
  if (regions.unmeasured > 0) {
    const share = `${counted(regions.unmeasured, 'voxel')} of the mask (${percent(regions.unmeasured, inMask + regions.unmeasured)})`;
    warnings.push(
      `The field was not measured, or not reliably, in ${share}; the fit leaves ${regions.unmeasured === 1 ? 'it' : 'them'} out.`,
    );
  }
  if (padded.hasMargin) {
    warnings.push(
      `The field map is only ${counted(Math.min(...fieldHz.shape), 'voxel')} thick. The field is taken to stay the same ` +
        'beyond it: that is assumed, not measured.',
    );
  }
  const real = padded.hasMargin
    ? regions.voxels.filter((voxel) => padded.originalOf(voxel) >= 0)
    : regions.voxels;
  for (const coil of coils) {
    const unmapped = (coil.countUnmapped?.(positionsOf(padded.volume, real)) ?? 0) / real.length;
    if (unmapped === 0) continue;
    if (unmapped === 1)
      throw new InputError(
        `The mask lies wholly outside the volume in which ${coil.name} was mapped. Use profiles that cover it.`,
      );
    warnings.push(
      `${percent(unmapped, 1)} of the mask lies outside the volume in which ${coil.name} was mapped. Its field there is a guess.`,
    );
  }
  const empty = groups
    .filter((_, group) => regions.groups[group].fitted.voxels.length === 0)
    .flat()
    .sort((a, b) => a - b);
  if (empty.length > 0) {
    warnings.push(
      `No measured voxel of the mask lies in target ${empty.length > 1 ? 'slices' : 'slice'} ${inWords(empty, 20)} (counted from 0), so nothing is fitted there.`,
    );
  }
  return warnings;
}

function percent(part: number, whole: number): string {
  const value = (100 * part) / whole;
  return value < 0.1 ? 'under 0.1 %' : `${value.toFixed(1)} %`;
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
