import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { openApi } from '../../support/api.ts';
import { ALL_STEPS, bytesAt, exportedValues, imagesIn, shimmed } from '../../support/sessions.ts';

const FILE = 'sessions/file?name=ball.shimdesk';

function withManifest(file, edit) {
  const entries = unzipSync(file);
  const manifest = JSON.parse(strFromU8(entries['session.json']));
  edit(manifest);
  return zipSync({ ...entries, 'session.json': strToU8(JSON.stringify(manifest)) });
}

test('a session is the same on another machine, and opening its file twice gives two', async () => {
  const [here, there] = [openApi(), openApi()];
  const { id } = await shimmed(here, '<b>Bäll</b> ../..');
  await here.call('PUT', `sessions/${id}/notes`, { notes: 'Two\nlines' });
  const original = await here.call('GET', `sessions/${id}`);
  const file = await bytesAt(here, `sessions/${id}/file`);
  const [first, second] = [await there.call('POST', FILE, file), await there.call('POST', FILE, file)];
  expect({ ...first, id, updatedAt: original.updatedAt }).toEqual(original);
  expect((await there.call('GET', 'sessions')).map((session) => session.id)).toEqual([second.id, first.id]);
  expect(imagesIn(there.dataFolder)).toEqual(imagesIn(here.dataFolder));
  const values = await exportedValues(here, id);
  expect(Object.keys(values)).not.toEqual([]);
  expect(await exportedValues(there, first.id)).toEqual(values);
});

test('an export folder neither leaves nor arrives, and the results stay current without it', async () => {
  const api = openApi();
  const { id, settings } = await shimmed(api);
  await api.call('PATCH', `sessions/${id}`, { settings: { ...settings, export: { folder: '/Jane Doe' } } });
  await api.call('POST', `sessions/${id}/compute`, { step: 'export' });
  const file = await bytesAt(api, `sessions/${id}/file`);
  expect(strFromU8(unzipSync(file)['session.json'])).not.toContain('Jane');
  expect((await api.call('POST', FILE, file)).current).toEqual(ALL_STEPS);
  const planted = withManifest(file, ({ session }) => (session.settings.export.folder = '/elsewhere'));
  expect((await api.call('POST', FILE, planted)).settings.export).not.toHaveProperty('folder');
});

test('a session without scans travels too', async () => {
  const api = openApi();
  const { id } = await api.call('POST', 'sessions', { name: 'Blank' });
  const file = await bytesAt(api, `sessions/${id}/file`);
  expect(await api.call('POST', FILE, file)).toMatchObject({ name: 'Blank', current: [] });
});

test('a foreign, newer or damaged file is refused by name, and leaves nothing behind', async () => {
  const [here, there] = [openApi(), openApi()];
  const file = await bytesAt(here, `sessions/${(await shimmed(here)).id}/file`);
  const { [Object.keys(unzipSync(file)).at(-1)]: lastImage, ...allButLast } = unzipSync(file);
  const lastName = Object.keys(unzipSync(file)).at(-1);
  const flipped = (at) => file.with(at, file[at] ^ 0xff);
  const cases = [
    [new Uint8Array(), /is not a ShimDesk session/],
    [strToU8('Dear colleague'), /is not a ShimDesk session/],
    [zipSync({ 'scan.dcm': lastImage }), /is not a ShimDesk session/],
    [zipSync({ 'session.json': strToU8('{"tabs":[]}') }), /is not a ShimDesk session/],
    [withManifest(file, (manifest) => (manifest.version = 2)), /newer ShimDesk. Update/],
    [file.subarray(0, file.length >> 1), /is damaged: it is cut off/],
    [flipped(500), /is damaged: session.json/],
    [flipped(file.length >> 1), /is damaged: images/],
    [zipSync(allButLast), /is damaged: the image \w+ is missing/],
    [zipSync({ ...allButLast, [lastName]: lastImage.subarray(1) }), /is damaged: the image \w+ has changed/],
    [withManifest(file, ({ session }) => (session.settings.shim.orders = [9])), /settings.shim.orders/],
    [
      withManifest(file, ({ session }) => (session.rows.find(({ step }) => step === 'import').result = {})),
      /is damaged: its results/,
    ],
  ];
  for (const [bytes, message] of cases) {
    const response = await there.send('POST', FILE, bytes);
    const reply = await response.json();
    expect([response.status, reply.message]).toEqual([400, expect.stringMatching(message)]);
    expect(reply.message).toMatch(/^ball\.shimdesk /);
    expect([await there.call('GET', 'sessions'), imagesIn(there.dataFolder)]).toEqual([[], {}]);
  }
});
