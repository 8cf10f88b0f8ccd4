/** The folder of what the receiver took in. Its files name their patients, and a session has its own copy of what it needs. */
import { chmodSync, mkdirSync, statfsSync } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { sha256 } from '../../core/io/content-store.ts';
import { writeFile } from '../../core/io/files.ts';

const HOUR_MS = 3600e3;
export const KEEP_MS = 24 * HOUR_MS;
/** A field map of this age is too old to shim with, and gives way to a new one. */
const STALE_MS = 2 * HOUR_MS;
/** What the receiver leaves of the disk, so that sessions can still be saved. */
const SPARED_BYTES = 500e6;

/** Makes the folder, or takes an existing one, for this user alone. */
export function makePrivate(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    chmodSync(folder, 0o700);
  } catch {
    // Some disks have no permissions to set. A folder that cannot be made is named when it is read.
  }
}

/** Removes the files of some age or more, and gives the bytes that remain. One that is held open stays for now. */
export async function removeReceived(folder: string, ageMs: number): Promise<number> {
  let bytes = 0;
  for (const name of await readdir(folder).catch(() => [])) {
    const path = join(folder, name);
    const stats = await stat(path).catch(() => undefined);
    if (!stats) continue;
    if (Date.now() - stats.mtimeMs < ageMs) bytes += stats.size;
    else await rm(path, { force: true }).catch(() => (bytes += stats.size));
  }
  return bytes;
}

/** Stores files up to a cap. */
export class ReceivedFiles {
  readonly #folder: string;
  readonly #capGb: number;
  /** At least what the folder holds. It is counted again before a file is refused. */
  #bytes = Infinity;

  constructor(folder: string, capGb: number) {
    this.#folder = folder;
    this.#capGb = capGb;
  }

  async store(instanceUid: string, file: Uint8Array): Promise<void> {
    makePrivate(this.#folder);
    for (const ageMs of [KEEP_MS, STALE_MS])
      if (this.#obstacleTo(file)) this.#bytes = await removeReceived(this.#folder, ageMs);
    const obstacle = this.#obstacleTo(file);
    if (obstacle) throw new InputError(`The receiver refused an image: ${obstacle}, then send it again.`);
    writeFile(join(this.#folder, `${sha256(instanceUid).slice(0, 32)}.dcm`), file);
    this.#bytes += file.length;
  }

  #obstacleTo({ length }: Uint8Array): string | undefined {
    if (this.#bytes + length > this.#capGb * 1e9)
      return `it may keep no more than ${this.#capGb} GB. Under Settings, delete the received files or raise that limit`;
    const { bavail, bsize } = statfsSync(this.#folder);
    return bavail * bsize - length < SPARED_BYTES
      ? `the disk has less than ${SPARED_BYTES / 1e6} MB free. Delete the received files under Settings, or free other space`
      : undefined;
  }
}
