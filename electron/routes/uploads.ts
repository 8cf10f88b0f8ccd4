import { randomUUID } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { safeFileName } from '../../core/formats/file-names.ts';
import { makeScratchFolder, removeScratchFolder } from '../../core/io/scratch.ts';
import { saveBody } from './request-body.ts';

interface Upload {
  readonly root: string;
  readonly folder: string;
  /** What the page could not read. */
  readonly notCopied: string[];
}

/** Folders that the page sends file by file, having no way to name a path. Each lives for as long as its import needs it. */
export class Uploads {
  readonly #roots = new Map<string, Upload>();
  /** Those that have been imported, and still hold deferred series. */
  #kept: Upload[] = [];

  async start(folderName: string): Promise<string> {
    const id = randomUUID();
    const root = makeScratchFolder();
    const folder = join(root, safeFileName(folderName));
    await mkdir(folder, { recursive: true });
    this.#roots.set(id, { root, folder, notCopied: [] });
    return id;
  }

  folderOf(id: string): string {
    return this.#open(id).folder;
  }

  notCopiedOf(id: string): readonly string[] {
    return this.#open(id).notCopied;
  }

  passOver(id: string, relativePath: string): void {
    this.#open(id).notCopied.push(relativePath);
  }

  #open(id: string): Upload {
    const upload = this.#roots.get(id);
    if (!upload) throw new InputError('This upload has ended. Choose the folder again.');
    return upload;
  }

  async add(id: string, relativePath: string, content: AsyncIterable<Uint8Array> | null): Promise<void> {
    const parts = relativePath.split('/');
    if (parts.some((part) => ['', '.', '..'].includes(part)))
      throw new InputError(
        `"${relativePath}" is not a file inside the chosen folder. Choose the folder again.`,
      );
    const { root, folder } = this.#open(id);
    try {
      await saveBody(content, join(folder, ...parts.map(safeFileName)));
    } finally {
      // A file that was on its way when the upload ended has made the folder again.
      if (!this.#roots.has(id)) await removeScratchFolder(root);
    }
  }

  async remove(id: string): Promise<void> {
    const upload = this.#roots.get(id);
    this.#roots.delete(id);
    if (upload) await removeScratchFolder(upload.root);
  }

  /** Ends an upload whose import is over, and removes it and the earlier ones unless they are still needed. */
  async finish(id: string, isNeeded: (folder: string) => boolean): Promise<void> {
    const upload = this.#roots.get(id);
    this.#roots.delete(id);
    await this.#keepOnly(upload ? [...this.#kept, upload] : this.#kept, isNeeded);
  }

  async #keepOnly(uploads: readonly Upload[], isNeeded: (folder: string) => boolean): Promise<void> {
    this.#kept = uploads.filter(({ folder }) => isNeeded(folder));
    const others = uploads.filter((upload) => !this.#kept.includes(upload));
    await Promise.all(others.map(({ root }) => removeScratchFolder(root)));
  }

  async close(): Promise<void> {
    await this.#keepOnly(this.#kept, () => false);
    await Promise.all([...this.#roots.keys()].map((id) => this.remove(id)));
  }
}
