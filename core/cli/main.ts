import { type Command, CommanderError } from 'commander';
import { InputError } from '../errors.ts';

function prepare(command: Command): void {
  command.exitOverride().showHelpAfterError('Add --help to see the flags.');
  command.commands.forEach(prepare);
}

/** Runs a command, and gives its exit code: 0, 2 for a mistake in the flags, or 1 for any other failure. */
export async function execute(command: Command, args: readonly string[]): Promise<number> {
  prepare(command);
  try {
    // Shimming Toolbox has one short flag of two letters, which the parser cannot declare.
    await command.parseAsync(
      args.map((arg) => (arg === '-i2' ? '--input2' : arg)),
      { from: 'user' },
    );
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (!(error instanceof InputError)) throw error;
    console.error(`Error: ${error.message}`);
    return 1;
  }
}

export async function main(command: Command): Promise<void> {
  process.exitCode = await execute(command, process.argv.slice(2));
}
