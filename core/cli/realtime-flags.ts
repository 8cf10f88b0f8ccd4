import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseNumber } from '../formats/text.ts';
import { type Timing, TIMINGS } from '../shim/realtime/words.ts';
import { choice, orderList } from './flags.ts';

export interface ClockFlags {
  readonly timeOffset: number | 'auto';
  readonly timing: Timing;
  readonly maskRiro?: string;
}

export interface RealtimeFlags extends ClockFlags {
  readonly coilRiro?: readonly string[];
  readonly scannerCoilOrderRiro?: readonly number[];
}

function timeOffset(text: string): number | 'auto' {
  const offsetMs = text.trim().toLowerCase() === 'auto' ? 'auto' : parseNumber(text);
  if (offsetMs === 'auto' || (offsetMs !== undefined && Number.isInteger(offsetMs))) return offsetMs;
  throw new InvalidArgumentError('Give whole milliseconds, or auto.');
}

export function addClockFlags(command: Command): Command {
  return command
    .option('--time-offset <ms|auto>', "added to the log's times", timeOffset, 0)
    .addOption(
      choice('--timing <moment>', 'when a slice counts as acquired', TIMINGS).default('slice-middle'),
    );
}

/** @param log the flag that names the respiratory log */
export function addRealtimeFlags(command: Command, log: Option): Command {
  command.optionsGroup('Real time:').addOption(log);
  return addClockFlags(command)
    .option('--mask-riro <nifti>', 'the region of the respiratory term (default: the static one)')
    .option(
      '--scanner-coil-order-riro <list>',
      'the orders that follow the breath (default: the static ones)',
      orderList,
    )
    .option(
      '--coil-riro <profiles constraints...>',
      'a coil that follows the breath; repeatable (default: those of --coil)',
    )
    .hook('preAction', () => {
      if ((command.opts<RealtimeFlags>().coilRiro?.length ?? 0) % 2 === 1)
        command.error("error: --coil-riro takes two files, the coil's profiles and then its constraints.");
    });
}

export const logFlag = (): Option =>
  new Option(
    '--resp <file>',
    'the respiratory log: Siemens .resp, or BIDS _physio.tsv.gz',
  ).makeOptionMandatory();
