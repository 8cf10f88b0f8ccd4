/** The steps that a slice-wise shim takes from one slice group to the next. Large ones drive eddy currents. */
import { channelsOf, type CoilInfo, isFrequency } from '../coils/coil.ts';
import { quantile } from '../image/statistics.ts';
import { inWords, range, sum, unique } from '../lists.ts';
import { type Notice, noticeIf } from '../notice.ts';
import { gram } from '../solve/gram.ts';
import type { Stiffness } from '../solve/ring.ts';
import { dot, totalOf } from '../solve/vectors.ts';
import type { Changes } from './guard.ts';
import type { ShimLayout } from './problem.ts';
import { fieldsAround, residualsOn } from './samples.ts';
import { slicesInWords } from './slices.ts';

/** Of each channel, in the order of acquisition, with the step from the last group back to the first. */
export function largestSteps(changes: Changes): number[] {
  return changes[0].map((_, j) =>
    Math.max(...changes.map((row, t) => Math.abs(row[j] - (changes.at(t - 1) ?? row)[j]))),
  );
}

/**
 * The penalty is the mean square of a step's field over the mask, which weighs all channels alike whatever their units.
 * The frequency drives no eddy current, and is left out.
 *
 * @param unfitted the channels that are left out too
 */
export function stepStiffness(
  coils: readonly CoilInfo[],
  { samples, regions }: ShimLayout,
  unfitted: readonly number[],
  penalty: number,
): Stiffness {
  const weights = Float64Array.from(regions.voxels, (voxel) => regions.mask.data[voxel]);
  const still = channelsOf(coils).flatMap((channel, j) =>
    isFrequency(channel) || unfitted.includes(j) ? [[j, 0] as const] : [],
  );
  const { columns } = residualsOn(samples, { voxels: regions.voxels, weights }, new Map(still));

  // The groups' costs are shares of what they are with no shim.
  const squares = regions.groups.map(({ fitted }) =>
    sum(
      fieldsAround(
        samples,
        fitted.voxels,
        columns.map(() => 0),
      ).beforeHz.map((hz, n) => fitted.weights[n] * hz * hz),
    ),
  );
  const unshimmed = sum(squares) / sum(regions.groups.map(({ fitted }) => totalOf(fitted.weights))) || 1;
  const factor = (2 * penalty) / (regions.groups.length * unshimmed * totalOf(weights));
  return gram(columns, weights).map((row) => row.map((entry) => factor * entry));
}

/** A group is sparse below this share of the usual voxels. Its value is wild this many times further out than the others'. */
const [SPARSE, WILD] = [0.25, 4];
/** Nor is a value wild unless its excess makes a field of this RMS over the mask. */
const LEAST_WILD_HZ = 50;

export function checkWildValues(coils: readonly CoilInfo[], layout: ShimLayout, changes: Changes): Notice[] {
  const { samples, regions, groups } = layout;
  const counts = regions.groups.map(({ covered }) => covered.voxels.length);
  const usual = quantile(Float64Array.from(counts.filter(Boolean)), 0.75);
  const [sparse, full] = [true, false].map((isSparse) =>
    range(counts.length).filter((group) => counts[group] > 0 && counts[group] < SPARSE * usual === isSparse),
  );
  const wild = channelsOf(coils).flatMap((channel, j) => {
    if (sparse.length === 0 || isFrequency(channel)) return [];
    const values = Float64Array.from(full, (group) => changes[group][j]);
    const middle = quantile(values, 0.5);
    const spread = quantile(
      values.map((value) => Math.abs(value - middle)),
      0.9,
    );
    const hzPerUnit = Math.sqrt(dot(samples.columns[j], samples.columns[j]) / samples.columns[j].length);
    const most = Math.max(WILD * spread, LEAST_WILD_HZ / hzPerUnit);
    return sparse
      .filter((group) => Math.abs(changes[group][j] - middle) > most)
      .map((group) => ({ name: channel.name, group }));
  });
  const slices = unique(wild.map(({ group }) => group)).flatMap((group) => groups[group]);
  return noticeIf(
    wild.length > 0,
    'wild-values',
    `The mask has few voxels in ${slicesInWords(slices)}, and the values of ${inWords(unique(wild.map(({ name }) => name)), 5)} there are far from the other slices'. A step penalty of 0.01 calms them at little cost.`,
  );
}
