import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  closeSync,
  cpSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { describe, expect, onTestFinished, test } from 'vitest';
import { contentPath } from '../../../core/io/content-store.ts';
import { NEW_SETTINGS } from '../../../electron/sessions/new-settings.ts';
import { openDatabase } from '../../../electron/store/database.ts';
import { explained } from '../../../electron/store/faults.ts';
import { MIGRATIONS } from '../../../electron/store/migrations.ts';
import { SessionStore } from '../../../electron/store/sessions.ts';
import { openApi } from '../../support/api.ts';
import { scratch } from '../../support/folders.ts';
import { ROOT } from '../../support/needs.ts';
import { ballDicom } from '../../support/phantoms.ts';
import { bytesAt, clientOf, exportedValues, imagesIn, shimmed, uploaded } from '../../support/sessions.ts';

const databaseIn = (folder) => join(folder, 'shimdesk.sqlite');

function open(folder, migrations) {
  const database = openDatabase(folder, migrations);
  onTestFinished(() => void database.close());
  return { database, sessions: new SessionStore(database) };
}

/** A closed data folder with one session. */
function savedFolder() {
  const folder = scratch();
  const { database, sessions } = open(folder);
  const id = sessions.create('Kept', NEW_SETTINGS);
  const page = database.prepare("SELECT rootpage FROM sqlite_schema WHERE name = 'results'").pluck().get();
  sessions.saveResult(id, 'export', 'key', { warnings: [] });
  database.close();
  const damageResults = () => {
    const handle = openSync(databaseIn(folder), 'r+');
    writeSync(handle, Buffer.alloc(4096, 0xee), 0, 4096, (page - 1) * 4096);
    closeSync(handle);
  };
  return { folder, id, damageResults };
}

describe('a full disk', () => {
  test('stops a change whole, and a deletion makes room', () => {
    const { database, sessions } = open(scratch());
    const [id, other] = ['Kept', 'Large'].map((name) => sessions.create(name, NEW_SETTINGS));
    sessions.saveResult(id, 'mask', 'key', { small: true });
    sessions.saveResult(other, 'mask', 'key', { filler: 'x'.repeat(200_000) });
    const before = sessions.get(id);
    database.pragma('max_page_count = 1');
    const replace = () => sessions.replaceScans(id, 'new', { filler: 'x'.repeat(100_000) }, { name: 'New' });
    expect(replace).toThrow(/Cannot save to .*shimdesk.sqlite: the disk is full.*Free some space/);
    expect(sessions.get(id)).toEqual(before);
    sessions.remove(other);
    replace();
    expect(sessions.get(id).name).toBe('New');
  });

  test('is named wherever a write meets it', () => {
    const error = Object.assign(new Error('ENOSPC'), { code: 'ENOSPC', path: 'scan.dcm' });
    expect(explained(error).message).toMatch(/^Cannot write scan.dcm: the disk is full. Free/);
  });

  test.skipIf(process.platform === 'win32')('is told by the running app, from any thread', async () => {
    const first = openApi();
    const { id } = await shimmed(first);
    const values = await exportedValues(first, id);
    const session = await first.call('GET', `sessions/${id}`);
    await first.close();
    // No file may pass 400 blocks of 512 bytes.
    const launch = [process.execPath, join(ROOT, 'dist/electron/launch.js'), '--browser', '--no-open'];
    const child = spawn('sh', ['-c', 'ulimit -f 400 && exec "$@"', 'sh', ...launch], {
      env: { ...process.env, SHIMDESK_DATA: first.dataFolder },
    });
    const exited = once(child, 'exit');
    onTestFinished(() => void child.kill('SIGKILL'));
    const { call } = clientOf(/http:\S+/.exec(String(await once(child.stdout, 'data')))[0]);
    const path = `sessions/${session.id}`;

    expect(await call('POST', `${path}/import`, { kind: 'demo' })).toEqual({
      session,
      failure: { step: 'import', message: expect.stringMatching(/^Cannot write .*Free some space/) },
    });
    expect((await call('POST', 'contents', new Uint8Array(1e6))).message).toMatch(
      /^Cannot write .*Free some space/,
    );
    let [saved, refusal] = ['', null];
    for (let n = 0; n < 200 && !refusal; n++) {
      const notes = `${n}`.padEnd(9000, '.');
      refusal = await call('PUT', `${path}/notes`, { notes });
      if (!refusal) saved = notes;
    }
    expect(refusal.message).toMatch(/^Cannot save to .*shimdesk.sqlite: the disk is full/);
    child.kill('SIGKILL');
    await exited;

    const after = openApi(first.dataFolder);
    expect(await after.call('GET', path)).toMatchObject({ notes: saved, results: session.results });
    expect(await exportedValues(after, session.id)).toEqual(values);
    expect(Object.keys(imagesIn(first.dataFolder)).filter((name) => name.endsWith('.part'))).toEqual([]);
  });
});

test.each([
  ['missing', (path) => rmSync(path)],
  ['damaged', (path) => writeFileSync(path, readFileSync(path).reverse())],
])('a %s image is named, changes no result, and is mended by importing again', async (word, spoil) => {
  const api = openApi();
  const { id, settings } = await shimmed(api);
  const values = await exportedValues(api, id);
  const { results } = await api.call('GET', `sessions/${id}`);
  const hash = results.fieldMap.fieldHz.data.float32;
  spoil(contentPath(join(api.dataFolder, 'images'), hash));
  const message = new RegExp(`is ${word}.*${hash}. Restore .* import the scans again`);
  for (const path of [`contents/${hash}`, `sessions/${id}/export`, `sessions/${id}/file`])
    await expect(bytesAt(api, path)).rejects.toThrow(message);
  await api.call('PATCH', `sessions/${id}`, { settings: { ...settings, shim: { orders: [1] } } });
  const { session, failure } = await api.call('POST', `sessions/${id}/compute`, { step: 'shim' });
  expect([session.results, failure.message]).toEqual([results, expect.stringMatching(message)]);

  await api.call('PATCH', `sessions/${id}`, { settings });
  await api.call('POST', `sessions/${id}/import`, await uploaded(api, ballDicom()));
  await api.call('POST', `sessions/${id}/compute`, { step: 'export' });
  expect(await exportedValues(api, id)).toEqual(values);
});

describe('a database that cannot be used keeps its bytes', () => {
  const edit = (folder, sql) => new Database(databaseIn(folder)).exec(sql).close();

  test.each([
    ['with a damaged page', ({ damageResults }) => damageResults(), /is damaged.*backup/],
    [
      'cut off',
      ({ folder }) => writeFileSync(databaseIn(folder), readFileSync(databaseIn(folder)).subarray(0, 9000)),
      /is damaged.*backup/,
    ],
    ['from a newer version', ({ folder }) => edit(folder, 'PRAGMA user_version = 99'), /newer ShimDesk/],
    ['of another program', ({ folder }) => edit(folder, 'PRAGMA user_version = 0'), /not ShimDesk's/],
  ])('%s', (_, spoil, message) => {
    const saved = savedFolder();
    spoil(saved);
    const bytes = readFileSync(databaseIn(saved.folder));
    expect(() => openDatabase(saved.folder)).toThrow(message);
    expect(readFileSync(databaseIn(saved.folder)).equals(bytes)).toBe(true);
  });

  test('when a newer version was killed with changes in its log', () => {
    const { folder } = savedFolder();
    open(folder).database.pragma('user_version = 99');
    const copy = scratch();
    cpSync(folder, copy, { recursive: true });
    const bytes = () => ['', '-wal'].map((end) => readFileSync(databaseIn(copy) + end, 'hex'));
    const before = bytes();
    expect(() => openDatabase(copy)).toThrow(/newer ShimDesk/);
    expect(bytes()).toEqual(before);
  });

  test('when the damage shows only in use', () => {
    const { folder, id, damageResults } = savedFolder();
    const { database, sessions } = open(folder);
    damageResults();
    const bytes = readFileSync(databaseIn(folder));
    expect(() => sessions.get(id)).toThrow(/shimdesk.sqlite: it is damaged/);
    expect(() => sessions.create('More', NEW_SETTINGS)).toThrow(/shimdesk.sqlite: it is damaged/);
    database.close();
    expect(readFileSync(databaseIn(folder)).equals(bytes)).toBe(true);
  });
});

test('a session whose record is garbled is named, and can still be deleted', () => {
  const { folder, id } = savedFolder();
  const { database, sessions } = open(folder);
  database.exec("UPDATE sessions SET settings = '{'");
  expect(() => sessions.get(id)).toThrow(/record in .*shimdesk.sqlite is damaged/);
  sessions.remove(id);
  expect(sessions.list()).toEqual([]);
});

describe('a migration', () => {
  const RENAME = "UPDATE sessions SET name = 'Migrated';";
  const names = ({ sessions }) => sessions.list().map(({ name }) => name);

  test('backs the database up first, once', () => {
    const { folder } = savedFolder();
    open(folder, [...MIGRATIONS, RENAME]).database.close();
    expect(names(open(folder, [...MIGRATIONS, RENAME]))).toEqual(['Migrated']);
    const backups = readdirSync(join(folder, 'backups'));
    expect(backups).toEqual([expect.stringMatching(`^shimdesk-v${MIGRATIONS.length}-.*\\.sqlite$`)]);
    const restored = scratch({ 'shimdesk.sqlite': readFileSync(join(folder, 'backups', backups[0])) });
    expect(names(open(restored))).toEqual(['Kept']);
  });

  test('that fails leaves the database to the version before', () => {
    const { folder } = savedFolder();
    expect(() => openDatabase(folder, [...MIGRATIONS, RENAME, 'DROP TABLE absent'])).toThrow(
      /Cannot bring .* up to date \(no such table: absent\).*backups/,
    );
    expect(names(open(folder))).toEqual(['Kept']);
  });

  test('does not start without its backup', () => {
    const { folder } = savedFolder();
    writeFileSync(join(folder, 'backups'), '');
    expect(() => openDatabase(folder, [...MIGRATIONS, RENAME])).toThrow(/Cannot back up/);
    expect(names(open(folder))).toEqual(['Kept']);
  });
});
