import type { ConsoleTable } from '../../../electron/contract/index.ts';

/** The values for the clipboard: tab-separated, with plain minus signs, as a spreadsheet or a console takes them. */
export function clipboardText(
  tables: readonly ConsoleTable[],
  groups: readonly (readonly number[])[],
): string {
  const lines = tables.flatMap(({ rows, changesOnly }) =>
    groups.flatMap((slices, group) =>
      rows.map(({ name, unit, decimals, inUse, changes, newValues }) => {
        const text = (value: number | undefined): string => value?.toFixed(decimals) ?? 'unknown';
        const values = changesOnly
          ? ['unknown', text(changes[group]), 'unknown']
          : [text(inUse), text(changes[group]), text(newValues?.[group])];
        return [...(groups.length > 1 ? [slices.join(' ')] : []), name, ...values, unit];
      }),
    ),
  );
  const titles = [
    ...(groups.length > 1 ? ['slices'] : []),
    'channel',
    'in use',
    'change',
    'new value',
    'unit',
  ];
  const isKnown = (column: number): boolean => lines.some((line) => line[column] !== 'unknown');
  return [titles, ...lines]
    .map((line) => `${line.filter((_, column) => isKnown(column)).join('\t')}\n`)
    .join('');
}
