import { Command, Option } from 'commander';
import type { CoilFormat } from '../report/coefficient-files.ts';
import { TABLE_LAYOUTS } from '../report/coefficient-tables.ts';
import { COORDINATE_SYSTEMS } from '../shim/coordinate-systems.ts';
import type { AddFlags, ConvertFlags, MaxIntensityFlags } from './actions/b0shim-tools.ts';
import type { DynamicFlags, GradientFlags, RealtimeDynamicFlags, ScanFlags } from './actions/b0shim.ts';
import { choice, indexList, orderList, strictFlag, verbosity } from './flags.ts';
import { addClockFlags, addRealtimeFlags, logFlag } from './realtime-flags.ts';
import { addShimFlags } from './shim-flags.ts';

const tools = (): Promise<typeof import('./actions/b0shim-tools.ts')> => import('./actions/b0shim-tools.ts');

const shims = (): Promise<typeof import('./actions/b0shim.ts')> => import('./actions/b0shim.ts');

/** A command on a field map and a target, which may go by its older name. */
function scanCommand<Flags extends ScanFlags>(
  name: string,
  description: string,
  act: (flags: Flags) => Promise<void>,
): Command {
  const command = new Command(name)
    .description(description)
    .requiredOption('--fmap <nifti>', 'the field map, with its sidecar')
    .option('--target <nifti>', 'the image about to be acquired, with its sidecar')
    .addOption(new Option('--anat <nifti>', 'the older name of --target').conflicts('target'))
    .option('-o, --output <folder>', 'where to write the results', '.');
  return command.action((flags: Flags & { anat?: string }) => {
    const target =
      flags.target || flags.anat || command.error("error: required option '--target <nifti>' not specified");
    return act({ ...flags, target });
  });
}

function withHardware(command: Command, format: CoilFormat): Command {
  command.option(
    '--scanner-coil-order <list>',
    'the scanner orders to fit, from 0 to 3; -1 for none',
    orderList,
  );
  return addShimFlags(command, { slices: 'auto', method: 'quad_prog', format }).hook('preAction', () => {
    const { coil, coilRiro, scannerCoilOrder, scannerCoilOrderRiro, staticOrders } =
      command.opts<RealtimeDynamicFlags>();
    if (![coil, coilRiro, scannerCoilOrder, scannerCoilOrderRiro, staticOrders].some((list) => list?.length))
      command.error('error: there is nothing to shim with. Give --scanner-coil-order, --coil or both.');
  });
}

function dynamic(): Command {
  const command = scanCommand(
    'dynamic',
    'shim a field map, for a volume or slice by slice',
    async (flags: DynamicFlags) => (await shims()).dynamic(flags),
  ).option('--mask <nifti>', 'the region to shim (default: the whole target)');
  return withHardware(command, 'slicewise-coil');
}

function realtimeDynamic(): Command {
  const command = scanCommand(
    'realtime-dynamic',
    'shim a series of field maps, with a term that follows the breath',
    async (flags: RealtimeDynamicFlags) => (await shims()).realtimeDynamic(flags),
  ).option('--mask-static <nifti>', 'the region of the static term (default: the whole target)');
  return withHardware(addRealtimeFlags(command, logFlag()).optionsGroup('Hardware:'), 'slicewise-ch');
}

export function gradientRealtimeCommand(name: string): Command {
  const command = scanCommand(
    name,
    "cancel each slice's mean gradient, with a term that follows the breath",
    async (flags: GradientFlags) => (await shims()).gradientRealtime(flags),
  );
  return addClockFlags(command.addOption(logFlag()))
    .addOption(strictFlag())
    .option('--mask-static <nifti>', 'the region of the static term (default: the whole target)')
    .option('--mask-riro <nifti>', 'the region of the respiratory term (default: the whole target)');
}

export function b0shimCommand(): Command {
  const subcommands = [
    dynamic(),
    realtimeDynamic(),
    gradientRealtimeCommand('gradient-realtime'),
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
      .description('give a coefficient file another layout, or other axes')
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
      .addOption(
        choice('--input-cs <system>', 'the axes of its first order', COORDINATE_SYSTEMS).default('shim-cs'),
      )
      .addOption(
        choice('--output-cs <system>', 'the axes to write it in', COORDINATE_SYSTEMS).default('shim-cs'),
      )
      .option('--target <nifti>', 'gives the slices, their axes and, by its sidecar, their order')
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
