/**
 * The process that runs the WebAssembly build of dcm2niix, one series for each message. It stands apart because the
 * converter keeps its files in 32-bit memory, sets the exit code, and may crash on a malformed file.
 */
import { readFileSync } from 'node:fs';
import module from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { messageOf } from '../errors.ts';
import { withFileHeader } from '../formats/dicom-file-header.ts';
import type { Conversion, ConversionRequest } from './dcm2niix.ts';

interface Dcm2niix {
  FS: {
    mkdir(path: string): void;
    readdir(path: string): string[];
    readFile(path: string): Uint8Array;
    writeFile(path: string, bytes: Uint8Array): void;
  };
  callMain(args: readonly string[]): number;
}

type Instantiate = (options: {
  noInitialRun: true;
  print(line: string): void;
  printErr(line: string): void;
}) => Promise<Dcm2niix>;

// Optimising the converter's code takes longer than most series do, and is left until one has run for about a second.
setFlagsFromString('--wasm-tiering-budget=1000000000');

// The package's entry point needs a browser's Worker; the Emscripten module inside it does not.
const inner = new URL('./dcm2niix.jpeg.js', import.meta.resolve('@niivue/dcm2niix'));
const loading = import(inner.href) as Promise<{ default: Instantiate }>;

// This process is ended by a kill, which would lose what it has compiled.
void loading.then(() => (module as Partial<typeof module>).flushCompileCache?.());

async function convert({ paths, flags }: ConversionRequest): Promise<Conversion> {
  const log: string[] = [];
  const print = (line: string): void => void log.push(line);
  const files = new Map<string, Uint8Array>();
  let exitCode: number | undefined;
  try {
    const converter = await (await loading).default({ noInitialRun: true, print, printErr: print });
    converter.FS.mkdir('/in');
    converter.FS.mkdir('/out');
    paths.forEach((path, index) =>
      converter.FS.writeFile(`/in/${index}.dcm`, withFileHeader(readFileSync(path))),
    );
    exitCode = converter.callMain([...flags, '-o', '/out', '/in']);
    const names = converter.FS.readdir('/out').filter((name) => !name.startsWith('.'));
    for (const name of names) files.set(name, converter.FS.readFile(`/out/${name}`));
  } catch (error) {
    print(`Error: ${messageOf(error)}`);
  }
  return { files, log, exitCode };
}

process.on(
  'message',
  (request: ConversionRequest) => void convert(request).then((conversion) => process.send?.(conversion)),
);
