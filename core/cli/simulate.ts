import { Command, Option } from 'commander';
import type { ModelFlags } from './actions/simulate.ts';
import { anyNumber, choice, integerFrom, numberList, positiveNumber } from './flags.ts';

const actions = (): Promise<typeof import('./actions/simulate.ts')> => import('./actions/simulate.ts');

export function simulateCommand(): Command {
  const model = new Command('phantom')
    .description('gradient echoes of the Shepp-Logan phantom in a known field (the default)')
    .option('--size <voxels>', 'along each side', integerFrom(2), 128)
    .option('--slices <n>', 'all alike', integerFrom(1), 1)
    .addOption(new Option('--echo-times <ms,ms,...>').argParser(numberList).default([4, 8], '4,8'))
    .option('--flip-angle <degrees>', 'of the excitation', positiveNumber, 15)
    .addOption(choice('--field <axis>', 'along which the field rises', ['x', 'y', 'z']).default('x'))
    .option('--slope <Hz per voxel>', 'of the field', anyNumber, 0)
    .option('--offset <Hz>', 'of the field, in the middle', anyNumber, 0)
    .option('--snr <ratio>', 'of the brightest voxel (default: no noise)', positiveNumber)
    .option('--seed <n>', 'of the noise', integerFrom(0), 1)
    .addOption(
      choice('--handedness <side>', 'with left, phase grows with the field', ['left', 'right']).default(
        'left',
      ),
    )
    .addOption(
      choice('--parts <pair>', 'what to write of each echo', ['polar', 'cartesian']).default('polar'),
    )
    .addOption(choice('--format <kind>', 'of the files', ['nifti', 'mat']).default('nifti'))
    .option('-o, --output <folder>', 'where to write', 'simulated')
    .action(async (flags: ModelFlags) => (await actions()).phantom(flags));
  const array = new Command('array')
    .description('the profiles and constraints of a simulated 32-loop head array, for --coil')
    .option('-o, --output <folder>', 'where to write', 'simulated')
    .action(async ({ output }: { output: string }) => (await actions()).array(output));
  return new Command('simulate')
    .description('make data with a known answer')
    .addCommand(model, { isDefault: true })
    .addCommand(array);
}
