import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { openApi } from '../../support/api.ts';
import { textIn } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { expectClose, rowsIn } from '../../support/numbers.ts';
import { ballDicom, SHIM_ERROR } from '../../support/phantoms.ts';

const STEPS = ['import', 'fieldMap', 'mask', 'shim', 'export'];

/** A session with the ball imported through the desktop's dialogs, which answer with `folders`. */
async function importedSession() {
  const folders = { import: scratch(ballDicom()), export: scratch() };
  const api = openApi(scratch(), { chooseFolder: async (purpose) => folders[purpose] });
  const { id } = await api.call('POST', 'sessions', { name: "Robert'); DROP TABLE sessions;--" });
  const path = `sessions/${id}`;
  const { session } = await api.call('POST', `${path}/import`, { kind: 'dialog' });
  const change = (part) => api.call('PATCH', path, { settings: { ...session.settings, ...part } });
  const compute = (step) => api.call('POST', `${path}/compute`, { step });
  return { ...api, folders, path, change, compute };
}

test('a shim is saved in a folder of its own, even once the scans are gone', async () => {
  const { call, compute, folders, path } = await importedSession();
  rmSync(folders.import, { recursive: true });
  expect((await compute('export')).session.current).toEqual(STEPS);
  const { folder } = await call('POST', `${path}/export`);
  expect(readdirSync(folders.export).map((name) => join(folders.export, name))).toEqual([folder]);
  expectClose(
    rowsIn(textIn(folder, 'coefs_coil0_ShimDesk_Simulator_1.txt'))[0],
    SHIM_ERROR.map((error) => -error),
    1.5,
  );
});

test('a changed step makes the later ones stale, and a stale shim cannot be exported', async () => {
  const { send, change, compute, path } = await importedSession();
  await compute('export');
  expect((await change({ mask: { operations: [] } })).current).toEqual(['import', 'fieldMap']);
  const refused = await send('GET', `${path}/export`);
  expect([refused.status, await refused.text()]).toEqual([400, expect.stringContaining('Compute it again')]);
  expect((await change({})).current).toEqual(STEPS);
});

test('a failed import leaves the session as it was', async () => {
  const { call, compute, folders, path } = await importedSession();
  const { session } = await compute('shim');
  folders.import = scratch();
  expect(await call('POST', `${path}/import`, { kind: 'dialog' })).toEqual({
    session,
    failure: { step: 'import', message: expect.stringContaining('is empty') },
  });
});

test('a job tells its progress, can be cancelled, and leaves the workers usable', async () => {
  const { call, compute, path } = await importedSession();
  const importing = call('POST', `${path}/import`, { kind: 'demo' });
  await expect.poll(() => call('GET', `${path}/job`)).toMatchObject({ label: expect.any(String) });
  await call('DELETE', `${path}/job`);
  expect(await importing).toMatchObject({
    failure: { message: 'Cancelled.' },
    session: { isSimulated: false },
  });
  expect((await compute('export')).session.current).toEqual(STEPS);
});

test('sessions and preferences are whole after a restart', async () => {
  const first = await importedSession();
  await first.call('PUT', 'preferences', { dcm2niixPath: 'elsewhere' });
  await first.change({ shim: { orders: [1] } });
  const { session } = await first.compute('shim');
  await first.close();
  const { call } = openApi(first.dataFolder);
  expect(await call('GET', first.path)).toEqual(session);
  expect(await call('GET', 'sessions')).toMatchObject([{ name: "Robert'); DROP TABLE sessions;--" }]);
  expect((await call('GET', 'info')).preferences).toMatchObject({ dcm2niixPath: 'elsewhere' });
});

test('a setting out of range is refused, and not saved', async () => {
  const { call, change, path } = await importedSession();
  expect((await change({ shim: { orders: [9] } })).message).toMatch(/out of range.*shim.orders/);
  expect((await call('GET', path)).settings.shim.orders).toEqual([0, 1, 2]);
});

test('a database that is damaged, or from a newer version, is named and left alone', () => {
  const [damaged, newer] = [scratch(), scratch()];
  writeFileSync(join(damaged, 'shimdesk.sqlite'), 'This is not a database.'.repeat(40));
  expect(() => openApi(damaged)).toThrow(/Cannot open .*shimdesk.sqlite.*backup/);
  expect(textIn(damaged, 'shimdesk.sqlite')).toBe('This is not a database.'.repeat(40));
  new Database(join(newer, 'shimdesk.sqlite')).exec('PRAGMA user_version = 999').close();
  expect(() => openApi(newer)).toThrow(/newer ShimDesk/);
});
