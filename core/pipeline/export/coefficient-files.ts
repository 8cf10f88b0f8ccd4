import { channelsOf, type CoilInfo } from '../../coils/coil.ts';
import { toolboxUnitsPerCount } from '../../coils/ge.ts';
import { gradientAxesOf } from '../../coils/gradient-system.ts';
import { InputError } from '../../errors.ts';
import { marksOf } from '../../formats/sidecar.ts';
import { inWords } from '../../lists.ts';
import { type Notice, notice, noticeIf, type WithNotices, withNotices } from '../../notice.ts';
import {
  coefficientTables,
  type CoilFormat,
  fixed,
  pickChannels,
  rowsOf,
  type ScannerFormat,
  type TableOptions,
} from '../../report/coefficient-files.ts';
import { realtimeTables } from '../../report/realtime-files.ts';
import {
  CUSTOM_CL_COLUMNS,
  customClTable,
  FIRST_ORDER_COLUMNS,
  gradientFiles,
  humanReadableTable,
} from '../../report/scanner-files.ts';
import type { Changes } from '../../shim/guard.ts';
import { PER_UNIT_DECIMALS } from '../../shim/realtime/headroom.ts';
import type { ShimOutcome } from '../shim/outcome.ts';

export interface CoefficientOptions {
  readonly coilFormat?: CoilFormat;
  readonly scannerFormat?: ScannerFormat;
  /** `absolute` affects the scanner's channels only. */
  readonly values?: 'delta' | 'absolute';
  /** `auto` goes by the target's `ScanOptions`. */
  readonly fatSaturation?: 'auto' | 'yes' | 'no';
  /** For `custom-cl`: write the last slice first. */
  readonly reverseSlices?: boolean;
}

export interface CoefficientFiles extends WithNotices {
  readonly files: ReadonlyMap<string, string>;
}

type Shim = Pick<
  ShimOutcome,
  'coils' | 'groups' | 'changes' | 'scanner' | 'target' | 'realtime' | 'isGePhaseInverted'
>;

/** The coefficient files of every coil, by name. See docs/file-formats.md. */
export function coefficientFiles(shim: Shim, options: CoefficientOptions = {}): CoefficientFiles {
  const {
    coilFormat = 'slicewise-coil',
    scannerFormat = 'slicewise-coil',
    values,
    fatSaturation: fatOption = 'auto',
  } = options;
  const fatSaturation =
    fatOption === 'auto' ? marksOf(shim.target, 'ScanOptions').includes('FS') : fatOption === 'yes';
  const absolute = values === 'absolute';
  const notices: Notice[] = [];

  const { realtime } = shim;
  const tables = (coil: number, table: TableOptions): Map<string, string> =>
    realtime ? realtimeTables(shim, realtime, coil, table) : coefficientTables(shim, coil, table);

  const scannerFiles = (coil: number): Map<string, string> => {
    const rowsFor = (vendor: string, columns: readonly string[], changes = shim.changes): number[][] => {
      const { channels } = shim.coils[coil];
      const extra = channels.filter(({ name }) => !columns.includes(name)).map(({ name }) => name);
      const refuse = (cause: string): InputError =>
        new InputError(`The format ${scannerFormat} ${cause}, or choose another format.`);
      if (shim.scanner?.basis !== vendor)
        throw refuse(`is for ${vendor} scanners only. Use it with one of those`);
      if (absolute) throw refuse('holds changes, not absolute values. Write changes (delta)');
      if (extra.length > 0) throw refuse(`has no place for ${inWords(extra)}. Leave out that order`);
      return pickChannels(channels, rowsOf({ ...shim, changes }, coil, scannerFormat), columns);
    };
    const perUnit = (): number[][] | undefined =>
      realtime && rowsFor('Siemens', FIRST_ORDER_COLUMNS, realtime.respiratory.changesPerUnit);
    switch (scannerFormat) {
      case 'slicewise-hrd':
      case 'chronological-hrd': {
        const files = new Map([
          ['scanner_shim.txt', humanReadableTable(rowsFor('Siemens', FIRST_ORDER_COLUMNS))],
        ]);
        if (!realtime) return files;
        const table = humanReadableTable(perUnit() ?? [], PER_UNIT_DECIMALS);
        return files.set(
          'scanner_shim_riro.txt',
          `Mean pressure = ${fixed(realtime.meanPressure, 2)}\n${table}`,
        );
      }
      case 'gradient':
        return gradientFiles(
          rowsFor('Siemens', FIRST_ORDER_COLUMNS),
          gradientAxesOf(shim.target, (told) => notices.push(told)),
          perUnit(),
          realtime?.meanPressure,
        );
      case 'custom-cl': {
        if (realtime)
          throw new InputError(
            'The format custom-cl has no place for a respiratory term. Choose another format.',
          );
        const rows = rowsFor('GE', CUSTOM_CL_COLUMNS, inToolboxUnits(shim, coil));
        return new Map([
          ['custom_cl.txt', customClTable(options.reverseSlices ? rows.toReversed() : rows, 'this shim')],
        ]);
      }
      default:
        return tables(coil, { format: scannerFormat, absolute, fatSaturation });
    }
  };
  const files = new Map(
    shim.coils.flatMap(({ kind }, coil) => [
      ...(kind === 'scanner' ? scannerFiles(coil) : tables(coil, { format: coilFormat, fatSaturation })),
    ]),
  );
  if ([...files.keys()].some((name) => /_fatsat(_lines)?\.txt$/.test(name))) {
    notices.push(
      notice(
        'fat-saturation-rows',
        'The files with "fatsat" in their names have a rest row before each row, for the fat-saturation pulse. The others have none.',
      ),
    );
  }
  const isChronological = shim.coils.some(({ kind }) =>
    /^chronological-c/.test(kind === 'scanner' ? scannerFormat : coilFormat),
  );
  if (realtime && fatSaturation && isChronological)
    notices.push(
      notice(
        'fat-saturation-rows',
        'The chronological files have a rest row before each row, for the fat-saturation pulse.',
      ),
    );
  return { files, ...withNotices(notices, absolute ? checkAbsoluteValues(shim.coils) : []) };
}

/** Sequences that read `custom-cl` are tuned to Shimming Toolbox's numbers, so the file keeps its axes, its unit and its sign of the phase. */
function inToolboxUnits({ coils, changes, scanner, isGePhaseInverted }: Shim, coil: number): Changes {
  const factors = channelsOf(coils).map(({ name, order }) => {
    const isConverted = order === 1 && !coils[coil].hasToolboxUnits && !scanner?.profile?.calibration?.[name];
    return (
      (isConverted ? toolboxUnitsPerCount(scanner?.profile?.microteslaPerCount) : 1) *
      (isGePhaseInverted ? -1 : 1)
    );
  });
  return changes.map((row) => row.map((change, j) => change * factors[j]));
}

function checkAbsoluteValues(coils: readonly CoilInfo[]): Notice[] {
  return noticeIf(
    channelsOf(coils).some(({ inUseDoubt }) => inUseDoubt === 'unproved'),
    'new-values-unproved',
    'The new values in the file rest on values in use that are unproved. Write changes, or type the values in use.',
  );
}
