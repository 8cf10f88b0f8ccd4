import { Command, Option } from 'commander';
import type { PrepareFlags, UnwrapFlags } from './actions/field-maps.ts';
import { addFieldMapFlags, addUnwrapperFlag } from './field-map-flags.ts';
import { choice, numberFrom, positiveNumber, strictFlag, switchFlag, verbosity } from './flags.ts';

function addSharedFlags(command: Command, output: string): Command {
  return command
    .option('-o, --output <path>', 'a file, or a folder to put it in', output)
    .option('--mask <nifti>', 'where to unwrap, in place of the threshold')
    .option(
      '--threshold <fraction>',
      "of the magnitude's range; above 1, a value of the magnitude itself",
      numberFrom(0),
      0.05,
    )
    .option('--savemask <path>', 'also write the mask that was used')
    .option('--timeout <seconds>', 'how long prelude may take for each volume', positiveNumber, 600)
    .addOption(verbosity());
}

export function prepareFieldmapCommand(): Command {
  const command = new Command('st_prepare_fieldmap')
    .description('make a field map in Hz')
    .argument('<phase...>', 'a phase difference, or the phase of each echo in order; NIfTI with sidecars')
    .option(
      '--mag <nifti>',
      'the magnitude; may be repeated, once for each echo',
      (path, paths: string[] = []) => [...paths, path],
    )
    .addOption(
      switchFlag(
        '--autoscale-phase',
        "detect the scanner's phase scale; if false, the phase must be in radians",
        true,
      ),
    )
    .addOption(switchFlag('--gaussian-filter', 'smooth the map', false))
    .option('--sigma <voxels>', 'of that filter', numberFrom(0, 50), 1)
    .option(
      '--savequality',
      'also write the expected noise, the fit residual and the unreliable voxels beside the map',
    )
    .addOption(strictFlag());
  return addFieldMapFlags(addSharedFlags(command, 'fieldmap.nii.gz'), 'ignore').action(
    async (phases: string[], flags: PrepareFlags) =>
      (await import('./actions/field-maps.ts')).prepareFieldmap(phases, flags),
  );
}

export function unwrapCommand(): Command {
  const command = new Command('st_unwrap')
    .description('unwrap a map that is not in radians')
    .requiredOption('-i, --input <nifti>', 'the wrapped map')
    .requiredOption('--mag <nifti>', 'its magnitude')
    .addOption(choice('--unit <unit>', "the map's; needs --dte", ['Hz', 'rad/s', 'T', 'mT', 'G']))
    .option('--dte <seconds>', 'the time between the echoes', positiveNumber)
    .addOption(
      new Option('--range <span>', 'after how much the map repeats, in its own unit')
        .argParser(positiveNumber)
        .conflicts(['unit', 'dte']),
    );
  return addUnwrapperFlag(addSharedFlags(command, 'unwrapped.nii.gz')).action(async (flags: UnwrapFlags) => {
    if (flags.range === undefined && (flags.unit === undefined || flags.dte === undefined))
      command.error('error: give --unit with --dte, or --range, to say where the map wraps.');
    await (await import('./actions/field-maps.ts')).unwrap(flags);
  });
}
