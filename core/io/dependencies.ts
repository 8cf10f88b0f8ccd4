import { accessSync, constants, statSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { InputError } from '../errors.ts';
import { openConverter, versionIn } from './dcm2niix.ts';
import { preludeProgram } from './prelude.ts';

export interface Dependency {
  readonly name: string;
  readonly state: 'working' | 'absent' | 'broken';
  readonly detail: string;
}

export interface ToolPaths {
  readonly dcm2niixPath?: string;
  readonly preludePath?: string;
}

/** Where a program is, by its path or on PATH. */
function locate(program: string): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const paths = basename(program) === program ? folders.map((folder) => join(folder, program)) : [program];
  return paths
    .flatMap((path) => (process.platform === 'win32' ? [path, `${path}.exe`] : path))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return statSync(path).isFile();
      } catch {
        return false;
      }
    });
}

/** Runs it on no files, which is enough to make it tell its version. */
async function converterState(path?: string): Promise<Dependency> {
  const converter = openConverter(path);
  const name = `dcm2niix (${path || 'built in'})`;
  try {
    const version = versionIn((await converter.convert([])).log);
    return version
      ? { name, state: 'working', detail: version }
      : { name, state: 'broken', detail: 'It does not answer as dcm2niix does.' };
  } catch (error) {
    if (error instanceof InputError) return { name, state: 'broken', detail: error.message };
    throw error;
  } finally {
    converter.close();
  }
}

export async function checkDependencies({ dcm2niixPath, preludePath }: ToolPaths = {}): Promise<
  Dependency[]
> {
  const optional = (name: string, program: string, without: string, isNamed = false): Dependency => {
    const path = locate(program);
    if (path) return { name, state: 'working', detail: path };
    return isNamed
      ? { name, state: 'broken', detail: `There is no program at ${program}.` }
      : { name, state: 'absent', detail: without };
  };
  return [
    { name: 'Node', state: 'working', detail: process.version },
    await converterState(dcm2niixPath),
    optional(
      "FSL's prelude",
      preludeProgram(preludePath),
      'Optional: the built-in unwrapper is used.',
      Boolean(preludePath),
    ),
    optional('Spinal Cord Toolbox', 'sct_deepseg_sc', 'Optional: the built-in detector is used.'),
  ];
}
