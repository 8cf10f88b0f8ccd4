import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startingFolder } from '../../../electron/store/data-folder.ts';
import { isMountedShare, isUncPath } from '../../../electron/store/shares.ts';
import { openApi } from '../../support/api.ts';
import { awayFromHome, scratch } from '../../support/folders.ts';

/** Puts `replacement(original, ...arguments)` in the place of one of Node's file functions. */
function replace(name, replacement) {
  const original = fs[name];
  fs[name] = (...call) => replacement(original, ...call);
  syncBuiltinESMExports();
  onTestFinished(() => ((fs[name] = original), syncBuiltinESMExports()));
}

const deny = (code = 'EPERM') => {
  throw Object.assign(new Error(), { code });
};

test("a folder is tried by writing in it, since Windows' permissions show in no other way", async () => {
  awayFromHome();
  const [closed, open, { call }] = [scratch(), scratch(), openApi()];
  replace('writeFileSync', (write, path, ...rest) =>
    path.startsWith(closed) ? deny() : write(path, ...rest),
  );
  expect((await call('PUT', 'data-folder', { folder: closed })).message).toContain('permission is denied');
  expect((await call('PUT', 'data-folder', { folder: open })).nextDataFolder).toBe(open);
  expect(fs.readdirSync(open)).toEqual([]);
});

test('a data folder on a full disk is still the one to start in', () => {
  const usual = awayFromHome();
  replace('writeFileSync', () => deny('ENOSPC'));
  expect(startingFolder()).toEqual({ folder: usual });
});

test("a drive's root, which Windows refuses to make, can be the data folder", async () => {
  const root = scratch();
  replace('mkdirSync', (make, path, options) => (path === root ? deny() : make(path, options)));
  expect(await openApi(root).call('GET', 'sessions')).toEqual([]);
});

test.runIf(process.platform === 'linux')(
  'a share cannot be chosen, not even through a link; one in use opens, with a notice',
  async () => {
    const usual = awayFromHome();
    const [share, link] = [fs.realpathSync(scratch()), join(scratch(), 'link')];
    fs.symlinkSync(share, link);
    const mounts = `/dev/sda1 / ext4 rw 0 0\n//server/mri ${share} cifs rw 0 0\n`;
    replace('readFileSync', (read, path, ...rest) =>
      path === '/proc/self/mounts' ? mounts : read(path, ...rest),
    );
    const { call } = openApi();
    for (const folder of [share, link])
      expect((await call('PUT', 'data-folder', { folder })).message).toContain('is on a network share');
    const { nextDataFolder, dataFolderNotice } = await call('GET', 'info');
    expect([nextDataFolder, dataFolderNotice]).toEqual([usual, undefined]);
    expect((await openApi(share).call('GET', 'info')).dataFolderNotice).toContain('is on a network share');
  },
);

test.skipIf(process.platform === 'win32')(
  "the deepest mount decides, in Linux's table and in macOS's",
  () => {
    const linux = String.raw`/dev/sda1 / ext4 rw 0 0
systemd-1 /mnt/MRI\040lab autofs rw 0 0
server:/mri /mnt/MRI\040lab nfs4 rw,vers=4.2 0 0
/dev/sdb1 /mnt/MRI\040lab/stick vfat rw 0 0`;
    const mac = `/dev/disk3s1s1 on / (apfs, sealed, local)
//me@server/mri on /mnt/MRI lab (smbfs, nodev, nosuid, mounted by me)
/dev/disk4s1 on /mnt/MRI lab/stick (msdos)`;
    const paths = ['/mnt/MRI lab', '/mnt/MRI lab/data', '/mnt/MRI lab/stick/data', '/mnt/MRI lab 2', '/home'];
    for (const table of [linux, mac])
      expect(paths.filter((path) => isMountedShare(path, table))).toEqual(paths.slice(0, 2));
  },
);

test("a Windows path is a share's if it names a server", () => {
  const shares = ['\\\\server\\mri', '//server/mri', '\\\\?\\UNC\\server\\mri'];
  const local = ['E:\\', '\\\\?\\C:\\data', '\\\\.\\C:\\data', '\\data'];
  expect([...shares, ...local].filter(isUncPath)).toEqual(shares);
});

test('the portable build keeps its data beside itself on request, wherever it is taken', async () => {
  awayFromHome();
  const [stick, elsewhere] = [scratch(), join(scratch(), 'F')];
  expect((await openApi().call('GET', 'info')).portableFolder).toBeUndefined();
  vi.stubEnv('PORTABLE_EXECUTABLE_DIR', stick);
  const { call } = openApi();
  const { portableFolder, nextDataFolder } = await call('GET', 'info');
  expect([nextDataFolder === portableFolder, fs.readdirSync(stick)]).toEqual([false, []]);
  expect((await call('PUT', 'data-folder', { folder: portableFolder })).nextDataFolder).toBe(portableFolder);

  fs.renameSync(stick, elsewhere);
  const usual = awayFromHome();
  vi.stubEnv('PORTABLE_EXECUTABLE_DIR', elsewhere);
  expect((await call('GET', 'info')).nextDataFolder).toBe(join(elsewhere, 'ShimDesk-data'));
  expect((await call('PUT', 'data-folder', { folder: '' })).nextDataFolder).toBe(usual);
});
