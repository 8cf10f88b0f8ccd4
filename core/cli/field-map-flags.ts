import { type Command, InvalidArgumentError } from 'commander';
import type { AddedWraps } from '../pipeline/field-map/wraps.ts';

import {
  FAT_MODES,
  type FatMode,
  READOUTS,
  type UnwrapperName,
  UNWRAPPERS,
} from '../pipeline/settings/choices.ts';
import { choice, numberList, switchFlag } from './flags.ts';

/** The flags that `shimdesk run` and `st_prepare_fieldmap` share. */
export interface FieldMapFlags {
  readonly unwrapper: UnwrapperName;
  readonly '2d': boolean;
  readonly readout: (typeof READOUTS)[number];
  readonly fat?: FatMode;
  /** In seconds, though the flag takes milliseconds. */
  readonly echoTimes?: number[];
  readonly phaseRange?: readonly [number, number];
  readonly invertSign?: boolean;
  readonly addWraps?: AddedWraps[];
}

function phaseRange(text: string): readonly [number, number] {
  const [low, high, ...rest] = numberList(text);
  if (low < high && rest.length === 0) return [low, high];
  throw new InvalidArgumentError('Give the lower value, a comma, and the higher one, such as 0,4096.');
}

function moreWraps(text: string, earlier: AddedWraps[] = []): AddedWraps[] {
  const [count, ...point] = numberList(text);
  if (!Number.isInteger(count) || Math.abs(count) > 20 || ![0, 3].includes(point.length))
    throw new InvalidArgumentError(
      'Give a whole number from -20 to 20, and for one region also a point of it in RAS and mm, such as -1 or 1,85,0,0.',
    );
  return [...earlier, { count, atMm: point.length > 0 ? [point[0], point[1], point[2]] : undefined }];
}

export function addUnwrapperFlag(command: Command): Command {
  return command.addOption(
    choice('--unwrapper <name>', "the first two are built in; prelude is FSL's program", UNWRAPPERS).default(
      'builtin',
    ),
  );
}

/** @param usualFat what the command does about fat without the flag */
export function addFieldMapFlags(command: Command, usualFat: FatMode): Command {
  return addUnwrapperFlag(command)
    .addOption(switchFlag('--2d', 'unwrap and filter slice by slice', false))
    .addOption(
      choice(
        '--readout <kind>',
        'auto corrects a bipolar readout where four echoes or more show one',
        READOUTS,
      ).default('auto'),
    )
    .addOption(
      choice(
        '--fat <mode>',
        `with three echoes or more, separate water and fat; auto does where both show (default: ${usualFat})`,
        FAT_MODES,
      ),
    )
    .option('--echo-times <ms,ms,...>', "in place of the files' own", (text) =>
      numberList(text).map((ms) => ms / 1000),
    )
    .option('--phase-range <low,high>', 'the values that stand for -π and π (default: detected)', phaseRange)
    .option(
      '--add-wraps <n[,x,y,z]>',
      'add whole wraps of 1/ΔTE to the map, or to the separate region at a point; repeatable',
      moreWraps,
    )
    .option('--invert-sign', 'for a scanner whose phase falls as the field rises');
}
