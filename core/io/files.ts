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
import { checkLimit, type LimitName } from '../formats/input-limits.ts';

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

/** A file past the limit is refused unread. */
export function readBytes(path: string, limit: LimitName = 'fileBytes'): Uint8Array {
  try {
    checkLimit(limit, statSync(path).size, path);
    return readFileSync(path);
  } catch (error) {
    throw error instanceof InputError ? error : fileError('read', path, error);
  }
}

/** The bytes of a text file, still to be decoded. */
export const readTextBytes = (path: string): Uint8Array => readBytes(path, 'textBytes');

/** Every file below a folder, in sorted order. Hidden files are passed over, and a linked folder is entered once. */
export function listFiles(root: string, entered = new Set<string>()): string[] {
  const files: string[] = [];
  let seen = 0;
  const enter = (folder: string, depth: number): void => {
    checkLimit('nesting', depth, root);
    try {
      const real = realpathSync(folder);
      if (entered.has(real)) return;
      entered.add(real);
      const entries = readdirSync(folder, { withFileTypes: true }).filter(
        ({ name }) => !name.startsWith('.'),
      );
      checkLimit('files', (seen += entries.length), root);
      for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
        const path = join(folder, entry.name);
        const target = entry.isSymbolicLink() ? statSync(path, { throwIfNoEntry: false }) : entry;
        if (target?.isDirectory()) enter(path, depth + 1);
        else if (target?.isFile()) files.push(path);
      }
    } catch (error) {
      throw error instanceof InputError ? error : fileError('read', folder, error);
    }
  };
  enter(root, 0);
  return files;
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
