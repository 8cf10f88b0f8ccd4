import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { hashesIn, sha256 } from '../../../core/io/content-store.ts';
import { openApi } from '../../support/api.ts';
import { jsonIn } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { ROOT } from '../../support/needs.ts';
import { expectClose, rowsIn } from '../../support/numbers.ts';
import { ALL_STEPS, bytesAt, exportedValues } from '../../support/sessions.ts';

const RELEASES = join(ROOT, 'test/fixtures/sessions');

describe.each(readdirSync(RELEASES))('a session of version %s', (version) => {
  const expected = jsonIn(RELEASES, version, 'expected.json');

  async function expectWhole(api, session) {
    expect(session).toMatchObject(expected.session);
    expect(Object.keys(session.results).sort()).toEqual(ALL_STEPS.toSorted());
    for (const hash of hashesIn(JSON.stringify(session)))
      expect(sha256(await bytesAt(api, `contents/${hash}`))).toBe(hash);

    const stored = ['fieldMap', 'mask', 'shim'].flatMap((step) => session.results[step].warnings);
    expect(stored.length).toBeGreaterThan(0);
    expect(
      session.notices
        .filter(({ code }) => code === 'stored-warning')
        .map(({ level, message }) => [level, message]),
    ).toEqual(stored.map((message) => ['check', message]));

    const path = `sessions/${session.id}`;
    const expectValues = async () => {
      expect((await api.call('POST', `${path}/compute`, { step: 'export' })).session.current).toEqual(
        ALL_STEPS,
      );
      const values = await exportedValues(api, session.id);
      expect(Object.keys(values)).toEqual(Object.keys(expected.values));
      expectClose(Object.values(values).map(rowsIn), Object.values(expected.values).map(rowsIn), 0.01);
    };
    await expectValues();
    // A setting that is a hair different has every step computed again, from the stored scans.
    const { settings } = session;
    const fieldMap = { ...settings.fieldMap, threshold: settings.fieldMap.threshold + 1e-9 };
    expect((await api.call('PATCH', path, { settings: { ...settings, fieldMap } })).current).toEqual([
      'import',
    ]);
    await expectValues();
  }

  test('opens from its data folder', async () => {
    const dataFolder = scratch();
    cpSync(join(RELEASES, version, 'data'), dataFolder, { recursive: true });
    const api = openApi(dataFolder);
    expect(await api.call('GET', 'sessions')).toMatchObject([
      { id: expected.id, updatedAt: expected.updatedAt },
    ]);
    await expectWhole(api, await api.call('GET', `sessions/${expected.id}`));
  });

  test('opens from its file', async () => {
    const api = openApi();
    const file = readFileSync(join(RELEASES, version, 'session.shimdesk'));
    await expectWhole(api, await api.call('POST', 'sessions/file', file));
  });
});

describe('a GE session of version 0.1.0', () => {
  // Its ball has 31 Hz less, and 13.3, −20.7 and 8.9 µT/m more towards right, anterior and superior, than a flat field.
  const FILE = readFileSync(join(ROOT, 'test/fixtures/ge-0.1.0.shimdesk'));
  const stopsOf = ({ notices }) => notices.filter(({ level }) => level === 'stop').map(({ code }) => code);

  test('opens whole, with a stop on its old values', async () => {
    const api = openApi();
    const session = await api.call('POST', 'sessions/file', FILE);
    expect([session.current, stopsOf(session)]).toEqual([ALL_STEPS, ['values-outdated']]);
    expectClose(rowsIn(Object.values(await exportedValues(api, session.id))[0])[0], [31, -133, 207, -89], 1);
  });

  test.for(['is computed again', 'gets another mask'])("has the console's signs once it %s", async (way) => {
    const api = openApi();
    const { id, settings } = await api.call('POST', 'sessions/file', FILE);
    const mask = { operations: [{ mode: 'add', shape: { kind: 'threshold', fraction: 0.3 } }] };
    if (way === 'is computed again') await api.call('DELETE', `sessions/${id}/results`);
    else await api.call('PATCH', `sessions/${id}`, { settings: { ...settings, mask } });
    const { session } = await api.call('POST', `sessions/${id}/compute`, { step: 'export' });
    expectClose(session.results.shim.changes[0], [-31, -13.3, 20.7, -8.9], 0.2);
    expect(stopsOf(session)).toEqual([]);
  });
});
