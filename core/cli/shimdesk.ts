import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import { RESEARCH_NOTICE, VERSION } from '../about.ts';
import { PATIENT_POSITIONS } from '../coils/pose.ts';
import { parseNumber } from '../formats/text.ts';
import { type Demo, DEMOS, MAP_UNITS, PRACTICE_RESCANS, ROLES } from '../pipeline/settings/choices.ts';
import type { RunFlags } from './actions/run-settings.ts';
import type { VerifyFlags } from './actions/verify.ts';
import { b0shimCommand, gradientRealtimeCommand } from './b0shim.ts';
import { b1shimCommand } from './b1shim.ts';
import { dicomToNiftiCommand, sortDicomsCommand } from './dicom.ts';
import { downloadDataCommand } from './download.ts';
import { addFieldMapFlags } from './field-map-flags.ts';
import { prepareFieldmapCommand, unwrapCommand } from './field-maps.ts';
import { choice, dcm2niixFlag, numberFrom, orderList, strictFlag, verbosity } from './flags.ts';
import { calibrateCommand, coilProfilesCommand, testScanCommand } from './hardware.ts';
import { addMaskFlags } from './mask-flags.ts';
import { maskCommand } from './mask.ts';
import { imageCommand, mathsCommand, sctMathsCommand } from './maths.ts';
import { addRealtimeFlags } from './realtime-flags.ts';
import { addShimFlags } from './shim-flags.ts';
import { simulateCommand } from './simulate.ts';
import { checkDependenciesCommand, dumpEnvInfoCommand } from './system.ts';

function withRole(text: string, earlier: RunFlags['role']): RunFlags['role'] {
  const [, series, word = ''] = /^(.+)=(.*)$/.exec(text) ?? [];
  const role = ROLES.find(
    (candidate) => candidate.toLowerCase() === word.toLowerCase().replace(/^phasediff$/, 'phasedifference'),
  );
  if (role) return { ...earlier, [series]: role };
  throw new InvalidArgumentError(`Give a series, "=" and one of ${ROLES.join(', ')}.`);
}

function heldChanges(text: string): Record<string, number> {
  return Object.fromEntries(
    text.split(/[,;]\s*(?=[^,;=]*[a-z][^,;=]*=)/i).map((pair) => {
      const [, name, value = ''] = /^([^=]+)=(.*)$/.exec(pair) ?? [];
      const change = parseNumber(value);
      if (change === undefined)
        throw new InvalidArgumentError('Give a channel, "=" and its change, such as Z2=0,X=12.5.');
      return [name.trim(), change];
    }),
  );
}

function addRunFlags(command: Command): Command {
  command
    .option(
      '--fieldmap <series>',
      'a series of the field map, by number or description (default: the latest field-mapping scan)',
    )
    .option('--target <series>', "the series about to be acquired (default: the field map's own slices)")
    .addOption(
      new Option('--orders <list>', 'the scanner orders to fit, from 0 to 3; -1 for none')
        .argParser(orderList)
        .default([0, 1, 2], '0,1,2'),
    )
    .option('--max-intensity <series>', 'also write shim_index.txt for this 4D series, within the mask')
    .option(
      '--preset <file>',
      'one that the app exported, or brain, epi, cord or voxel; other flags win over it',
    )
    .option('--hold <name=change,...>', 'set these channels by hand, and solve the rest', heldChanges)
    .option('--dicom', 'also write the predicted map as a DICOM series')
    .addOption(dcm2niixFlag())
    .optionsGroup('Field map:')
    .option(
      '--role <series=role>',
      `what a series, or its nth image (9:2), really is: ${ROLES.join(', ')}; repeatable`,
      withRole,
    )
    .addOption(choice('--patient-position <code>', "in place of the files' own", PATIENT_POSITIONS))
    .option(
      '--signal-threshold <fraction>',
      "of the magnitude's range; darker voxels are not measured (default: from the noise)",
      numberFrom(0, 1),
    )
    .option('--sigma <voxels>', 'smooth the map with a Gaussian', numberFrom(0, 50), 0)
    .addOption(choice('--map-unit <unit>', "of a ready-made field map, in place of its sidecar's", MAP_UNITS))
    .option('--keep-unreliable', 'fit the voxels whose field is unreliable too');
  addMaskFlags(addFieldMapFlags(command, 'auto'))
    .option(
      '--protect <percent>',
      "calm the surroundings, while the line width or a large mask's RMS grows by at most this",
      numberFrom(0, 1000),
    )
    .option(
      '--protect-mask <nifti>',
      'those surroundings (default: the brain, or else the tissue within 60 mm)',
    )
    .option(
      '--natural-width <Hz>',
      'of the line in a perfect field (default: 4.5 at 3 T, 9 at 7 T)',
      numberFrom(0.1, 1000),
    );
  addRealtimeFlags(
    command,
    new Option('--resp <file|auto>', 'follow the breath by this log; auto finds it among the scans'),
  );
  return addShimFlags(command, { slices: 'volume', method: 'least_squares' }).hook('preAction', () => {
    const { resp, maskRiro, coilRiro, scannerCoilOrderRiro, timeOffset } = command.opts<RunFlags>();
    if (resp === undefined && (maskRiro || coilRiro || scannerCoilOrderRiro || timeOffset))
      command.error('error: the flags of a real-time shim need its log. Give --resp.');
  });
}

const typedFlags = (command: Command): string[] =>
  Object.keys(command.opts()).filter((name) => command.getOptionValueSource(name) === 'cli');

/** The actions are loaded when they are called, so that a command pays only for what it uses. */
export function shimdeskCommand(): Command {
  const run = new Command('run')
    .description('shim a folder of scans: import, field map, mask, shim and export')
    .argument('<folder>', 'DICOM, or NIfTI with sidecars; or a zip of either')
    .requiredOption('-o, --output <folder>', 'where to write the results')
    .action(async (folder: string, flags: RunFlags, command: Command) =>
      (await import('./actions/run.ts')).run(folder, flags, typedFlags(command)),
    );
  const demo = new Command('demo')
    .description('the same on simulated scans; series 4 is an EPI to use as the target')
    .addArgument(new Argument('[case]').choices(DEMOS).default('head'))
    .option('-o, --output <folder>', 'where to write the results', 'shimdesk-demo')
    .addOption(
      choice(
        '--rescan <how>',
        'also write the DICOM of a second field map, to verify the shim with',
        PRACTICE_RESCANS,
      ),
    )
    .action(async (name: Demo, flags: RunFlags, command: Command) =>
      (await import('./actions/run.ts')).demo(name, flags, typedFlags(command)),
    );
  const verify = new Command('verify')
    .description('check a shim against a field map that was acquired with it')
    .argument('<folder>', 'what shimdesk run, or the app, wrote')
    .requiredOption(
      '--fmap <scans>',
      'the new field map: a NIfTI file in Hz, or a folder or zip of its scans',
    )
    .requiredOption('-o, --output <folder>', 'where to write verify.json and its figure')
    .addOption(strictFlag())
    .action(async (folder: string, flags: VerifyFlags) =>
      (await import('./actions/verify.ts')).verify(folder, flags),
    );

  const shimdesk = new Command('shimdesk')
    .description(`B0 shimming from the command line. ${RESEARCH_NOTICE}`)
    .version(VERSION)
    .enablePositionalOptions()
    .addCommand(addRunFlags(run))
    .addCommand(addRunFlags(demo))
    .addCommand(verify)
    .addCommand(calibrateCommand())
    .addCommand(testScanCommand())
    .addCommand(simulateCommand());
  for (const command of [
    dicomToNiftiCommand(),
    sortDicomsCommand(),
    prepareFieldmapCommand(),
    unwrapCommand(),
    maskCommand(),
    b0shimCommand(),
    b1shimCommand(),
    coilProfilesCommand(),
    gradientRealtimeCommand('st_realtime_shim').addOption(verbosity()),
    imageCommand(),
    downloadDataCommand(),
    checkDependenciesCommand(),
    dumpEnvInfoCommand(),
  ])
    shimdesk.addCommand(command.alias(command.name().replace(/^st_/, '')));
  return shimdesk.addCommand(mathsCommand()).addCommand(sctMathsCommand().alias('maths'));
}
