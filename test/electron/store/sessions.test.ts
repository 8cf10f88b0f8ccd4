import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { sampleOn } from '../../../core/image/volume.ts';
import { contentPath, folderStore, hashesIn } from '../../../core/io/content-store.ts';
import { makeScratchFolder, SCRATCH_PREFIX } from '../../../core/io/scratch.ts';
import { sum } from '../../../core/lists.ts';
import { axialGrid } from '../../../core/simulate/scan.ts';
import { NEW_SETTINGS } from '../../../electron/sessions/new-settings.ts';
import { openDatabase } from '../../../electron/store/database.ts';
import { SessionStore } from '../../../electron/store/sessions.ts';
import { Sweeper } from '../../../electron/store/sweeper.ts';
import { openApi } from '../../support/api.ts';
import { scratch } from '../../support/folders.ts';
import { ALL_STEPS, bytesAt, exportedValues, imagesIn, shimmed } from '../../support/sessions.ts';

async function deleteEmptySession({ call }) {
  const { id } = await call('POST', 'sessions', { name: 'Empty' });
  return call('DELETE', `sessions/${id}`);
}

describe('the list', () => {
  test('finds every word in names and notes, whatever its case, and takes % and _ as they are', async () => {
    const { call } = openApi();
    for (const name of ['100% done', 'a_b', 'axb', 'Études ШИМ', 'Straße', "O'Neil \\"])
      await call('POST', 'sessions', { name });
    const { id } = await call('POST', 'sessions', { name: 'Cord' });
    await call('PUT', `sessions/${id}/notes`, { notes: 'Moved\nduring the EPI' });
    const found = async (search) =>
      (await call('GET', `sessions?${new URLSearchParams({ search })}`)).map(({ name }) => name);
    for (const [search, name] of [
      ['%', '100% done'],
      ['_', 'a_b'],
      ['éTUDES шим', 'Études ШИМ'],
      ['etudes', 'Études ШИМ'],
      ['STRASSE', 'Straße'],
      ["' \\", "O'Neil \\"],
      [' epi  cord ', 'Cord'],
    ])
      expect(await found(search)).toEqual([name]);
    expect(await found('cord axb')).toEqual([]);
  });

  test('gives the last changed first, up to a limit, and tells how many there are', async () => {
    const { call, send } = openApi();
    for (const name of 'abc') await call('POST', 'sessions', { name });
    const page = await send('GET', 'sessions?limit=2');
    expect(await page.json()).toMatchObject([{ name: 'c' }, { name: 'b' }]);
    expect(page.headers.get('X-Total-Count')).toBe('3');
    expect((await call('GET', 'sessions?limit=-1')).message).toMatch(/whole number/);
  });

  test('keeps notes through other changes, and refuses those that are too long', async () => {
    const { call } = openApi();
    const path = `sessions/${(await call('POST', 'sessions', { name: 'a' })).id}`;
    await call('PUT', `${path}/notes`, { notes: 'kept' });
    expect((await call('PUT', `${path}/notes`, { notes: 'x'.repeat(10_001) })).message).toMatch(/10000/);
    expect(await call('PATCH', path, { name: 'b' })).toMatchObject({ name: 'b', notes: 'kept' });
  });
});

describe('deleting', () => {
  test('a duplicate shares the images, which go with the last session that names them', async () => {
    const api = openApi();
    const { call, dataFolder } = api;
    const first = await shimmed(api, 'x'.repeat(200));
    const [values, images] = [await exportedValues(api, first.id), imagesIn(dataFolder)];
    const copy = await call('POST', `sessions/${first.id}/duplicate`);
    expect(copy).toMatchObject({ name: `${'x'.repeat(193)} (copy)`, results: first.results });
    expect(await call('DELETE', `sessions/${first.id}`)).toEqual({ freedBytes: 0 });
    expect(await exportedValues(api, copy.id)).toEqual(values);
    expect(await call('DELETE', `sessions/${copy.id}`)).toEqual({ freedBytes: sum(Object.values(images)) });
    expect(imagesIn(dataFolder)).toEqual({});
    expect((await call('DELETE', `sessions/${copy.id}`)).message).toMatch(/no longer exists/);
  });

  test('frees the results that later ones replaced, but not what an unsaved form has put', async () => {
    const api = openApi();
    const { id, settings } = await shimmed(api);
    await api.call('PATCH', `sessions/${id}`, { settings: { ...settings, shim: { orders: [1] } } });
    await api.call('POST', `sessions/${id}/compute`, { step: 'export' });
    const { hash } = await api.call('POST', 'contents', Uint8Array.of(1, 2, 3));
    await api.call('DELETE', `sessions/${id}`);
    expect(imagesIn(api.dataFolder)).toEqual({ [hash]: 3 });
  });

  test('ends the job of the session', async () => {
    const { call } = openApi();
    const path = `sessions/${(await call('POST', 'sessions', { name: 'a' })).id}`;
    const importing = call('POST', `${path}/import`, { kind: 'demo' });
    await expect.poll(() => call('GET', `${path}/job`)).not.toBeNull();
    await call('DELETE', path);
    expect((await importing).message).toMatch(/no longer exists/);
    expect(await call('GET', 'sessions')).toEqual([]);
  });

  test.each(['breathing', 'b1'])('keeps every image that the %s demo mentions in any way', async (name) => {
    const first = openApi();
    const { id } = await first.call('POST', 'sessions', { name });
    await first.call('POST', `sessions/${id}/import`, { kind: 'demo', name });
    const { session } = await first.call('POST', `sessions/${id}/compute`, { step: 'export' });
    expect(session.current).toEqual(ALL_STEPS);
    const json = JSON.stringify(session);
    const mentioned = Object.keys(imagesIn(first.dataFolder)).filter((hash) => json.includes(hash));
    await first.close();
    await deleteEmptySession(openApi(first.dataFolder));
    expect(Object.keys(imagesIn(first.dataFolder))).toEqual(mentioned);
  });

  test("a user's text that looks like a reference is none", () => {
    const hash = 'a'.repeat(64);
    expect(hashesIn(JSON.stringify({ notes: `"hash":"${hash}"`, hash: `${hash}0` }))).toEqual([]);
    expect(hashesIn(JSON.stringify([{ hash }, { float32: hash }]))).toEqual([hash]);
  });
});

describe('sweeping', () => {
  function openStores(dataFolder = scratch()) {
    const database = openDatabase(dataFolder);
    onTestFinished(() => void database.close());
    const [sessions, jobs] = [new SessionStore(database), { busySinceMs: Infinity }];
    const put = (byte) => folderStore(join(dataFolder, 'images')).put(Uint8Array.of(byte));
    return { dataFolder, database, sessions, jobs, put, sweeper: new Sweeper(sessions, jobs, dataFolder) };
  }

  test('spares what a setting, a result, a coil, a preset or a preference names', async () => {
    const { dataFolder, database, sessions, put, sweeper } = openStores();
    const files = [0, 1, 2, 3, 4, 5].map((byte) => ({ name: 'file', hash: put(byte) }));
    sessions.release(files.map(({ hash }) => hash));
    const shim = { ...NEW_SETTINGS.shim, scannerConstraints: files[0] };
    const id = sessions.create('a', { ...NEW_SETTINGS, shim });
    sessions.saveResult(id, 'verification', '', { data: { float32: files[1].hash } });
    const addProfile = database.prepare("INSERT INTO profiles VALUES (?, 'a', ?)");
    addProfile.run('coil', JSON.stringify({ fields: files[2] }));
    addProfile.run('preset', JSON.stringify({ coils: [{ profiles: files[3] }] }));
    database.prepare("INSERT INTO preferences VALUES ('a', ?)").run(JSON.stringify(files[4]));
    expect(await sweeper.sweep()).toBe(1);
    expect(imagesIn(dataFolder)).toEqual(Object.fromEntries(files.slice(0, 5).map(({ hash }) => [hash, 1])));
  });

  test("spares a deleted session's image while a job that may have put it too is running", async () => {
    const { sessions, jobs, put, sweeper } = openStores();
    jobs.busySinceMs = Date.now();
    const id = sessions.create('a', NEW_SETTINGS);
    sessions.saveResult(id, 'mask', '', { float32: put(1) });
    sessions.remove(id);
    expect(await sweeper.sweep()).toBe(0);
    jobs.busySinceMs = Infinity;
    expect(await sweeper.sweep()).toBe(1);
  });

  test('a start clears what a killed run left, and nothing else', async () => {
    const first = openApi();
    const { dataFolder } = first;
    const { hash } = await first.call('POST', 'contents', Uint8Array.of(1));
    const shelf = join(contentPath(join(dataFolder, 'images'), hash), '..');
    for (const name of ['.half.part', 'mine.txt']) writeFileSync(join(shelf, name), 'ab');
    const deadPid = spawnSync(process.execPath, ['-e', '']).pid;
    const [abandoned, inUse] = [join(tmpdir(), `${SCRATCH_PREFIX}${deadPid}-abc123`), makeScratchFolder()];
    onTestFinished(() => rmSync(inUse, { recursive: true }));
    mkdirSync(abandoned);
    await first.close();
    openApi(dataFolder);
    await expect.poll(() => imagesIn(dataFolder)).toEqual({ 'mine.txt': 2 });
    await expect.poll(() => existsSync(abandoned)).toBe(false);
    expect(existsSync(inUse)).toBe(true);
  });

  test('the images of a database that was moved away wait for its return', async () => {
    const first = openApi();
    const { dataFolder } = first;
    await shimmed(first);
    await first.close();
    const images = imagesIn(dataFolder);
    renameSync(join(dataFolder, 'shimdesk.sqlite'), join(dataFolder, 'aside.sqlite'));
    await deleteEmptySession(openApi(dataFolder));
    expect(imagesIn(dataFolder)).toEqual(images);
  });
});

test('an attached image is kept without the text of its header', async () => {
  const api = openApi();
  const image = Buffer.from(encodeNifti(sampleOn(axialGrid([2, 2, 2], [1, 1, 1]), () => 1)));
  const named = Buffer.from(image);
  named.write('Doe^Jane', 148);
  const { hash } = await api.call('POST', 'contents', named);
  expect(Buffer.from(await bytesAt(api, `contents/${hash}`))).toEqual(image);
});
