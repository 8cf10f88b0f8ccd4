import { execFile } from 'node:child_process';
import { InputError } from '../errors.ts';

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
  return new Promise((resolve, reject) => {
    execFile(program, args, options, (error, stdout, stderr) => {
      if (!error || error.code === 'ENOENT') return resolve(!error);
      if (signal?.aborted) return reject(error);
      const lastWords = (stderr.trim() || stdout.trim()).split('\n').at(-1) || error.signal || error.code;
      reject(
        new InputError(
          `${title} ${error.killed ? `did not finish within ${timeoutS} s` : `failed (${lastWords})`}. ${remedy}`,
        ),
      );
    });
  });
}
