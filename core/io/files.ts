import { randomUUID } from 'node:crypto';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { InputError, messageOf } from '../errors.ts';

export type FileContent = Uint8Array | string | { readonly copyOf: string };

const CAUSES: Readonly<Record<string, string | undefined>> = {
  ENOENT: 'it does not exist. Check the path',
  EACCES: 'permission is denied. Choose another place, or change its permissions',
  EPERM: 'permission is denied. Choose another place, or change its permissions',
  EROFS: 'the disk is read-only. Choose another place',
  EISDIR: 'it is a folder. Name a file',
  ENOTDIR: 'a file stands where a folder is needed. Check the path',
  EEXIST: 'a file stands where a folder is needed. Choose another name',
  ENOSPC: 'the disk is full. Free some space, or choose another disk',
  EDQUOT: 'your share of the disk is full. Free some space, or choose another disk',
  EFBIG: 'the disk has no room for a file so large. Free some space, or choose another disk',
};

export function fileError(action: 'read' | 'write', path: string, error: unknown): InputError {
  const code = error instanceof Error && 'code' in error ? String(error.code) : '';
  return new InputError(`Cannot ${action} ${path}: ${CAUSES[code] ?? messageOf(error)}.`);
}

export const exists: (path: string) => boolean = existsSync;

export function readBytes(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** Every file below a folder, in sorted order. Hidden files are passed over, and a linked folder is entered once. */
export function listFiles(folder: string, entered = new Set<string>()): string[] {
  try {
    const real = realpathSync(folder);
    if (entered.has(real)) return [];
    entered.add(real);
    const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
    return names.sort().flatMap((name) => {
      const path = join(folder, name);
      const stats = statSync(path, { throwIfNoEntry: false });
      return stats?.isDirectory() ? listFiles(path, entered) : stats?.isFile() ? [path] : [];
    });
  } catch (error) {
    throw error instanceof InputError ? error : fileError('read', folder, error);
  }
}

/** Writes all the files under temporary names, then renames them, so that a failure leaves nothing half written. */
export function writeFiles(
  folder: string,
  files: ReadonlyMap<string, FileContent>,
  options: { readonly durable?: boolean; readonly folders?: readonly string[] } = {},
): void {
  const staged = [...files].map(([name, content]) => {
    const path = join(folder, name);
    return { path, temporary: join(dirname(path), `.${randomUUID()}.part`), content };
  });
  const obstacle = staged.find(({ path }) => existsSync(path) && statSync(path).isDirectory());
  if (obstacle) throw new InputError(`Cannot write ${obstacle.path}: ${CAUSES.EISDIR}.`);
  let at = folder;
  try {
    for (const { path, temporary, content } of staged) {
      mkdirSync((at = dirname(path)), { recursive: true });
      at = path;
      if (typeof content === 'object' && 'copyOf' in content) copyFileSync(content.copyOf, temporary);
      else writeFileSync(temporary, content, { flush: options.durable });
    }
    for (const name of options.folders ?? []) mkdirSync((at = join(folder, name)), { recursive: true });
    for (const { path, temporary } of staged) renameSync(temporary, (at = path));
  } catch (error) {
    for (const { temporary } of staged) if (existsSync(temporary)) rmSync(temporary);
    throw fileError('write', at, error);
  }
}

export function writeFile(path: string, content: Uint8Array | string): void {
  writeFiles(dirname(path), new Map([[basename(path), content]]));
}

/** Whether a path is a folder, or lies below it. */
export function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return !isAbsolute(way) && way.split(sep)[0] !== '..';
}
