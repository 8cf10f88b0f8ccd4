import type { FileSet } from '../../formats/file-names.ts';
import { formatJson } from '../../formats/text.ts';
import { withoutNames } from '../../formats/without-names.ts';
import { writeFiles } from '../../io/files.ts';
import { readB1Scan, readMask, readSarFile } from '../../io/scans.ts';
import { figureTypeface } from '../../io/typeface.ts';
import { channelMapsOf } from '../../pipeline/field-map/b1.ts';
import { b1Files, b1Summary } from '../../report/b1-files.ts';
import { fixed } from '../../report/coefficient-files.ts';
import { type B1Algorithm, type B1Shim, solveB1Shim } from '../../shim/b1/shim.ts';
import { deliverUnlessStopped, type StrictFlag } from '../notices.ts';
import { printWritten, table } from '../print.ts';
import { withStatus } from '../progress.ts';

export interface B1Flags extends StrictFlag {
  readonly b1: string;
  readonly mask?: string;
  readonly algo: string;
  readonly target?: number;
  readonly vop?: string;
  readonly sar_factor: number;
  readonly tissueLimit: boolean;
  readonly output: string;
}

export function b1shim(flags: B1Flags): void {
  const maps = channelMapsOf(readB1Scan(flags.b1));
  const problem = {
    maps,
    mask: flags.mask === undefined ? undefined : readMask(flags.mask),
    target: flags.target,
    sar:
      flags.vop === undefined
        ? undefined
        : { model: readSarFile(flags.vop), factor: flags.sar_factor, holdsTissue: flags.tissueLimit },
  };
  const shim = withStatus('Shimming', () => solveB1Shim(problem, Number(flags.algo) as B1Algorithm));
  const summary = withoutNames(b1Summary(shim), [flags.b1, flags.mask ?? '', flags.vop ?? '']);
  deliverB1(
    shim,
    new Map([...b1Files(maps, shim, figureTypeface()), ['summary.json', formatJson(summary)]]),
    flags,
  );
}

export function deliverB1(
  shim: B1Shim,
  files: FileSet,
  flags: StrictFlag & { readonly output: string },
): void {
  deliverUnlessStopped(flags, shim.notices, () => {
    writeFiles(flags.output, files);
    printB1(shim);
    printWritten(files, flags.output);
  });
}

function printB1(shim: B1Shim): void {
  const fields = (['before', 'after'] as const).map((side) => {
    const { mean, cv, min } = shim[side];
    return [side, fixed(mean, 2), fixed(cv, 4), fixed(min / mean, 2)];
  });
  const weights = shim.weights.map(({ magnitude, phaseDeg }, c) => [
    `Tx${c + 1}`,
    fixed(magnitude, 3),
    fixed(phaseDeg, 3),
  ]);
  const sar = (shim.sar ?? [])
    .filter(({ phaseOnly }) => phaseOnly > 0)
    .map(({ name, value, phaseOnly, limit }) => [
      name,
      value.toPrecision(4),
      fixed(value / phaseOnly, 3),
      limit ? fixed(limit / phaseOnly, 3) : 'none',
    ]);
  const tables = [
    [['', 'mean, nT/V', 'CV', 'min / mean'], ...fields],
    [['channel', 'magnitude', 'phase, °'], ...weights],
    [['SAR', 'value', 'over phase only', 'limit'], ...sar],
  ];
  console.log(
    tables
      .filter((rows) => rows.length > 1)
      .map(table)
      .join('\n\n'),
  );
}
