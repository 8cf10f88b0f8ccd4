import { Command } from 'commander';
import type { SystemFlags } from './actions/system.ts';
import { dcm2niixFlag } from './flags.ts';

export function checkDependenciesCommand(): Command {
  return new Command('st_check_dependencies')
    .description('try the DICOM converter, and look for the optional programs')
    .addOption(dcm2niixFlag())
    .action(async (flags: SystemFlags) => (await import('./actions/system.ts')).printDependencies(flags));
}

export function dumpEnvInfoCommand(): Command {
  return new Command('st_dump_env_info')
    .description('print the versions and the system, for a report of a fault')
    .addOption(dcm2niixFlag())
    .action(async (flags: SystemFlags) => (await import('./actions/system.ts')).printEnvironment(flags));
}
