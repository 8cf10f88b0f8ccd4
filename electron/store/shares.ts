/** Tells a network share from a local disk. SQLite's write-ahead log needs memory that is shared, which a share cannot give. */
import { spawnSync } from 'node:child_process';
import { readFileSync, realpathSync } from 'node:fs';
import { isInside } from '../../core/io/files.ts';

const NETWORK_TYPES =
  /^(nfs\d?|cifs|smb(3|fs)|afpfs|afs|webdav|davfs|ceph|lustre|gpfs|beegfs|fuse\.(sshfs|rclone|glusterfs|gvfsd-fuse))$/;
/** A line of Linux's /proc/self/mounts, and one that macOS's `mount` prints. */
const MOUNT_LINES = [/^.+? on (\/.*) \(([^,)]+)[,)]/, /^\S+ (\S+) (\S+) /];

/** Of paths that start with two slashes, only `\\?\C:` and `\\?\Volume{…}` are local. */
export const isUncPath = (path: string): boolean => /^[\\/]{2}(?![?.][\\/](?!UNC[\\/]))/i.test(path);

export function isMountedShare(path: string, mountTable: string): boolean {
  const holders = mountTable
    .split('\n')
    .flatMap((line) => {
      const [, point, type] = MOUNT_LINES.map((form) => form.exec(line)).find(Boolean) ?? [];
      const unescaped = point?.replace(/\\([0-7]{3})/g, (_, octal: string) =>
        String.fromCharCode(parseInt(octal, 8)),
      );
      return unescaped && isInside(path, unescaped) ? { point: unescaped, type } : [];
    })
    .sort((a, b) => a.point.length - b.point.length);
  // The deepest mount holds the path, and of two at one point the later.
  return NETWORK_TYPES.test(holders.at(-1)?.type ?? '');
}

/** False where the system does not tell. */
export function isOnShare(folder: string): boolean {
  const { platform } = process;
  if (platform === 'win32' && isUncPath(folder)) return true;
  try {
    // This follows links, and on Windows turns a mapped drive's letter into its share's path.
    const path = realpathSync.native(folder);
    if (platform === 'win32') return isUncPath(path);
    const table = platform === 'linux' ? readFileSync('/proc/self/mounts') : spawnSync('/sbin/mount').stdout;
    return isMountedShare(path, String(table));
  } catch {
    return false;
  }
}
