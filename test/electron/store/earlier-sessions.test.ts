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
