import { type Dirent, readdirSync, realpathSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { codeOf } from '../errors.ts';
import { checkLimit } from '../formats/input-limits.ts';

export type FolderEntry =
  | { readonly kind: 'file' | 'folder'; readonly path: string }
  | { readonly kind: 'stray'; readonly path: string; readonly cause: string };

/** What Windows, Linux and network drives keep for themselves. Their bins and snapshots hold deleted scans. */
const SYSTEM_FOLDER =
  /^(\$RECYCLE\.BIN|RECYCLE[DR]|System Volume Information|FOUND\.\d{3}|lost\+found|[#@]recycle|[#~]snapshot|@Recently-Snapshot|@eaDir|Network Trash Folder)$/i;

/** macOS packs its hidden files into a folder of their own. */
const isHidden = ({ name }: Dirent): boolean => name.startsWith('.') || name === '__MACOSX';

/**
 * All that lies below a folder and is not hidden, in sorted order. A linked folder is entered once, unless it lies above
 * the link. Only the root itself has to be readable.
 */
export function* walkFolder(root: string): Generator<FolderEntry> {
  const entered = new Set<string>();

  /** Undefined for a folder that was entered before. */
  function open(folder: string): Dirent[] | undefined {
    const real = realpathSync(folder);
    if (entered.has(real)) return undefined;
    entered.add(real);
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => !isHidden(entry))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  function examine(folder: string, entry: Dirent): [FolderEntry?, Dirent[]?] {
    const path = join(folder, entry.name);
    const stray = (cause: string): [FolderEntry] => [{ kind: 'stray', path, cause }];
    try {
      const isLink = entry.isSymbolicLink();
      const target = isLink ? statSync(path, { throwIfNoEntry: false }) : entry;
      if (!target) return stray('dangling');
      if (!target.isDirectory()) return target.isFile() ? [{ kind: 'file', path }] : [];
      if (SYSTEM_FOLDER.test(entry.name)) return stray('system');
      if (isLink && [folder, root].some((below) => holds(path, below))) return stray('ELOOP');
      return [{ kind: 'folder', path }, open(path)];
    } catch (error) {
      return stray(codeOf(error));
    }
  }

  function* below(folder: string, entries: readonly Dirent[], depth: number): Generator<FolderEntry> {
    checkLimit('nesting', depth, root);
    for (const entry of entries) {
      const [found, contents] = examine(folder, entry);
      if (found) yield found;
      if (found && contents) yield* below(found.path, contents, depth + 1);
    }
  }

  yield* below(root, open(root) ?? [], 0);
}

function holds(folder: string, other: string): boolean {
  const [outer, inner] = [folder, other].map((path) => join(realpathSync(path), sep));
  return inner.startsWith(outer);
}
