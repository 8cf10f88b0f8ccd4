import { Command, Option } from 'commander';
import { TABLE_LAYOUTS } from '../report/coefficient-tables.ts';
import type { DynamicFlags } from './actions/b0shim-dynamic.ts';
import type { AddFlags, ConvertFlags, MaxIntensityFlags } from './actions/b0shim-tools.ts';
import { choice, indexList, orderList, verbosity } from './flags.ts';
import { addShimFlags } from './shim-flags.ts';

const tools = (): Promise<typeof import('./actions/b0shim-tools.ts')> => import('./actions/b0shim-tools.ts');

function dynamic(): Command {
  const command = new Command('dynamic')
    .description('shim a field map, for a volume or slice by slice')
    .requiredOption('--fmap <nifti>', 'the field map, with its sidecar')
    .option('--target <nifti>', 'the image about to be acquired, with its sidecar')
    .addOption(new Option('--anat <nifti>', 'the older name of --target').conflicts('target'))
    .option('--mask <nifti>', 'the region to shim (default: the whole target)')
    .option('--scanner-coil-order <list>', 'the scanner orders to fit, from 0 to 3; -1 for none', orderList)
    .option('-o, --output <folder>', 'where to write the results', '.');
  return addShimFlags(command, { slices: 'auto', method: 'quad_prog' }).action(
    async (flags: Partial<DynamicFlags> & Omit<DynamicFlags, 'target'> & { anat?: string }) => {
      const target =
        flags.target ??
        flags.anat ??
        command.error("error: required option '--target <nifti>' not specified");
      if (!flags.coil && !flags.scannerCoilOrder?.length && !flags.staticOrders?.length)
        command.error('error: there is nothing to shim with. Give --scanner-coil-order, --coil or both.');
      (await import('./actions/b0shim-dynamic.ts')).dynamic({ ...flags, target });
    },
  );
}

export function b0shimCommand(): Command {
  const subcommands = [
    dynamic(),
    new Command('max-intensity')
      .description('for each slice, find the brightest volume of a series with one shim in each volume')
      .requiredOption('-i, --input <nifti>', 'the 4D series')
      .option('--mask <nifti>', 'the region to compare')
      .option('-o, --output <file>', 'where to write the indices, counted from 1', 'shim_index.txt')
      .action(async (flags: MaxIntensityFlags) => (await tools()).maxIntensity(flags)),
    new Command('add-shim-coefs')
      .description('add two coefficient files of one shape')
      .requiredOption('-i, --input <file>', 'the first')
      .requiredOption('--input2 <file>', 'the second; also -i2')
      .option('-o, --output <file>', 'where to write the sum', 'shim_coefs.txt')
      .action(async (flags: AddFlags) => (await tools()).add(flags)),
    new Command('convert-shim-coefs-format')
      .description('give a coefficient file another layout')
      .requiredOption('-i, --input <file>', 'the coefficients')
      .addOption(
        choice('--input-file-format <layout>', 'the layout that it has', TABLE_LAYOUTS).makeOptionMandatory(),
      )
      .addOption(
        choice('--output-file-format <layout>', 'the layout to write', [
          ...TABLE_LAYOUTS,
          'custom-cl',
        ]).makeOptionMandatory(),
      )
      .option('--target <nifti>', 'gives the slices and, by its sidecar, their order')
      .addOption(
        new Option('--add-channels <list>', 'insert zeros, at these final positions from 0')
          .argParser(indexList)
          .conflicts('removeChannels'),
      )
      .option('--remove-channels <list>', 'drop these columns, counted from 0', indexList)
      .option('--reverse-slice-order', 'for custom-cl: write the last slice first')
      .option('-o, --output <file>', 'where to write the result', 'shim_coefs.txt')
      .action(async (flags: ConvertFlags) => (await tools()).convert(flags)),
  ];
  return subcommands.reduce(
    (parent, subcommand) => parent.addCommand(subcommand.addOption(verbosity())),
    new Command('st_b0shim').description('B0 shimming of NIfTI field maps'),
  );
}
