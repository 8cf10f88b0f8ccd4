import { InputError } from '../errors.ts';
import { type Described, numbersOf, textOf } from '../formats/sidecar.ts';
import { multibandConflict, repetitionConflict, simultaneousSlices } from '../formats/slice-timing.ts';
import { inWords, range } from '../lists.ts';

/** The target's slices that share one shim setting, group by group in time order. */
export type SliceGroups = readonly (readonly number[])[];

export const SLICE_MODES = ['volume', 'auto', 'ascending', 'descending', 'interleaved'] as const;
export type SliceMode = (typeof SLICE_MODES)[number];

/** @param factor how many slices are excited at once; `volume` and `auto` do not use it */
export function sliceGroups(mode: SliceMode, sliceCount: number, target: Described, factor = 1): SliceGroups {
  if (mode === 'volume') return [range(sliceCount)];
  return mode === 'auto' ? groupsByTiming(target, sliceCount) : orderedGroups(mode, sliceCount, factor);
}

/** Slices excited together lie a whole number of groups apart, as in simultaneous multi-slice. */
export function orderedGroups(
  order: 'ascending' | 'descending' | 'interleaved',
  sliceCount: number,
  factor = 1,
): SliceGroups {
  if (!Number.isInteger(factor) || factor < 1 || sliceCount % factor !== 0) {
    const divisors = range(sliceCount + 1).filter((candidate) => sliceCount % candidate === 0);
    throw new InputError(
      `A slice factor of ${factor} does not divide ${sliceCount} slices. Use one of ${divisors.join(', ')}.`,
    );
  }
  const count = sliceCount / factor;
  const firsts =
    order === 'interleaved'
      ? interleaved(count, factor)
      : order === 'ascending'
        ? range(count)
        : range(count).reverse();
  return firsts.map((first) => range(factor).map((band) => first + band * count));
}

/** Siemens' order. With several bands, the first and last groups are neighbours in space, and are kept apart in time. */
function interleaved(count: number, factor: number): number[] {
  const evens = range(count).filter((index) => index % 2 === 0);
  const odds = range(count).filter((index) => index % 2 === 1);
  if ((count * factor) % 2 === 1) return [...evens, ...odds];
  if (factor === 1 || count % 2 === 1) return [...odds, ...evens];
  const middle = Math.floor(count / 4);
  return [...odds.slice(0, -1).toSpliced(middle, 0, count - 1), ...evens.slice(1).toSpliced(middle, 0, 0)];
}

function groupsByTiming(target: Described, sliceCount: number): SliceGroups {
  const remedy =
    'Name the slice order instead (ascending, descending or interleaved), or shim the whole volume.';
  const timesS = numbersOf(target, 'SliceTiming') ?? (sliceCount === 1 ? [0] : undefined);
  if (!timesS)
    throw new InputError(
      `${target.name} has no SliceTiming, so the order of its slices is unknown. ${remedy}`,
    );
  if (timesS.length !== sliceCount) {
    throw new InputError(
      `SliceTiming of ${target.name} has ${timesS.length} entries for ${sliceCount} slices. ${remedy}`,
    );
  }
  if (textOf(target, 'SliceEncodingDirection')?.endsWith('-')) timesS.reverse();
  const conflict = multibandConflict(target, timesS);
  if (conflict) {
    const conflicts = [conflict, repetitionConflict(target, timesS) ?? []].flat().join(', and ');
    throw new InputError(
      `The slice times of ${target.name} cannot be right: ${conflicts}. A run's first volume can carry those of a single-band scan. ` +
        'Export its later volumes too, or name the slice order and the multiband factor (--slices).',
    );
  }
  return simultaneousSlices(target, timesS);
}

/** For each slice, the row of its group. */
export function bySlice<Row>(groups: SliceGroups, rows: readonly Row[]): Row[] {
  const perSlice: Row[] = [];
  groups.forEach((slices, group) => slices.forEach((slice) => (perSlice[slice] = rows[group])));
  return perSlice;
}

export function checkGroups(groups: SliceGroups, sliceCount: number): void {
  const slices = groups.flat().sort((a, b) => a - b);
  if (slices.length !== sliceCount || slices.some((slice, index) => slice !== index)) {
    throw new InputError(
      `The slice groups must name each of the target's ${sliceCount} slices exactly once.`,
    );
  }
}

/** "slices 1, 3 and 5 (counted from 0)". */
export function slicesInWords(slices: readonly number[]): string {
  const sorted = slices.toSorted((a, b) => a - b);
  return `${slices.length > 1 ? 'slices' : 'slice'} ${inWords(sorted, 20)} (counted from 0)`;
}
