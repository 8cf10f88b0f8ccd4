import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { sampleOn } from '../../../core/image/volume.ts';
import { contentPath, hashesIn, memoryStore, sha256 } from '../../../core/io/content-store.ts';
import { sum } from '../../../core/lists.ts';
import { importStudy } from '../../../core/pipeline/import/step.ts';
import { axialGrid } from '../../../core/simulate/scan.ts';
import { openApi } from '../../support/api.ts';
import { scratch } from '../../support/folders.ts';
import { ballDicom } from '../../support/phantoms.ts';
import { bytesAt, imagesIn, shimmed, uploaded } from '../../support/sessions.ts';

const strokeAt = (zMm) => ({
  mode: 'subtract',
  shape: { kind: 'stroke', pointsMm: [[0, 0, zMm]], radiusMm: 12 },
});
const withOperations = (settings, ...more) => ({
  settings: { ...settings, mask: { ...settings.mask, operations: [...settings.mask.operations, ...more] } },
});

describe('an import', () => {
  test.each([2, 4])('fails if its folder vanishes as series %i is converted', async (series) => {
    const folder = scratch(ballDicom({ withEpi: true }));
    const onProgress = (_, label) =>
      label === `Converting series ${series}` && rmSync(folder, { recursive: true });
    await expect(importStudy(folder, memoryStore(), { onProgress })).rejects.toThrow(
      `series ${series} vanished`,
    );
  });

  test('without a usable field map leaves a session that has one as it was', async () => {
    const api = openApi();
    const session = await shimmed(api);
    const files = [...ballDicom()];
    const magnitudes = files.filter(([name]) => name.startsWith('2'));
    const cutOff = files.with(-1, [files.at(-1)[0], files.at(-1)[1].subarray(0, -9)]);
    for (const scans of [magnitudes, cutOff])
      expect(await api.call('POST', `sessions/${session.id}/import`, await uploaded(api, scans))).toEqual({
        session,
        failure: { step: 'import', message: expect.stringMatching(/no usable field map.*Export/) },
      });
  });

  test('that is the first, and is cancelled or refused, leaves no session but one that was worked on', async () => {
    let folder;
    const api = openApi(scratch(), { chooseFolder: async () => folder });
    const created = async (name, more) => (await api.call('POST', 'sessions', { name, ...more })).id;
    const importInto = (id) => api.call('POST', `sessions/${id}/import`, { kind: 'dialog' });
    const listed = async ({ call }) => (await call('GET', 'sessions')).map(({ name }) => name).sort();

    const closed = await created('Dialog closed');
    await importInto(closed);
    await created('Left', { isDraft: true });
    folder = scratch();
    const [refused, retried, noted] = [
      await created('Refused'),
      await created('Retried'),
      await created('Noted', { isDraft: true }),
    ];
    await api.call('PUT', `sessions/${noted}/notes`, { notes: 'Head first' });
    for (const id of [refused, retried, noted]) expect((await importInto(id)).failure).toBeDefined();
    expect(await listed(api)).toEqual(['Noted']);
    folder = scratch(ballDicom());
    await importInto(retried);
    await api.close();

    const next = openApi(api.dataFolder);
    await expect
      .poll(async () => (await next.call('GET', `sessions/${closed}`)).message)
      .toMatch(/no longer/);
    expect(await listed(next)).toEqual(['Noted', 'Retried']);
  });
});

test('a window that is behind can neither write nor take values, and a client without revisions can', async () => {
  const api = openApi(scratch(), { chooseFolder: async () => scratch() });
  const { id, revision, settings } = await shimmed(api);
  const path = `sessions/${id}`;
  const shown = { 'X-Revision': revision };
  await api.call('PATCH', path, withOperations(settings, strokeAt(0)), shown);
  const { session } = await api.call('POST', `${path}/compute`, { step: 'export' });
  const [preset] = await api.call('GET', 'presets');
  for (const [method, route, body] of [
    ['PATCH', '', withOperations(settings, strokeAt(20))],
    ['POST', '/preset', { name: preset.name }],
    ['POST', '/import', { kind: 'dialog' }],
    ['POST', '/verify', { kind: 'dialog' }],
    ['POST', '/applied'],
    ['POST', '/export'],
    ['GET', '/export'],
    ['GET', '/report'],
  ]) {
    const reply = await api.send(method, path + route, body, shown);
    expect([reply.status, await reply.text()]).toEqual([400, expect.stringContaining('another window')]);
  }
  expect(await api.call('GET', path)).toEqual(session);
  expect(await api.call('GET', `${path}/revision`)).toBe(session.revision);
  expect((await api.call('PATCH', path, { name: 'New' }, shown)).name).toBe('New');
  expect((await api.call('PATCH', path, { settings })).settings).toEqual(settings);
});

test('quitting waits for the files that are being saved', async () => {
  const parent = scratch();
  const api = openApi(scratch(), { chooseFolder: async () => parent });
  const path = `sessions/${(await shimmed(api)).id}`;
  const saving = api.call('POST', `${path}/export`);
  await expect.poll(async () => (await api.call('GET', path)).isApplied, { interval: 1 }).toBe(true);
  await api.close();
  const names = readdirSync(parent, { recursive: true });
  expect(names.filter((name) => /report.pdf$|\.part$/.test(name))).toEqual([expect.stringMatching(/pdf$/)]);
  expect(existsSync((await saving).folder)).toBe(true);
});

test('a stroke takes a small part of its mask on the disk, and gives that back while the app runs', async () => {
  const api = openApi();
  const grid = axialGrid([64, 64, 20], [2.5, 2.5, 7]);
  const region = encodeNifti(sampleOn(grid, (mm) => Number(Math.hypot(...mm) < 55)));
  const { id, settings } = await shimmed(api, 'Ball', ballDicom({ grid }));
  const path = `sessions/${id}`;
  const file = { name: 'mask.nii', ...(await api.call('POST', 'contents', region)) };
  const drawn = async (...operations) => {
    await api.call('PATCH', path, { settings: { ...settings, mask: { operations } } });
    return (await api.call('POST', `${path}/compute`, { step: 'mask' })).session;
  };
  const bytesOnDisk = () => sum(Object.values(imagesIn(api.dataFolder)));
  const maskOf = ({ results }) => results.mask.weights.data.float32;

  await drawn({ mode: 'add', shape: { kind: 'file', file } });
  const ball = { mode: 'add', shape: { kind: 'sphere', centreMm: [0, 0, 0], radiusMm: 50 } };
  await drawn(ball, strokeAt(-30));
  const copy = await api.call('POST', `${path}/duplicate`);
  const before = bytesOnDisk();
  const sessions = [];
  for (const zMm of [-15, 0, 15, 30]) sessions.push(await drawn(ball, strokeAt(zMm)));
  const last = sessions.pop();
  const voxels = await bytesAt(api, `contents/${maskOf(last)}`);
  expect(sha256(voxels)).toBe(maskOf(last));
  expect((bytesOnDisk() - before) / 4).toBeLessThan(voxels.length / 20);

  const isThere = (hash) => existsSync(contentPath(join(api.dataFolder, 'images'), hash));
  await expect.poll(() => sessions.map(maskOf).filter(isThere)).toEqual([]);
  // An undo may name the file again.
  expect([file.hash, ...hashesIn(JSON.stringify([last, copy]))].filter((hash) => !isThere(hash))).toEqual([]);
});
