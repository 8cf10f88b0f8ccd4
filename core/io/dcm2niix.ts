import { type ChildProcess, execFile, fork } from 'node:child_process';
import { mkdirSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, InputError } from '../errors.ts';
import { withFileHeader } from '../formats/dicom-file-header.ts';
import { sum } from '../lists.ts';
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
  /** The time limit, if it was ended for passing that. */
  readonly timedOutAfterS?: number;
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

/** The time that one series may take, with a wide margin for a slow computer and compressed images. */
const TIME_LIMIT = { baseS: 60, sPerMegabyte: 2 };

function timeLimitS(paths: readonly string[]): number {
  const asked = Number(process.env.SHIMDESK_DCM2NIIX_TIMEOUT);
  // A timer holds no more than 24 days.
  if (asked > 0) return Math.min(asked, 1e6);
  return Math.round(TIME_LIMIT.baseS + (TIME_LIMIT.sPerMegabyte * sum(paths.map(sizeOf))) / 1e6);
}

function sizeOf(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    // The conversion tells why it cannot be read.
    return 0;
  }
}

/** @param nativePath a dcm2niix program to use in place of the bundled WebAssembly build */
export function openConverter(nativePath?: string, signal?: AbortSignal): Converter {
  const converter = nativePath ? nativeConverter(nativePath, signal) : bundledConverter(signal);
  let hasHung = false;
  return {
    ...converter,
    async convert(paths) {
      const conversion = await converter.convert(paths);
      const { timedOutAfterS } = conversion;
      // One series may be at fault, but not each in turn.
      if (hasHung && timedOutAfterS)
        throw new InputError(
          `dcm2niix did not finish within ${timedOutAfterS} s, on two series in a row. Check that the scans' drive answers, or copy them to this computer. SHIMDESK_DCM2NIIX_TIMEOUT sets another limit, in seconds.`,
        );
      hasHung = timedOutAfterS !== undefined;
      return conversion;
    },
  };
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
      killSignal: 'SIGKILL',
    }).on('error', () => undefined);
  // Started at once, so that it loads while the headers are read.
  let child = start();
  return {
    async convert(paths) {
      signal?.throwIfAborted();
      if (!child.connected || child.killed) child = start();
      const limitS = timeLimitS(paths);
      let timer: NodeJS.Timeout | undefined;
      const conversion = await new Promise<Conversion>((resolve) => {
        const onExit = (): void => resolve({ files: new Map(), log: [] });
        child.once('close', onExit).once('message', (message: Conversion) => {
          child.off('close', onExit);
          resolve(message);
        });
        timer = setTimeout(() => {
          child.kill('SIGKILL');
          resolve({ files: new Map(), log: [], timedOutAfterS: limitS });
        }, 1000 * limitS);
        child.send({ paths, flags: FLAGS } satisfies ConversionRequest);
      }).finally(() => clearTimeout(timer));
      signal?.throwIfAborted();
      return conversion;
    },
    close: () => void child.kill('SIGKILL'),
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
  const run = (args: readonly string[], limitS: number): Promise<Omit<Conversion, 'files'>> =>
    new Promise<Omit<Conversion, 'files'>>((resolve, reject) => {
      const limit = { timeout: Math.ceil(1000 * limitS), killSignal: 'SIGKILL' } as const;
      // A numeric code is the program's own verdict on the series, and none is a crash. Any other means that it did not run.
      execFile(
        program,
        args,
        { ...limit, signal, windowsHide: true, maxBuffer: Infinity },
        (error, stdout, stderr) =>
          typeof error?.code === 'string'
            ? reject(error)
            : resolve({
                log: `${stdout}\n${stderr}`.split(/\r?\n/),
                exitCode: error ? (error.code ?? undefined) : 0,
                timedOutAfterS: error?.killed ? limitS : undefined,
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
      await (checked ??= run(['-h'], timeLimitS([])).then(({ log }) => checkVersion(program, log)));
      return withScratchFolder(async (scratch) => {
        const [input, output] = [join(scratch, 'in'), join(scratch, 'out')];
        for (const folder of [input, output]) mkdirSync(folder);
        paths.forEach((path, index) =>
          writeFile(join(input, `${index}.dcm`), withFileHeader(readBytes(path))),
        );
        return {
          ...(await run([...FLAGS, '-o', output, input], timeLimitS(paths))),
          files: new Map(readdirSync(output).map((name) => [name, readBytes(join(output, name))])),
        };
      });
    },
    close: () => undefined,
  };
}
