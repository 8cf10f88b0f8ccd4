import { type ChildProcess, execFile, fork } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, InputError } from '../errors.ts';
import { readBytes } from './files.ts';
import { siblingModule, withScratchFolder } from './scratch.ts';

export interface ConversionRequest {
  readonly paths: readonly string[];
  readonly flags: readonly string[];
}

export interface Conversion {
  /** The NIfTI files and their sidecars, by name. None if the conversion failed. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  readonly log: readonly string[];
}

/** Turns the DICOM files of one series at a time into NIfTI. */
export interface Converter {
  convert(paths: readonly string[]): Promise<Conversion>;
  close(): void;
}

/** Sidecars without the patient's details, no compression, and names from the series number alone. */
const FLAGS = ['-b', 'y', '-ba', 'y', '-z', 'n', '-f', 's%s'];

/** @param nativePath a dcm2niix program to use in place of the bundled WebAssembly build */
export function openConverter(nativePath?: string, signal?: AbortSignal): Converter {
  return nativePath ? nativeConverter(nativePath, signal) : bundledConverter(signal);
}

function bundledConverter(signal?: AbortSignal): Converter {
  const start = (): ChildProcess =>
    fork(siblingModule(import.meta.url, 'dcm2niix-process'), {
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      execArgv: [],
      // Inside the app, the running program is Electron, which this turns into plain Node.
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
      signal,
    }).on('error', () => undefined);
  // Started at once, so that it loads while the headers are read.
  let child = start();
  return {
    async convert(paths) {
      signal?.throwIfAborted();
      if (!child.connected) child = start();
      const conversion = await new Promise<Conversion>((resolve) => {
        const onExit = (): void =>
          resolve({ files: new Map(), log: ['Error: the converter stopped unexpectedly'] });
        child.once('close', onExit).once('message', (message: Conversion) => {
          child.off('close', onExit);
          resolve(message);
        });
        child.send({ paths, flags: FLAGS } satisfies ConversionRequest);
      });
      signal?.throwIfAborted();
      return conversion;
    },
    close: () => void child.kill(),
  };
}

function nativeConverter(program: string, signal?: AbortSignal): Converter {
  const run = (input: string, output: string): Promise<string> =>
    new Promise<string>((resolve, reject) => {
      // A numeric code is the program's own verdict on the series; any other means that it did not run.
      execFile(
        program,
        [...FLAGS, '-o', output, input],
        { signal, windowsHide: true },
        (error, stdout, stderr) =>
          typeof error?.code === 'string' ? reject(error) : resolve(stdout + stderr),
      );
    }).catch((error: unknown) => {
      signal?.throwIfAborted();
      throw new InputError(
        `Cannot run dcm2niix at ${program} (${codeOf(error)}). Correct the path, or clear it to use the built-in one.`,
      );
    });
  return {
    convert: (paths) =>
      withScratchFolder(async (scratch) => {
        const [input, output] = [join(scratch, 'in'), join(scratch, 'out')];
        for (const folder of [input, output]) mkdirSync(folder);
        paths.forEach((path, index) => copyFileSync(path, join(input, `${index}.dcm`)));
        const log = (await run(input, output)).split(/\r?\n/);
        return {
          files: new Map(readdirSync(output).map((name) => [name, readBytes(join(output, name))])),
          log,
        };
      }),
    close: () => undefined,
  };
}
