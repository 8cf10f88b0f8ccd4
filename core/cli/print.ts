import type { FileSet } from '../formats/file-names.ts';
import { counted, groupBy, inWords } from '../lists.ts';
import type { RealtimeOutcome, ShimOutcome } from '../pipeline/shim/outcome.ts';
import { fixed } from '../report/coefficient-files.ts';
import { type ConsoleRow, consoleTables } from '../report/console-values.ts';
import { purposeFigures } from '../report/purpose-figures.ts';

/** The first column is aligned left, the others right. */
export function table(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows
    .map((row) =>
      row
        .map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column])))
        .join('  '),
    )
    .join('\n');
}

export function printWritten(files: FileSet, folder: string): void {
  console.log(`\nWrote ${counted(files.size, 'file')} to ${folder}`);
}

function printRealtime({
  respiratory,
  series,
  offsetMs,
  meanPressure,
  explainedShare,
}: RealtimeOutcome): void {
  const rows = (['unshimmed', 'static', 'realtime'] as const).map((name) => [
    name.replace('realtime', 'real time'),
    ...[
      respiratory.pooledRmsHz[name === 'realtime' ? 'after' : 'before'],
      series[name].meanSdHz,
      series[name].rmsHz,
    ].map((hz) => fixed(hz, 2)),
  ]);
  console.log(`\n${table([['Hz', 'respiratory RMS', 'temporal SD', 'RMS over time'], ...rows])}`);
  console.log(
    `Clock offset ${offsetMs} ms, mean pressure ${fixed(meanPressure, 1)}, R² ${fixed(explainedShare, 2)}`,
  );
}

/** The field before and after and the values to type. */
export function printShim(shim: ShimOutcome): void {
  const statistics = (['before', 'after'] as const).map((side) => {
    const { meanHz, stdHz, maeHz, rmseHz } = shim[side];
    return [side, ...[meanHz, stdHz, maeHz, rmseHz].map((value) => fixed(value, 2))];
  });
  console.log(table([['Hz', 'mean', 'SD', 'MAE', 'RMS'], ...statistics]));
  for (const { name, unit, before, after, decimals } of purposeFigures(shim))
    console.log(
      `${name}: ${fixed(before, decimals)} ${unit} before, ${fixed(after, decimals)} ${unit} after`,
    );
  if (shim.realtime) printRealtime(shim.realtime);
  for (const { coil, rows: all, changesOnly, division } of consoleTables(
    shim,
    shim.brokenLimits.length === 0,
  )) {
    const rows = all.filter(({ isPlayed }) => !isPlayed);
    if (division) console.log(`\n${division}`);
    const steps = all.flatMap(({ name, largestStep, decimals, unit }) =>
      largestStep ? `${name} ${fixed(largestStep, decimals)} ${unit}` : [],
    );
    if (steps.length > 0) console.log(`Largest steps: ${steps.join(', ')}`);
    if (rows.length === 0) continue;
    const lines = rows.map(({ name, unit, decimals, inUse, changes, newValues }) => {
      const show = (value: number | undefined): string =>
        value === undefined ? 'unknown' : fixed(value, decimals);
      return changesOnly
        ? [name, show(changes[0]), unit]
        : [name, show(inUse), show(changes[0]), show(newValues?.[0]), unit];
    });
    console.log(
      `\n${table([changesOnly ? ['channel', 'change', 'unit'] : [coil, 'in use', 'change', 'new', 'unit'], ...lines])}`,
    );
    printOrigins(rows);
  }
}

function printOrigins(rows: readonly ConsoleRow[]): void {
  const lists = {
    'In use': groupBy(rows, ({ inUse, inUseFrom }) => inUse !== undefined && inUseFrom),
    Sign: groupBy(rows, ({ sign }) => sign),
  };
  for (const [title, groups] of Object.entries(lists)) {
    const parts = [...groups].flatMap(([word, members]) =>
      word
        ? `${word} (${inWords(
            members.map(({ name }) => name),
            9,
          )})`
        : [],
    );
    if (parts.length > 0) console.log(`${title}: ${parts.join('; ')}`);
  }
}
