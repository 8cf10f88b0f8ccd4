import { randomUUID } from 'node:crypto';
import {
  closeSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { codeOf, InputError, messageOf } from '../errors.ts';
import { checkLimit, type LimitName } from '../formats/input-limits.ts';
import { walkFolder } from './folder-walk.ts';
import type { Stray } from './strays.ts';
import { writeStarts } from './write-events.ts';

export type FileContent = Uint8Array | string | { readonly copyOf: string };

const CAUSES: Readonly<Record<string, string | undefined>> = {
  ENOENT: 'it does not exist. Check the path',
  EACCES: 'permission is denied. Choose another place, or change its permissions',
  EPERM: 'permission is denied. Choose another place, or change its permissions',
  EROFS: 'the disk is read-only. Choose another place',
  EISDIR: 'it is a folder. Name a file',
  ENOTDIR: 'a file stands where a folder is needed. Check the path',
  EEXIST: 'a file stands where a folder is needed. Choose another name',
  EBUSY: 'another program has it open. Close that one',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one',
  ELOOP: 'its links go round in a circle. Check the path',
  ENOSPC: 'the disk is full. Free some space, or choose another disk',
  EDQUOT: 'your share of the disk is full. Free some space, or choose another disk',
  EFBIG: 'the disk has no room for a file so large. Free some space, or choose another disk',
};

export function fileError(action: 'read' | 'write' | 'use', path: string, error: unknown): InputError {
  return new InputError(`Cannot ${action} ${path}: ${CAUSES[codeOf(error)] ?? messageOf(error)}.`, {
    cause: error,
  });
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

/** Up to `length` bytes from the start of a file. */
export function readStart(path: string, length: number): Uint8Array {
  try {
    const start = new Uint8Array(length);
    const descriptor = openSync(path, 'r');
    try {
      return start.subarray(0, readSync(descriptor, start));
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** Lends some work a reader of a file's parts, each of which is valid until the next. */
export function withFileParts<Result>(
  path: string,
  work: (bytesAt: (start: number, end: number) => Uint8Array) => Result,
): Result {
  let [descriptor, buffer]: [number | undefined, Uint8Array] = [undefined, new Uint8Array()];
  try {
    return work((start, end) => {
      if (buffer.length < end - start) buffer = new Uint8Array(end - start);
      const part = buffer.subarray(0, end - start);
      for (let done = 0, count; done < part.length; done += count) {
        try {
          count = readSync(
            (descriptor ??= openSync(path, 'r')),
            part,
            done,
            part.length - done,
            start + done,
          );
        } catch (error) {
          throw fileError('read', path, error);
        }
        if (count === 0)
          throw new InputError(
            `${path} became shorter while it was read. Wait until it is whole, and try again.`,
          );
      }
      return part;
    });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The bytes of a text file, still to be decoded. */
export const readTextBytes = (path: string): Uint8Array => readBytes(path, 'textBytes');

/** Every file below a folder that `walkFolder` reaches, in sorted order. */
export function listFiles(root: string, passOver?: (stray: Stray) => void): string[] {
  const files: string[] = [];
  let seen = 0;
  try {
    for (const entry of walkFolder(root)) {
      checkLimit('files', ++seen, root);
      if (entry.kind === 'file') files.push(entry.path);
      if (entry.kind === 'stray') passOver?.({ name: entry.path, cause: entry.cause });
    }
  } catch (error) {
    throw error instanceof InputError ? error : fileError('read', root, error);
  }
  return files;
}

/**
 * Writes all the files under temporary names, then renames them. A failure leaves the folder as it was, with the files
 * of an earlier run intact.
 */
export function writeFiles(
  folder: string,
  files: ReadonlyMap<string, FileContent>,
  options: { readonly durable?: boolean; readonly folders?: readonly string[] } = {},
): void {
  const staged = [...files].map(([name, content]) => {
    const path = join(folder, name);
    return { path, temporary: temporaryBeside(path), content };
  });
  const obstacle = staged.find(({ path }) => existsSync(path) && statSync(path).isDirectory());
  if (obstacle) throw new InputError(`Cannot write ${obstacle.path}: ${CAUSES.EISDIR}.`);
  writeStarts.publish(folder);
  const undo: (() => void)[] = [];
  const replaced: string[] = [];
  let at = folder;
  try {
    for (const { path, temporary, content } of staged) {
      makeFolder((at = dirname(path)), undo);
      at = path;
      undo.push(() => rmSync(temporary));
      if (typeof content === 'object' && 'copyOf' in content) copyFileSync(content.copyOf, temporary);
      else writeFileSync(temporary, content, { flush: options.durable });
    }
    for (const name of options.folders ?? []) makeFolder((at = join(folder, name)), undo);
    for (const { path, temporary } of staged) {
      at = path;
      // One rename is whole by itself, and its file is never missing for a reader.
      if (staged.length > 1 && existsSync(path)) {
        const earlier = temporaryBeside(path);
        rename(path, earlier);
        replaced.push(earlier);
        undo.push(() => rename(earlier, path));
      }
      rename(temporary, path);
      undo.push(() => rmSync(path));
    }
  } catch (error) {
    undo.reverse().forEach(ifPossible);
    throw fileError('write', at, error);
  }
  for (const earlier of replaced) ifPossible(() => rmSync(earlier));
}

/** On Windows, a virus scanner holds each new file for a moment. */
export function rename(from: string, to: string): void {
  for (let waitMs = 10; ; waitMs *= 2) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (
        process.platform !== 'win32' ||
        waitMs > 1000 ||
        !['EPERM', 'EACCES', 'EBUSY'].includes(codeOf(error))
      )
        throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitMs);
    }
  }
}

const temporaryBeside = (path: string): string => join(dirname(path), `.${randomUUID()}.part`);

/** Makes a folder and those above it, and notes how to remove each one that is new. */
function makeFolder(folder: string, undo: (() => void)[]): void {
  const missing: string[] = [];
  for (let path = resolve(folder); !existsSync(path) && path !== dirname(path); path = dirname(path))
    missing.unshift(path);
  undo.push(...missing.map((path) => () => rmdirSync(path)));
  ensureFolder(folder);
}

/** Makes only what is missing. On Windows, even a recursive `mkdir` of a drive's root throws. */
export function ensureFolder(folder: string): void {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) mkdirSync(folder, { recursive: true });
}

function ifPossible(clearUp: () => void): void {
  try {
    clearUp();
  } catch {
    // The other steps must still run, and the first error is the one to tell.
  }
}

export function writeFile(path: string, content: FileContent): void {
  writeFiles(dirname(path), new Map([[basename(path), content]]));
}

/** Whether a path is a folder, or lies below it. */
export function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return !isAbsolute(way) && way.split(sep)[0] !== '..';
}
