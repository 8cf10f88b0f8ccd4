import { type ChildProcess, execFile, fork } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, InputError } from '../errors.ts';
import { withFileHeader } from '../formats/dicom-file-header.ts';
import { readBytes, writeFile } from './files.ts';
import { siblingModule, withScratchFolder } from './scratch.ts';

export interface ConversionRequest {
  readonly paths: readonly string[];
  readonly flags: readonly string[];
}

export interface Conversion {
  /** The NIfTI files and their sidecars, by name. A conversion that failed may leave some. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  readonly log: readonly string[];
  /** None after a crash. */
  readonly exitCode?: number;
}

/** Turns the DICOM files of one series at a time into NIfTI. */
export interface Converter {
  convert(paths: readonly string[]): Promise<Conversion>;
  close(): void;
}

/** The first release that writes `TablePosition`. */
const OLDEST_DATE = '20241208';

/**
 * None of the user's saved defaults, sidecars without the patient's details, no compression, and names from the series
 * number alone.
 */
const FLAGS = ['-g', 'i', '-b', 'y', '-ba', 'y', '-z', 'n', '-f', 's%s'];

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
        const onExit = (): void => resolve({ files: new Map(), log: [] });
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

export const versionIn = (log: readonly string[]): string | undefined =>
  /dcm2niiX version (\S+)/i.exec(log.join('\n'))?.[1];

function checkVersion(program: string, log: readonly string[]): void {
  const version = versionIn(log);
  const date = /\d{8}/.exec(version ?? '')?.[0];
  if (date === undefined)
    throw new InputError(
      `${program} does not answer as dcm2niix does. Correct the path, or clear it to use the built-in one.`,
    );
  if (date < OLDEST_DATE)
    throw new InputError(
      `The dcm2niix at ${program} is too old: ${version} leaves out the table position, so the shim could be wrong. Name v1.0.${OLDEST_DATE} or later, or clear the path to use the built-in one.`,
    );
}

function nativeConverter(program: string, signal?: AbortSignal): Converter {
  const run = (args: readonly string[]): Promise<Omit<Conversion, 'files'>> =>
    new Promise<Omit<Conversion, 'files'>>((resolve, reject) => {
      // A numeric code is the program's own verdict on the series, and none is a crash. Any other means that it did not run.
      execFile(program, args, { signal, windowsHide: true, maxBuffer: Infinity }, (error, stdout, stderr) =>
        typeof error?.code === 'string'
          ? reject(error)
          : resolve({
              log: `${stdout}\n${stderr}`.split(/\r?\n/),
              exitCode: error ? (error.code ?? undefined) : 0,
            }),
      );
    }).catch((error: unknown) => {
      signal?.throwIfAborted();
      throw new InputError(
        `Cannot run dcm2niix at ${program} (${codeOf(error)}). Correct the path, or clear it to use the built-in one.`,
      );
    });
  let checked: Promise<void> | undefined;
  return {
    async convert(paths) {
      await (checked ??= run(['-h']).then(({ log }) => checkVersion(program, log)));
      return withScratchFolder(async (scratch) => {
        const [input, output] = [join(scratch, 'in'), join(scratch, 'out')];
        for (const folder of [input, output]) mkdirSync(folder);
        paths.forEach((path, index) =>
          writeFile(join(input, `${index}.dcm`), withFileHeader(readBytes(path))),
        );
        return {
          ...(await run([...FLAGS, '-o', output, input])),
          files: new Map(readdirSync(output).map((name) => [name, readBytes(join(output, name))])),
        };
      });
    },
    close: () => undefined,
  };
}
