import { execFile, type ExecFileException } from 'node:child_process';
import { InputError, messageOf } from '../errors.ts';

export interface ProgramOptions {
  /** By default ten minutes. */
  readonly timeoutS?: number;
  readonly signal?: AbortSignal;
}

export interface Call extends ProgramOptions {
  readonly args: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  readonly cwd?: string;
  /** What messages call the program, and what they advise if it fails. */
  readonly title: string;
  readonly remedy: string;
}

/** Runs another program to its end, without a shell. False if it is not installed. */
export function runProgram(
  program: string,
  { args, env, cwd, title, remedy, timeoutS = 600, signal }: Call,
): Promise<boolean> {
  const options = {
    env: { ...process.env, ...env },
    cwd,
    signal,
    timeout: Math.ceil(1000 * timeoutS),
    killSignal: 'SIGKILL',
    windowsHide: true,
    maxBuffer: 2 ** 26,
  } as const;
  const failure = (what: string): InputError => new InputError(`${title} ${what}. ${remedy}`);
  return new Promise((resolve, reject) => {
    const onEnd = (error: ExecFileException | null, stdout: string, stderr: string): void => {
      if (!error || error.code === 'ENOENT') return resolve(!error);
      if (signal?.aborted) return reject(error);
      const lastWords = (stderr.trim() || stdout.trim()).split('\n').at(-1) || error.signal || error.code;
      reject(failure(error.killed ? `did not finish within ${timeoutS} s` : `failed (${lastWords})`));
    };
    try {
      execFile(program, args, options, onEnd);
    } catch (error) {
      // Node throws at once for some paths: on Windows, for a batch file or a file that is no program.
      reject(failure(`cannot be started from ${program} (${messageOf(error)})`));
    }
  });
}
