import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runBuilt, textIn } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { needing, ROOT } from '../../support/needs.ts';

const withPosix = needing('POSIX signals and a shell', process.platform !== 'win32');

const PHANTOM = ['simulate', 'phantom', '--size', '64', '-o'];
const everythingIn = (folder) => readdirSync(folder, { recursive: true }).sort();

/** Runs `shimdesk` in a process that has first run some code. */
function runAfter(code, args, env = {}) {
  const preload = `import fs from 'node:fs'; import { syncBuiltinESMExports } from 'node:module';
    ${code}; syncBuiltinESMExports();`;
  const NODE_OPTIONS = `--import data:text/javascript,${encodeURIComponent(preload)}`;
  return runBuilt('shimdesk', args, { env: { ...process.env, ...env, NODE_OPTIONS } });
}

const atRename = (count, action) =>
  `let n = 0; const rename = fs.renameSync; fs.renameSync = (...paths) => { if (++n === ${count}) ${action}; rename(...paths); }`;
const CTRL_C = "process.kill(process.pid, 'SIGINT')";

test('on Windows, a file that a virus scanner holds for a moment is waited for', () => {
  const held = atRename(
    1,
    "{ Object.defineProperty(process, 'platform', { value: 'win32' }); throw Object.assign(new Error(), { code: 'EPERM' }); }",
  );
  const folder = scratch();
  expect(runAfter(held, [...PHANTOM, folder]).status).toBe(0);
  expect(everythingIn(folder).filter((name) => name.endsWith('.part'))).toEqual([]);
});

test("a folder that exists is not made again, which Windows refuses at a drive's root", () => {
  const root = scratch();
  const refused = `const mkdir = fs.mkdirSync; fs.mkdirSync = (path, options) => {
    if (path === ${JSON.stringify(root)}) throw Object.assign(new Error(), { code: 'EPERM' });
    return mkdir(path, options); }`;
  expect(runAfter(refused, [...PHANTOM, root])).toMatchObject({ status: 0, stderr: '' });
});

withPosix('a command that is stopped', () => {
  test('by a reader that leaves prints no error', () => {
    const line = 'sleep 0.2; "$0" "$1" --help';
    const { stderr } = spawnSync('sh', [
      '-c',
      `(${line}) | true`,
      process.execPath,
      join(ROOT, 'dist/core/cli/bin/sct_maths.js'),
    ]);
    expect(String(stderr)).toBe('');
  });

  test('by Ctrl-C while it writes leaves all its files, and no others', () => {
    const [whole, stopped] = [scratch(), scratch()];
    expect(runBuilt('shimdesk', [...PHANTOM, whole]).status).toBe(0);
    expect(runAfter(atRename(2, CTRL_C), [...PHANTOM, stopped]).status).toBe(130);
    expect(everythingIn(stopped)).toEqual(everythingIn(whole));
  });

  test('by Ctrl-C before it writes leaves nothing, not even among the temporary files', () => {
    const TMPDIR = scratch();
    const { status, stderr } = runAfter(atRename(1, CTRL_C), ['demo', 'b1', '-o', join(TMPDIR, 'out')], {
      TMPDIR,
    });
    expect([status, stderr, everythingIn(TMPDIR)]).toEqual([130, '', []]);
  });

  test('by a full disk says so, and leaves not even its new folders', () => {
    const folder = scratch();
    const command = [
      process.execPath,
      join(ROOT, 'dist/core/cli/bin/shimdesk.js'),
      ...PHANTOM,
      join(folder, 'a/b'),
    ];
    const { status, stderr } = spawnSync('sh', ['-c', 'ulimit -f 8 && exec "$@"', 'sh', ...command], {
      encoding: 'utf8',
    });
    expect(stderr).toMatch(/^Error: Cannot write .*a\/b\/.*no room.*\n$/);
    expect([status, everythingIn(folder)]).toEqual([1, []]);
  });

  test('by a temporary folder that cannot be made names it', () => {
    const TMPDIR = join(scratch(), 'gone');
    const { stderr } = runBuilt('shimdesk', ['run', scratch(), '-o', scratch()], {
      env: { ...process.env, TMPDIR },
    });
    expect(stderr).toMatch(/^Error: Cannot .*gone.*does not exist.*\n$/);
  });
});

describe('over an earlier run', () => {
  const EARLIER = { 'magnitude_TE0.json': 'earlier', 'true_field_hz.nii': 'earlier' };

  test.for(['linux', 'win32'])(
    'a file that another program holds leaves that run as it was, on %s',
    (platform) => {
      const folder = scratch(EARLIER);
      // The fifth rename fails however often it is tried, as Windows does.
      const busy = `let n = 0, held; const rename = fs.renameSync; fs.renameSync = (...paths) => {
      if (++n === 5) { held = paths.join(); Object.defineProperty(process, 'platform', { value: '${platform}' }); }
      if (paths.join() === held) throw Object.assign(new Error(), { code: 'EBUSY' });
      rename(...paths); }`;
      expect(runAfter(busy, [...PHANTOM, folder]).stderr).toMatch(/another program has it open/);
      expect(Object.fromEntries(everythingIn(folder).map((name) => [name, textIn(folder, name)]))).toEqual(
        EARLIER,
      );
    },
  );

  test('every file is replaced, and no copy is left', () => {
    const folder = scratch(EARLIER);
    runBuilt('shimdesk', [...PHANTOM, folder]);
    for (const name of Object.keys(EARLIER)) expect(textIn(folder, name)).not.toBe('earlier');
    expect(everythingIn(folder).filter((name) => name.startsWith('.'))).toEqual([]);
  });
});

test('progress shows on a terminal and is wiped; a pipe gets none. Spaces and accents in paths do no harm', () => {
  const folder = join(scratch(), 'Données de l’étude #2 (100%)');
  runBuilt('shimdesk', [...PHANTOM, folder]);
  const output = join(folder, 'résultat lissé.nii.gz');
  const args = ['maths', '-i', join(folder, 'true_field_hz.nii'), '-smooth', '1', '-add', '1', '-o', output];
  expect(runAfter('process.stderr.isTTY = true', args).stderr).toBe('\r\x1b[KComputing…\r\x1b[K');
  expect(runBuilt('shimdesk', args).stderr).toBe('');
  expect(existsSync(output)).toBe(true);
});
