import { type Channel, channelIndices, type CoilInfo } from '../coils/coil.ts';
import { InputError } from '../errors.ts';
import { safeFileName } from '../formats/file-names.ts';
import { inWords, range } from '../lists.ts';
import { FILE_DECIMALS } from '../shim/guard.ts';
import { bySlice } from '../shim/slices.ts';
import type { ShimValues } from '../shim/static.ts';

export const COIL_FORMATS = [
  'slicewise-ch',
  'slicewise-coil',
  'chronological-ch',
  'chronological-coil',
] as const;
export const SCANNER_FORMATS = [
  ...COIL_FORMATS,
  'slicewise-hrd',
  'chronological-hrd',
  'gradient',
  'custom-cl',
] as const;
export type CoilFormat = (typeof COIL_FORMATS)[number];
export type ScannerFormat = (typeof SCANNER_FORMATS)[number];

export interface TableOptions {
  readonly format: CoilFormat;
  /** Write each channel's new value instead of its change. */
  readonly absolute?: boolean;
  /** For a chronological format, also write a file with a rest row before each row, for the fat-saturation pulse. */
  readonly fatSaturation?: boolean;
}

export function fixed(value: number, decimals = FILE_DECIMALS): string {
  if (!Number.isFinite(value)) throw new RangeError(`${value} cannot be written as a shim value.`);
  const text = value.toFixed(decimals);
  return Number(text) === 0 ? (0).toFixed(decimals) : text;
}

/** One coil's changes: a row for each target slice in index order, or for each slice group in time order. */
export function rowsOf({ coils, groups, changes }: ShimValues, coil: number, format: string): number[][] {
  const indices = channelIndices(coils)[coil];
  const rows = changes.map((row) => indices.map((index) => row[index]));
  return format.startsWith('chronological') ? rows : bySlice(groups, rows);
}

/** The values in use, or a refusal: a change passed off as an absolute value would wreck the shim. */
export function valuesInUse({ name, channels, hasToolboxUnits }: CoilInfo): number[] {
  if (hasToolboxUnits)
    throw new InputError(
      "Shimming Toolbox's numbers for GE are not the console's counts, so they give no absolute values. Write changes (delta) instead, or give the scanner's profile (--scanner).",
    );
  const unknown = channels.filter(({ inUse }) => inUse === undefined);
  if (unknown.length === 0) return channels.map(({ inUse = 0 }) => inUse);
  throw new InputError(
    `Absolute values need the settings in use, and those of ${inWords(unknown.map((channel) => channel.name))} on the scanner "${name}" ` +
      'are unknown. Write changes (delta) instead, or give the values in use, typed or as coefs_used in a constraints file (--in-use).',
  );
}

/** The `-coil` and `-ch` files of one coil. See docs/file-formats.md. */
export function coefficientTables(
  shim: ShimValues,
  coil: number,
  options: TableOptions,
): Map<string, string> {
  const { format, absolute, fatSaturation } = options;
  const { channels, name } = shim.coils[coil];
  const base = absolute ? valuesInUse(shim.coils[coil]) : channels.map(() => 0);
  const rows = rowsOf(shim, coil, format).map((row) => row.map((change, j) => fixed(base[j] + change)));
  const restRow = base.map((value) => (absolute ? fixed(value) : '0.0'));
  const withRests =
    fatSaturation && format.startsWith('chronological') ? rows.flatMap((row) => [restRow, row]) : undefined;

  const files = new Map<string, string>();
  const add = (stem: string, restSuffix: string, line: (row: readonly string[]) => string): void => {
    files.set(`${stem}.txt`, rows.map(line).join(''));
    if (withRests) files.set(`${stem}_${restSuffix}.txt`, withRests.map(line).join(''));
  };
  if (format.endsWith('-coil')) {
    add(`coefs_coil${coil}_${safeFileName(name)}`, 'fatsat_lines', (row) => `${row.join(', ')}, \n`);
  } else {
    const end = format === 'slicewise-ch' ? '\n' : ',\n';
    for (const j of range(channels.length))
      add(`coefs_coil${coil}_ch${j}_${safeFileName(name)}`, 'fatsat', (row) => row[j] + end);
  }
  return files;
}

/** Picks a scanner's channels by name from each row; a channel that was not fitted is 0. */
export function pickChannels(
  channels: readonly Channel[],
  rows: readonly (readonly number[])[],
  names: readonly string[],
): number[][] {
  const columns = names.map((name) => channels.findIndex((channel) => channel.name === name));
  return rows.map((row) => columns.map((column) => (column < 0 ? 0 : row[column])));
}
