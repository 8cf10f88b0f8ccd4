import { gradientAxesOf } from '../coils/gradient-system.ts';
import { InputError } from '../errors.ts';
import { marksOf } from '../formats/sidecar.ts';
import { inWords } from '../lists.ts';
import {
  coefficientTables,
  type CoilFormat,
  pickChannels,
  rowsOf,
  type ScannerFormat,
} from '../report/coefficient-files.ts';
import {
  CUSTOM_CL_COLUMNS,
  customClTable,
  FIRST_ORDER_COLUMNS,
  gradientFiles,
  humanReadableTable,
} from '../report/scanner-files.ts';
import type { ShimOutcome } from './shim-scans.ts';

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

export interface CoefficientFiles {
  readonly files: ReadonlyMap<string, string>;
  readonly warnings: readonly string[];
}

type Shim = Pick<ShimOutcome, 'coils' | 'groups' | 'changes' | 'scanner' | 'target'>;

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
  const warnings: string[] = [];

  const scannerFiles = (coil: number): Map<string, string> => {
    const rowsFor = (vendor: string, columns: readonly string[]): number[][] => {
      const { channels } = shim.coils[coil];
      const extra = channels.filter(({ name }) => !columns.includes(name)).map(({ name }) => name);
      const refuse = (cause: string): InputError =>
        new InputError(`The format ${scannerFormat} ${cause}, or choose another format.`);
      if (shim.scanner?.basis !== vendor)
        throw refuse(`is for ${vendor} scanners only. Use it with one of those`);
      if (absolute) throw refuse('holds changes, not absolute values. Write changes (delta)');
      if (extra.length > 0) throw refuse(`has no place for ${inWords(extra)}. Leave out that order`);
      return pickChannels(channels, rowsOf(shim, coil, scannerFormat), columns);
    };
    switch (scannerFormat) {
      case 'slicewise-hrd':
      case 'chronological-hrd':
        return new Map([['scanner_shim.txt', humanReadableTable(rowsFor('Siemens', FIRST_ORDER_COLUMNS))]]);
      case 'gradient':
        return gradientFiles(
          rowsFor('Siemens', FIRST_ORDER_COLUMNS),
          gradientAxesOf(shim.target, (message) => warnings.push(message)),
        );
      case 'custom-cl': {
        const rows = rowsFor('GE', CUSTOM_CL_COLUMNS);
        return new Map([
          ['custom_cl.txt', customClTable(options.reverseSlices ? rows.toReversed() : rows, 'this shim')],
        ]);
      }
      default:
        return coefficientTables(shim, coil, { format: scannerFormat, absolute, fatSaturation });
    }
  };
  const files = new Map(
    shim.coils.flatMap(({ kind }, coil) => [
      ...(kind === 'scanner'
        ? scannerFiles(coil)
        : coefficientTables(shim, coil, { format: coilFormat, fatSaturation })),
    ]),
  );
  if ([...files.keys()].some((name) => /_fatsat(_lines)?\.txt$/.test(name))) {
    warnings.push(
      'The files with "fatsat" in their names have a rest row before each row, for the fat-saturation pulse. The others have none.',
    );
  }
  return { files, warnings };
}
