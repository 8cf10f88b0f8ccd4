import { Command, Option } from 'commander';
import type { B1Flags } from './actions/b1shim.ts';
import { choice, numberFrom, positiveNumber, strictFlag } from './flags.ts';

export function b1shimCommand(): Command {
  return new Command('st_b1shim')
    .description("find each transmit channel's magnitude and phase")
    .requiredOption('--b1 <nifti>', "each channel's complex map in nT/V, or a raw Siemens TurboFLASH map")
    .option('--mask <nifti>', 'the region to shim (default: wherever there is a field)')
    .addOption(
      choice('--algo <n>', '1 lowest CV, 2 closest to --target, 3 SAR efficiency, 4 phase only', [
        '1',
        '2',
        '3',
        '4',
      ]).default('1'),
    )
    .option('--target <nT/V>', 'the field to aim for', positiveNumber)
    .option('--vop <mat>', "the coil's SarDataUser.mat")
    .addOption(
      new Option('--sar_factor <factor>', "the SAR limit, as a multiple of the phase-only shim's SAR")
        .argParser(numberFrom(1))
        .default(1.5),
    )
    .option('--no-tissue-limit', 'limit only the largest of all matrices, as Shimming Toolbox does')
    .option('-o, --output <folder>', 'where to write the results', 'b1_shim_results')
    .addOption(strictFlag())
    .action(async (flags: B1Flags) => (await import('./actions/b1shim.ts')).b1shim(flags));
}
