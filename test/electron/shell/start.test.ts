import { fork } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { chooseDataFolder, chosenDataFolder } from '../../../electron/store/data-folder.ts';
import { runBuilt } from '../../support/commands.ts';
import { awayFromHome, scratch } from '../../support/folders.ts';
import { ROOT } from '../../support/needs.ts';

/** Starts the desktop's main process on a stand-in for Electron. */
function start(answers = {}) {
  const child = fork(join(ROOT, 'dist/electron/main.js'), {
    execArgv: ['--import', pathToFileURL(join(ROOT, 'test/support/electron-stand-in.ts')).href],
    env: { ...process.env, STAND_IN: JSON.stringify(answers) },
    silent: true,
  });
  const seen = {};
  createInterface(child.stdout).on('line', (line) => Object.assign(seen, JSON.parse(line)));
  const ended = once(child, 'close').then(([code]) => ({ ...seen, code }));
  onTestFinished(() => (child.kill(), ended));
  return { child, seen, ended };
}

const unwritable = () => join(scratch({ file: '' }), 'file', 'data');

test('a data folder that is gone is named, and the usual one is used only with consent', async () => {
  const usual = awayFromHome();
  const gone = scratch();
  chooseDataFolder(gone);
  rmSync(gone, { recursive: true });
  const question = expect.stringContaining(`${gone} is not there`);

  const refused = await start({ button: 1 }).ended;
  expect([refused.question, refused.buttons[1], refused.opens]).toEqual([question, 'Quit', undefined]);
  expect(await start({ button: 0 }).ended).toMatchObject({ question, opens: usual, code: 0 });
  // The disk may be back at the next start.
  expect(chosenDataFolder()).toBe(gone);

  const { status, stderr } = runBuilt('shimdesk-app', ['--browser', '--no-open'], { timeout: 60_000 });
  expect([status, stderr]).toEqual([1, expect.stringContaining(`SHIMDESK_DATA to ${usual}`)]);
});

test('a data folder that cannot be written offers the usual one; if that cannot either, a box names both', async () => {
  const [folder, home] = [unwritable(), unwritable()];
  awayFromHome();
  vi.stubEnv('SHIMDESK_DATA', folder);
  expect(await start({ button: 1 }).ended).toMatchObject({ question: expect.stringContaining(folder) });
  awayFromHome(home);
  vi.stubEnv('SHIMDESK_DATA', folder);
  const { error, code } = await start().ended;
  expect([error.includes(folder), error.includes(home), code]).toEqual([true, true, 1]);
});

test('a second start ends quietly if the first comes forward, and otherwise names the lock', async () => {
  const lock = join(awayFromHome(), 'window');
  const first = start({ staysOpen: true });
  await expect.poll(() => first.seen.opens).toBeDefined();
  const second = start({ hasLock: false });
  await expect.poll(() => second.seen.asksForLock).toBe(true);
  first.child.send('second-instance');
  expect(await second.ended).toEqual({ asksForLock: true, code: 0 });
  expect(first.seen.comesForward).toBe(true);

  expect(await start({ hasLock: false }).ended).toMatchObject({
    error: expect.stringContaining(`The lock in ${lock} cannot be taken`),
    code: 1,
  });
});
