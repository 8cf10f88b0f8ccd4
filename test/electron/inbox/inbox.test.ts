import { readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { openApi } from '../../support/api.ts';
import { inFolder, rescanned, underNewUids } from '../../support/dicom.ts';
import { scratch } from '../../support/folders.ts';
import { shared, withSharedData } from '../../support/needs.ts';
import { ballDicom } from '../../support/phantoms.ts';
import { callReceiver, freePort, listening, withDcmtk } from '../../support/scanner.ts';

async function inboxWith(inbox, originals) {
  const api = openApi(scratch(), { chooseFolder: async () => originals });
  await api.call('PUT', 'preferences', { inbox });
  const state = () => api.call('GET', 'inbox');
  const arrivals = async () => (await state()).arrivals;
  await expect.poll(async () => Object.values(await state()).flat().length).toBeGreaterThan(1);
  const imported = async (source) => {
    const { id } = await api.call('POST', 'sessions', { name: 'Inbox' });
    return api.call('POST', `sessions/${id}/import`, source);
  };
  return { ...api, state, arrivals, imported };
}

test('the receiver is off, on loopback and closed to all, until it is set up', async () => {
  const { inbox } = (await openApi().call('GET', 'info')).preferences;
  expect(inbox.receiver).toMatchObject({ isOn: false, address: '127.0.0.1', senders: [] });
});

test('files that trickle into the folder are not used before the last is whole', async () => {
  const folder = scratch();
  const { state, arrivals, imported } = await inboxWith({ folder, settleS: 1 });
  const files = [...ballDicom()];
  const [lastName, lastBytes] = files.at(-1);
  const magnitudes = files.filter(([name]) => name.startsWith('2'));
  for (const batch of [
    magnitudes,
    files.slice(magnitudes.length, -1),
    [[lastName, lastBytes.subarray(0, -9)]],
  ]) {
    for (const [name, bytes] of batch) writeFileSync(join(folder, name), bytes);
    // Longer than files must be left alone, so it is not the clock that holds them back.
    await sleep(2200);
    expect(await arrivals()).toEqual([]);
  }
  expect((await state()).incomplete).toBeGreaterThan(0);

  writeFileSync(join(folder, lastName), lastBytes);
  await expect.poll(arrivals).toMatchObject([{ isFresh: true }]);
  const { failure } = await imported({ kind: 'inbox', key: (await arrivals())[0].key });
  expect([failure, await arrivals()]).toEqual([undefined, []]);
});

test('strays in the folder are noted, and a scan that lies there twice arrives once', async () => {
  const files = ballDicom();
  const folder = scratch([
    ...files,
    ...inFolder('again', underNewUids(files, '00080018')),
    ...inFolder('$RECYCLE.BIN', rescanned(files, 10, '130000')),
    ['half.zip', 'PK'],
  ]);
  symlinkSync(folder, join(folder, 'loop'), 'junction');
  const { state, arrivals, imported } = await inboxWith({ folder, settleS: 1 });
  await expect.poll(arrivals).toMatchObject([{ seriesNumber: 3 }]);
  expect(await state()).toMatchObject({
    problems: [],
    notes: [/RECYCLE.BIN: system/, /half.zip: archives/, /loop: a link/].map((note) =>
      expect.stringMatching(note),
    ),
  });
  expect((await imported({ kind: 'inbox', key: (await arrivals())[0].key })).failure).toBeUndefined();
});

test('an arrival that yields no usable field map is offered again', async () => {
  const files = ballDicom();
  const folder = scratch(files);
  const { arrivals, imported } = await inboxWith({ folder, settleS: 1 });
  await expect.poll(arrivals).toHaveLength(1);
  const [{ key }] = await arrivals();
  const [name, bytes] = [...files].at(-1);
  writeFileSync(join(folder, name), new Uint8Array(bytes.length));
  const { session } = await imported({ kind: 'inbox', key });
  expect(session.results.import.fieldMaps.filter(({ fault }) => !fault)).toEqual([]);
  writeFileSync(join(folder, name), bytes);
  await expect.poll(arrivals, { timeout: 20_000 }).toMatchObject([{ key }]);
});

test('a folder that is not there, and a port in use, are named', async () => {
  const { port, close } = await listening();
  onTestFinished(close);
  const { state } = await inboxWith({ folder: join(scratch(), 'share'), receiver: { isOn: true, port } });
  await expect
    .poll(async () => (await state()).problems.join())
    .toMatch(new RegExp(`(?=.*share)(?=.*port ${port}: another program uses that port)`));
});

withDcmtk('the receiver', () => {
  test('answers listed senders alone, and says why it refused', async () => {
    const port = await freePort();
    const senders = ['SCANNER', 'NEXT_DOOR@127.0.0.2'];
    const { state, dataFolder } = await inboxWith({ receiver: { isOn: true, port, senders } });
    const problems = async () => (await state()).problems.join();
    const folder = scratch(ballDicom());
    for (const [call, cause] of [
      [{ from: 'STRANGER', folder }, 'STRANGER at 127.0.0.1 was refused'],
      [{ from: 'NEXT_DOOR' }, 'NEXT_DOOR at 127.0.0.1 was refused'],
      [{ to: 'PACS', folder }, 'it called PACS'],
    ]) {
      expect(await callReceiver(port, call)).toBe(false);
      await expect.poll(problems).toContain(cause);
    }
    expect(readdirSync(join(dataFolder, 'received'))).toEqual([]);
    expect(await callReceiver(port)).toBe(true);
    await expect.poll(problems).toBe('');
  });

  withSharedData('with real scans', () => {
    test.for(['siemens_xa30_enhanced/dicom', 'siemens_ve11_fieldmap/dicom'])(
      'received %s converts exactly as the originals do',
      async (set) => {
        const [port, folder] = [await freePort(), shared('data', set)];
        const receiver = { isOn: true, port, senders: ['SCANNER'] };
        const { arrivals, imported } = await inboxWith({ receiver }, folder);
        expect(await callReceiver(port, { folder })).toBe(true);
        await expect.poll(arrivals).toHaveLength(1);
        const received = (await imported({ kind: 'inbox', key: (await arrivals())[0].key })).session;
        const original = (await imported({ kind: 'dialog' })).session;
        // Voxels stand in these results as their hashes.
        for (const { results } of [received, original])
          expect(JSON.stringify(results)).toContain('ShimSetting');
        expect(received.results.import.series).toEqual(original.results.import.series);
        expect(received.results.import.fieldMaps).toEqual(original.results.import.fieldMaps);
      },
    );
  });
});
