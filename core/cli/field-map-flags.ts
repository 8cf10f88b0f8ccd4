import { type Command, InvalidArgumentError } from 'commander';
import { READOUTS, type UnwrapperName, UNWRAPPERS } from '../pipeline/settings/choices.ts';
import { choice, numberList, switchFlag } from './flags.ts';

/** The flags that `shimdesk run` and `st_prepare_fieldmap` share. */
export interface FieldMapFlags {
  readonly unwrapper: UnwrapperName;
  readonly '2d': boolean;
  readonly readout: (typeof READOUTS)[number];
  /** In seconds, though the flag takes milliseconds. */
  readonly echoTimes?: number[];
  readonly phaseRange?: readonly [number, number];
  readonly invertSign?: boolean;
}

function phaseRange(text: string): readonly [number, number] {
  const [low, high, ...rest] = numberList(text);
  if (low < high && rest.length === 0) return [low, high];
  throw new InvalidArgumentError('Give the lower value, a comma, and the higher one, such as 0,4096.');
}

export function addUnwrapperFlag(command: Command): Command {
  return command.addOption(
    choice('--unwrapper <name>', "the first two are built in; prelude is FSL's program", UNWRAPPERS).default(
      'builtin',
    ),
  );
}

export function addFieldMapFlags(command: Command): Command {
  return addUnwrapperFlag(command)
    .addOption(switchFlag('--2d', 'unwrap and filter slice by slice', false))
    .addOption(
      choice(
        '--readout <kind>',
        'auto corrects a bipolar readout where four echoes or more show one',
        READOUTS,
      ).default('auto'),
    )
    .option('--echo-times <ms,ms,...>', "in place of the files' own", (text) =>
      numberList(text).map((ms) => ms / 1000),
    )
    .option('--phase-range <low,high>', 'the values that stand for -π and π (default: detected)', phaseRange)
    .option('--invert-sign', 'for a scanner whose phase falls as the field rises');
}
