import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { NEW_SETTINGS } from '../../../electron/sessions/new-settings.ts';
import { openReader } from '../../../electron/store/database.ts';
import { MIGRATIONS } from '../../../electron/store/migrations.ts';
import { SessionStore } from '../../../electron/store/sessions.ts';
import { openApi } from '../../support/api.ts';
import { scratch } from '../../support/folders.ts';
import { ROOT } from '../../support/needs.ts';
import { freePort } from '../../support/scanner.ts';

const isReadableIn = (folder) =>
  readdirSync(folder)
    .filter((name) => /sqlite(-wal)?$/.test(name))
    .some((name) => readFileSync(join(folder, name)).includes('Quixote'));

test("a deleted session's names and notes cannot be read while the app still runs", async () => {
  const { call, dataFolder } = openApi();
  const add = async (name) => (await call('POST', 'sessions', { name })).id;
  const [first, second] = [await add('Quixote'), await add('Second')];
  await call('PATCH', `sessions/${first}`, { name: 'Renamed' });
  await call('PUT', `sessions/${first}/notes`, { notes: 'Quixote '.repeat(1000) });
  expect(isReadableIn(dataFolder)).toBe(true);
  await call('DELETE', `sessions/${first}`);
  expect(isReadableIn(dataFolder)).toBe(false);

  // A reader keeps the log as it is, until it has done.
  await call('PATCH', `sessions/${second}`, { name: 'Quixote' });
  const reader = openReader(join(dataFolder, 'shimdesk.sqlite'));
  reader.exec('BEGIN; SELECT * FROM sessions');
  await call('DELETE', `sessions/${second}`);
  reader.close();
  await expect.poll(() => isReadableIn(dataFolder)).toBe(false);
});

test('what an earlier version deleted is erased at the start, and the rest is kept', async () => {
  const folder = scratch();
  const database = new Database(join(folder, 'shimdesk.sqlite'));
  database.exec(`PRAGMA secure_delete = OFF; ${MIGRATIONS[0]}; PRAGMA user_version = 1`);
  for (const name of ['Quixote', 'Kept']) new SessionStore(database).create(name, NEW_SETTINGS);
  database.exec("DELETE FROM sessions WHERE name LIKE 'Q%'").close();
  expect(isReadableIn(folder)).toBe(true);
  expect(await openApi(folder).call('GET', 'sessions')).toMatchObject([{ name: 'Kept' }]);
  expect(isReadableIn(folder)).toBe(false);
});

/** Runs a command that sees a disk of 16 MB at `folder`. The mount is its own, and ends with it. */
const onSmallDisk = (folder, ...command) => [
  'unshare',
  ['-rm', 'sh', '-c', 'mount -t tmpfs -o size=16m small "$0" && exec "$@"', folder, ...command],
];
const hasSmallDisks = spawnSync(...onSmallDisk(tmpdir(), 'true')).status === 0;

test.skipIf(!hasSmallDisks)(
  'on a full disk the app starts, switches the receiver off and deletes (where Linux lends a disk)',
  async () => {
    const port = await freePort();
    const script = `
    import { appendFileSync } from 'node:fs';
    import { openApplication } from '${pathToFileURL(join(ROOT, 'dist/electron/application.js'))}';
    const folder = process.argv[2];
    const fill = () => { try { for (;;) appendFileSync(folder + '/filler', Buffer.alloc(4096)); } catch {} };
    let app = openApplication(folder);
    const call = async (method, path, body) =>
      (await app.fetch(new Request('http://app/api/' + path, { method, body: JSON.stringify(body) }))).json();
    const ids = [];
    for (const name of ['One', 'Two', 'Three']) ids.push((await call('POST', 'sessions', { name })).id);
    const receiver = (isOn) => call('PUT', 'preferences', { inbox: { receiver: { isOn, port: Number(process.argv[3]) } } });
    await receiver(true);
    const told = [];
    fill();
    told.push((await call('POST', 'sessions', { name: 'Four' })).message);
    told.push((await receiver(false)).preferences?.inbox.receiver.isOn);
    fill();
    told.push(await call('DELETE', 'sessions/' + ids[0]));
    await app.close();
    fill();
    app = openApplication(folder);
    told.push(await call('DELETE', 'sessions/' + ids[1]), (await call('GET', 'sessions')).map(({ name }) => name));
    await app.close();
    console.log(JSON.stringify(told));`;
    const [path, disk] = [join(scratch({ 'full.mjs': script }), 'full.mjs'), scratch()];
    const told = execFileSync(...onSmallDisk(disk, process.execPath, path, disk, String(port)));
    expect(JSON.parse(told)).toEqual([
      expect.stringContaining('the disk is full'),
      false,
      { freedBytes: 0 },
      { freedBytes: 0 },
      ['Three'],
    ]);
  },
);
