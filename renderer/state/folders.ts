/** The browser's counterpart of the desktop's folder dialogs: folders are uploaded. */
import type { ImportSource } from '../../electron/contract/index.ts';
import { api } from './api.ts';

export interface PickedFolder {
  readonly name: string;
  /** An item that the browser cannot open has no file. */
  readonly files: readonly { readonly path: string; readonly file?: File }[];
}

export type PickedScans = Exclude<ImportSource, { kind: 'upload' }> | PickedFolder;

/** What an `<input webkitdirectory>` holds. */
export function pickedFolder(files: readonly File[]): PickedFolder {
  const parts = files.map((file) => (file.webkitRelativePath || `chosen/${file.name}`).split('/'));
  return {
    name: parts.at(0)?.[0] ?? 'chosen',
    files: files.map((file, index) => ({ path: parts[index].slice(1).join('/'), file })),
  };
}

const filesBelow = (entry: FileSystemEntry): Promise<PickedFolder['files']> =>
  readEntry(entry).catch(() => [{ path: entry.fullPath.slice(1) }]);

async function readEntry(entry: FileSystemEntry): Promise<PickedFolder['files']> {
  if (entry.isFile)
    return [
      {
        path: entry.fullPath.slice(1),
        file: await new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)),
      },
    ];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const children: FileSystemEntry[] = [];
  // A reader hands out its entries in batches, and an empty one at the end.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return (await Promise.all(children.map(filesBelow))).flat();
    children.push(...batch);
  }
}

/** The files and folders that were dropped on the page. */
export async function droppedFolder(transfer: DataTransfer): Promise<PickedFolder> {
  const entries = [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (entries.length === 0) return pickedFolder([...transfer.files]);
  const name = entries.length === 1 && entries[0].isDirectory ? entries[0].name : 'dropped';
  return { name, files: (await Promise.all(entries.map(filesBelow))).flat() };
}

/** A file that is locked, or has changed since it was chosen, fails at its first byte. */
async function isReadable(file: File): Promise<boolean> {
  const reader = file.stream().getReader();
  try {
    await reader.read();
    await reader.cancel();
    return true;
  } catch {
    return false;
  }
}

async function send(id: string, { path, file }: PickedFolder['files'][number]): Promise<void> {
  if (file && (await isReadable(file)))
    try {
      return void (await api.upload(id, path, file));
    } catch (error) {
      // It may have changed while it was being sent.
      if (await isReadable(file)) throw error;
    }
  await api.passOver(id, path);
}

/** Sends a folder a few files at a time, and gives the upload's id. */
export async function upload(
  { name, files }: PickedFolder,
  onProgress?: (fraction: number) => void,
  signal?: AbortSignal,
): Promise<string> {
  const { id } = await api.startUpload(name);
  const waiting = [...files];
  const sendWaiting = async (): Promise<void> => {
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      if (signal?.aborted) throw new Error('Cancelled.');
      await send(id, next);
      onProgress?.(1 - waiting.length / files.length);
    }
  };
  const failure = (await Promise.allSettled(Array.from({ length: 4 }, sendWaiting))).find(
    (lane) => lane.status === 'rejected',
  );
  if (!failure) return id;
  await api.dropUpload(id);
  throw failure.reason;
}
