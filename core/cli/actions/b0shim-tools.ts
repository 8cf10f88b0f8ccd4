import { writeFile } from '../../io/files.ts';
import { readMask, readNifti, readNumberTable, readSidecar } from '../../io/scans.ts';
import { shimIndexFile } from '../../pipeline/export/max-intensity.ts';
import {
  addCoefficients,
  type CoefficientTable,
  type Conversion,
  conversionTarget,
  convertCoefficients,
} from '../../report/coefficient-tables.ts';
import { printNotices } from '../notices.ts';

interface FileFlags {
  readonly input: string;
  readonly output: string;
}

export interface MaxIntensityFlags extends FileFlags {
  readonly mask?: string;
}

export interface AddFlags extends FileFlags {
  readonly input2: string;
}

export interface ConvertFlags extends FileFlags, Pick<Conversion, 'addChannels' | 'removeChannels'> {
  readonly inputFileFormat: Conversion['from'];
  readonly outputFileFormat: Conversion['to'];
  readonly inputCs?: Conversion['fromSystem'];
  readonly outputCs?: Conversion['toSystem'];
  readonly target?: string;
  readonly reverseSliceOrder?: boolean;
}

const readTable = (path: string): CoefficientTable => ({ name: path, rows: readNumberTable(path) });

function save(path: string, text: string): void {
  writeFile(path, text);
  console.log(`Wrote ${path}`);
}

export function maxIntensity({ input, mask, output }: MaxIntensityFlags): void {
  const { text, notices } = shimIndexFile(
    { name: input, image: readNifti(input) },
    mask === undefined ? undefined : readMask(mask),
  );
  printNotices(notices);
  save(output, text);
}

export function add({ input, input2, output }: AddFlags): void {
  save(output, addCoefficients(readTable(input), readTable(input2)));
}

export function convert({ input, output, target, ...flags }: ConvertFlags): void {
  const conversion = {
    ...flags,
    from: flags.inputFileFormat,
    to: flags.outputFileFormat,
    fromSystem: flags.inputCs,
    toSystem: flags.outputCs,
    reverseSlices: flags.reverseSliceOrder,
    target:
      target === undefined
        ? undefined
        : conversionTarget({ name: target, sidecar: readSidecar(target) ?? {} }, readNifti(target)),
  };
  save(
    output,
    convertCoefficients(readTable(input), conversion, (told) => printNotices([told])),
  );
}
