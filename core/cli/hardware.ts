import { Command, Option } from 'commander';
import type { CadFlags, CalibrateFlags, ConstraintFlags, MapFlags } from './actions/coil-profiles.ts';
import type { TestScanFlags } from './actions/test-scan.ts';
import { addUnwrapperFlag } from './field-map-flags.ts';
import {
  anyNumber,
  checkCounts,
  choice,
  integerFrom,
  moreNumbers,
  numberFrom,
  positiveNumber,
  strictFlag,
  switchFlag,
  verbosity,
} from './flags.ts';

const actions = (): Promise<typeof import('./actions/coil-profiles.ts')> =>
  import('./actions/coil-profiles.ts');

const mountingFlag = (): Option =>
  choice('--fixed-to <part>', 'what holds the coil, so that it can be placed in other scans', [
    'table',
    'bore',
  ]);

function addMapFlags(command: Command): Command {
  return addUnwrapperFlag(command)
    .requiredOption('-i, --input <json>', 'lists the maps and their currents')
    .addOption(
      new Option('--threshold <fraction>', "of the magnitude's range")
        .argParser(numberFrom(0, 1))
        .conflicts('mask'),
    )
    .option('--mask <nifti>', 'in place of the threshold')
    .option('--relative-path <folder>', 'where the listed paths start')
    .addOption(switchFlag('--autoscale-phase', 'false accepts radians only', true))
    .addOption(switchFlag('--gaussian-filter', 'smooth the maps', false))
    .option('--sigma <voxels>', 'of that filter', positiveNumber, 1)
    .option('--no-drift', 'do not take out the drift that the maps at a current of 0 show')
    .hook('preAction', () => {
      const { threshold, mask } = command.opts<MapFlags>();
      if (threshold === undefined && mask === undefined) command.error('error: give --threshold or --mask.');
    });
}

export function coilProfilesCommand(): Command {
  const fromMaps = addMapFlags(
    new Command('from-field-maps').description('from field maps at known currents'),
  )
    .option('--invert-sign', 'for a scanner whose phase falls as the field rises')
    .addOption(mountingFlag())
    .option('-o, --output <nifti>', 'where to write', 'coil_profiles.nii.gz')
    .addOption(strictFlag())
    .action(async (flags: MapFlags) => (await actions()).fromFieldMaps(flags));
  const fromCad = new Command('from-cad')
    .description('from the points of its wires')
    .requiredOption('-i, --input <txt>', 'one point to a line, in mm')
    .requiredOption('--fmap <nifti>', 'gives the grid')
    .option('--offset <mm...>', 'x y z, added to the points (default: 0 0 0)', moreNumbers)
    .option('--flip <factor...>', 'x y z, by which they are first multiplied (default: 1 1 1)', moreNumbers)
    .addOption(choice('--software <name>', 'that wrote the points', ['autocad']).default('autocad'))
    .addOption(
      choice('--b0 <towards>', 'where B0 points, which sets the sign', ['feet', 'head']).default('feet'),
    )
    .addOption(mountingFlag())
    .option('--coil_name <name>', 'goes into the file names', 'new')
    .option('--min <amperes>', 'for each channel', anyNumber, -1)
    .option('--max <amperes>', 'for each channel', anyNumber, 1)
    .option('--max_sum <amperes>', 'for all together (default: the number of channels)', numberFrom(0))
    .option('-o, --output <folder>', 'where to write', '.')
    .hook('preAction', (command) => checkCounts(command, { offset: 3, flip: 3 }))
    .action(async (flags: CadFlags) => (await actions()).fromCad(flags));
  const constraints = new Command('constraint-file')
    .description('only the limits')
    .requiredOption('--channels <n>', 'how many', integerFrom(1))
    .requiredOption('--min <value>', 'for each channel', anyNumber)
    .requiredOption('--max <value>', 'for each channel', anyNumber)
    .requiredOption('--max-sum <value>', 'for all together', numberFrom(0))
    .option('--name <name>', "the coil's", 'custom')
    .option('--units <unit>', 'of the values', 'A')
    .option('-o, --output <json>', 'where to write', 'custom_coil_constraints.json')
    .action(async (flags: ConstraintFlags) => (await actions()).constraintFile(flags));
  return [fromMaps, fromCad, constraints].reduce(
    (parent, command) => parent.addCommand(command.addOption(verbosity())),
    new Command('st_create_coil_profiles').description("make a coil's profiles and constraints"),
  );
}

export function calibrateCommand(): Command {
  return addMapFlags(
    new Command('calibrate').description(
      "measure what a scanner's own shims make, and put that in its profile",
    ),
  )
    .option('--scanner <json>', 'the profile to start from (default: the built-in one, or a blank one)')
    .option('-o, --output <json>', 'where to write the calibrated profile', 'scanner_profile.json')
    .action(async (flags: CalibrateFlags) => (await actions()).calibrate(flags));
}

export function testScanCommand(): Command {
  return new Command('test-scan')
    .description("find the sign and the unit of each of a scanner's channels from one step on all of them")
    .argument('<first>', 'a field map of a phantom: a folder or a zip')
    .argument('[second]', 'the same with the step applied; without it, the step is printed')
    .option('--scanner <json>', 'the profile to start from (default: the built-in one, or a blank one)')
    .option('-o, --output <json>', 'where to write the profile', 'scanner_profile.json')
    .action(async (first: string, second: string | undefined, flags: TestScanFlags) =>
      (await import('./actions/test-scan.ts')).testScan(first, second, flags),
    );
}
