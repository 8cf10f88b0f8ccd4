import { Command, Option } from 'commander';
import { RESEARCH_NOTICE, VERSION } from '../about.ts';
import type { RunFlags } from './actions/run.ts';
import { b0shimCommand } from './b0shim.ts';
import { orderList } from './flags.ts';
import { addShimFlags } from './shim-flags.ts';

function addRunFlags(command: Command): Command {
  command
    .option(
      '--fieldmap <series>',
      'a series of the field map, by number or description (default: the newest)',
    )
    .option('--target <series>', "the series about to be acquired (default: the field map's own slices)")
    .option('--mask <threshold|file>', 'the region to shim', 'threshold')
    .addOption(
      new Option('--orders <list>', 'the scanner orders to fit, from 0 to 3; -1 for none')
        .argParser(orderList)
        .default([0, 1, 2], '0,1,2'),
    )
    .option('--max-intensity <series>', 'also write shim_index.txt for this 4D series, within the mask')
    .addOption(
      new Option('--dcm2niix <program>', 'a native dcm2niix to use in place of the bundled one').env(
        'SHIMDESK_DCM2NIIX',
      ),
    );
  return addShimFlags(command, { slices: 'volume', method: 'least_squares' });
}

/** The actions are loaded when they are called, so that a command pays only for what it uses. */
export function shimdeskCommand(): Command {
  const run = new Command('run')
    .description('shim a folder of scans: import, field map, mask, shim and export')
    .argument('<folder>', 'DICOM, or NIfTI with sidecars')
    .requiredOption('-o, --output <folder>', 'where to write the results')
    .action(async (folder: string, flags: RunFlags) => (await import('./actions/run.ts')).run(folder, flags));
  const demo = new Command('demo')
    .description('the same on a simulated head; series 4 is an EPI to use as the target')
    .option('-o, --output <folder>', 'where to write the results', 'shimdesk-demo')
    .action(async (flags: RunFlags) => (await import('./actions/run.ts')).demo(flags));

  const shimdesk = new Command('shimdesk')
    .description(`B0 shimming from the command line. ${RESEARCH_NOTICE}`)
    .version(VERSION)
    .addCommand(addRunFlags(run))
    .addCommand(addRunFlags(demo));
  for (const command of [b0shimCommand()])
    shimdesk.addCommand(command.alias(command.name().replace(/^st_/, '')));
  return shimdesk;
}
