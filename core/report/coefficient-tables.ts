/** Arithmetic on coefficient files that are already written. They carry no limits, so none is checked. */
import { gradientAxesOf } from '../coils/gradient-system.ts';
import { InputError } from '../errors.ts';
import type { EncodingAxes, NiftiImage } from '../formats/nifti-read.ts';
import { type Described, numbersOf } from '../formats/sidecar.ts';
import { type Grid, gridOf } from '../image/volume.ts';
import { counted, inWords, range } from '../lists.ts';
import type { Notify } from '../notice.ts';
import type { CoordinateSystem } from '../shim/coordinate-systems.ts';
import { bySlice, type SliceGroups, sliceGroups } from '../shim/slices.ts';
import { fixed } from './coefficient-files.ts';
import { turnedTo } from './first-order-axes.ts';
import { customClTable } from './scanner-files.ts';

export const TABLE_LAYOUTS = ['volume', 'slicewise', 'chronological'] as const;
export type TableLayout = (typeof TABLE_LAYOUTS)[number];

type Rows = readonly (readonly number[])[];

export interface CoefficientTable {
  /** What messages call it. */
  readonly name: string;
  readonly rows: Rows;
}

export interface Conversion {
  readonly from: TableLayout;
  readonly to: TableLayout | 'custom-cl';
  /** Its `SliceTiming` is needed only where a layout is chronological, and its grid and axes only between two systems. */
  readonly target?: Described & {
    readonly sliceCount: number;
    readonly grid?: Grid;
    readonly axes?: EncodingAxes;
  };
  /** The axes of the first order. By default, both are `shim-cs`. */
  readonly fromSystem?: CoordinateSystem;
  readonly toSystem?: CoordinateSystem;
  /** Columns of zeros, by their final positions. */
  readonly addChannels?: readonly number[];
  readonly removeChannels?: readonly number[];
  /** For `custom-cl` only. */
  readonly reverseSlices?: boolean;
}

function format(rows: Rows): string {
  return rows.map((row) => `${row.map((value) => fixed(value)).join(', ')},\n`).join('');
}

export function conversionTarget(described: Described, image: NiftiImage): Conversion['target'] {
  return { ...described, sliceCount: image.shape[2], grid: gridOf(image), axes: image.axes };
}

export function addCoefficients(first: CoefficientTable, second: CoefficientTable): string {
  const [a, b] = [first, second].map(
    ({ rows }) => `${counted(rows.length, 'row')} of ${counted(rows[0].length, 'channel')}`,
  );
  if (a !== b)
    throw new InputError(
      `${first.name} has ${a}, but ${second.name} has ${b}. Convert them to one layout first.`,
    );
  return format(first.rows.map((row, r) => row.map((value, column) => value + second.rows[r][column])));
}

export function convertCoefficients(
  table: CoefficientTable,
  conversion: Conversion,
  notify: Notify = () => undefined,
): string {
  const { to, reverseSlices } = conversion;
  if (reverseSlices && to !== 'custom-cl')
    throw new InputError(
      'Only custom-cl can have its slices reversed. Choose that format, or keep the order.',
    );
  if (to === 'custom-cl' && conversion.toSystem === 'gradient-cs')
    throw new InputError('The format custom-cl holds X, Y and Z. Choose the shim axes, or another format.');
  const rows = rowsBySlice({ name: table.name, rows: withChannels(table, conversion, notify) }, conversion);
  const shared = (slices: readonly number[], why: string): readonly number[] => {
    const odd = slices.find((slice) => format([rows[slice]]) !== format([rows[slices[0]]]));
    if (odd === undefined) return rows[slices[0]];
    throw new InputError(
      `Slices ${slices[0]} and ${odd} of ${table.name} differ, but ${why}. Keep the slicewise layout, or shim again with those slices together.`,
    );
  };
  switch (to) {
    case 'slicewise':
      return format(rows);
    case 'volume':
      return format([shared(range(rows.length), 'a volume shim has one row')]).trimEnd();
    case 'chronological':
      return format(groupsOf(conversion).map((slices) => shared(slices, 'they are acquired together')));
    case 'custom-cl':
      return customClTable(reverseSlices ? rows.toReversed() : rows, table.name);
  }
}

function targetOf({ target, from, to }: Conversion): NonNullable<Conversion['target']> {
  if (target) return target;
  throw new InputError(`Going from ${from} to ${to} takes the target's slices. Name the target image.`);
}

function groupsOf(conversion: Conversion): SliceGroups {
  const target = targetOf(conversion);
  if (numbersOf(target, 'SliceTiming') || target.sliceCount === 1)
    return sliceGroups('auto', target.sliceCount, target);
  throw new InputError(
    `${target.name} has no SliceTiming, so the order of its slices is unknown. Add it to the sidecar.`,
  );
}

function inSystem(table: CoefficientTable, conversion: Conversion, notify: Notify): Rows {
  const { fromSystem = 'shim-cs', toSystem = 'shim-cs', target } = conversion;
  if (fromSystem === toSystem) return table.rows;
  if (!target?.grid)
    throw new InputError(
      `Going from ${fromSystem} to ${toSystem} takes the target's axes. Name the target image.`,
    );
  return turnedTo(
    toSystem,
    table,
    gradientAxesOf({ ...target, grid: target.grid, axes: target.axes ?? {} }, notify),
  );
}

/** The first order is turned while the table is widest, so that channels can be added for it, or removed after it. */
function withChannels({ name, rows }: CoefficientTable, conversion: Conversion, notify: Notify): Rows {
  const { addChannels = [], removeChannels = [] } = conversion;
  if (addChannels.length > 0 && removeChannels.length > 0)
    throw new InputError('Channels cannot be added and removed at once. Convert in two steps.');
  const width = rows[0].length + addChannels.length;
  const stray = [...addChannels, ...removeChannels].filter((index) => index >= width);
  if (stray.length > 0)
    throw new InputError(
      `${name} ${addChannels.length > 0 ? 'would have' : 'has'} channels 0 to ${width - 1}, and no ${inWords(stray)}. Count from 0.`,
    );
  if (removeChannels.length === width)
    throw new InputError(`That removes every channel of ${name}. Keep at least one.`);
  const zeros = addChannels.toSorted((a, b) => a - b);
  const widened = rows.map((row) => zeros.reduce((wider, index) => wider.toSpliced(index, 0, 0), [...row]));
  return inSystem({ name, rows: widened }, conversion, notify).map((row) =>
    row.filter((_, index) => !removeChannels.includes(index)),
  );
}

function rowsBySlice({ name, rows }: CoefficientTable, conversion: Conversion): Rows {
  const expectRows = (count: number, reason: string): void => {
    if (rows.length !== count)
      throw new InputError(
        `${name} has ${counted(rows.length, 'row')}, but ${reason}. Check its layout and the target; a file with rest rows for fat saturation will not do.`,
      );
  };
  if (conversion.from === 'chronological') {
    const groups = groupsOf(conversion);
    expectRows(groups.length, `the target has ${counted(groups.length, 'slice group')}`);
    return bySlice(groups, rows);
  }
  if (conversion.from === 'slicewise') {
    const count = conversion.target?.sliceCount ?? rows.length;
    expectRows(count, `the target has ${counted(count, 'slice')}`);
    return rows;
  }
  // A volume shim's own file repeats its one row for every slice.
  if (rows.some((row) => format([row]) !== format([rows[0]]))) expectRows(1, 'a volume shim has one');
  return range(conversion.to === 'volume' ? 1 : targetOf(conversion).sliceCount).map(() => rows[0]);
}
