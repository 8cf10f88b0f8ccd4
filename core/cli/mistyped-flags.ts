import type { Command } from 'commander';
import { likelyMeant } from '../spelling.ts';

/** A question to end a message with, if a flag is a slip for a known one or the start of one. */
export function suggestion(typed: string, known: readonly string[]): string {
  const started = known.filter((flag) => flag.replace(/^-+/, '').startsWith(typed.replace(/^-+/, '')));
  const meant = likelyMeant(typed, known) ?? started.sort((a, b) => a.length - b.length).at(0);
  return meant === undefined ? '' : ` Did you mean ${meant}?`;
}

const isNamed = (command: Command, word: string): boolean =>
  [command.name(), ...command.aliases()].includes(word);

/**
 * Refuses a flag that is a slip for one of its command's. Left to itself, commander would complain that a required flag
 * is missing, or take `-output` for `-o utput`. Anything else that is wrong is still left to it.
 */
export function refuseMistypedFlags(command: Command, args: readonly string[]): void {
  const options = [...command.options, ...(command.parent?.options ?? [])];
  const flags = [
    '--help',
    ...command
      .createHelp()
      .visibleOptions(command)
      .flatMap(({ long }) => long ?? []),
  ];
  // Such as sct_maths, which reads its own.
  if (command.options.length === 0 && command.commands.length === 0) return;
  for (let at = 0; at < args.length && args[at] !== '--'; at++) {
    const [typed] = args[at].split('=');
    const subcommand = command.commands.find((one) => isNamed(one, args[at]));
    if (subcommand) return refuseMistypedFlags(subcommand, args.slice(at + 1));
    if (['-h', '--help'].includes(typed)) return;
    const option = options.find(({ short, long }) => typed === short || typed === long);
    if (option?.required && typed === args[at]) at++;
    if (option || command.commands.length > 0 || !/^[-\u2013\u2014]+[a-z]/i.test(typed)) continue;
    const hasValueAttached =
      options.some(({ short }) => short === typed.slice(0, 2)) && !flags.includes(`-${typed}`);
    const question = hasValueAttached ? '' : suggestion(typed, [...new Set(flags)]);
    if (question) command.error(`error: unknown option '${typed}'.${question}`);
  }
}
