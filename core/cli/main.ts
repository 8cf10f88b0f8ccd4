import { type Command, CommanderError } from 'commander';
import { codeOf, InputError } from '../errors.ts';
import { refuseMistypedFlags } from './mistyped-flags.ts';
import { Stopped } from './notices.ts';
import { finishWritesWhenInterrupted } from './signals.ts';

function prepare(command: Command): void {
  command.exitOverride().showHelpAfterError('Add --help to see the flags.');
  command.commands.forEach(prepare);
}

/** What the user can mend gets a message. Anything else is a fault of ours, and keeps its stack trace. */
async function messageFor(error: unknown): Promise<string> {
  if (error instanceof InputError || error instanceof Stopped) return error.message;
  if (error instanceof RangeError && /allocation failed/i.test(error.message))
    return 'There is not enough memory for images so large. Close other programs, or crop the images.';
  if (error instanceof Error && 'syscall' in error && 'path' in error)
    return (await import('../io/files.ts')).fileError('use', String(error.path), error).message;
  throw error;
}

/** Runs a command, and gives its exit code: 0, 2 for a mistake in the flags, 3 for a stop under `--strict`, or 1 for any other failure. */
export async function execute(command: Command, args: readonly string[]): Promise<number> {
  prepare(command);
  // Shimming Toolbox has one short flag of two letters, which the parser cannot declare.
  const declared = args.map((arg) => (arg === '-i2' ? '--input2' : arg));
  try {
    refuseMistypedFlags(command, declared);
    await command.parseAsync(declared, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    console.error(`Error: ${await messageFor(error)}`);
    return error instanceof Stopped ? 3 : 1;
  }
}

export async function main(command: Command): Promise<void> {
  finishWritesWhenInterrupted();
  // A reader such as `head` may leave early, and the files are still to be written.
  process.stdout.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE') throw error;
  });
  process.exitCode = await execute(command, process.argv.slice(2));
}
