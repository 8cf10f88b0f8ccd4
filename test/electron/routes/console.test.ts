import { expect, test } from 'vitest';
import { openApi } from '../../support/api.ts';
import { rescanned } from '../../support/dicom.ts';
import { scratch } from '../../support/folders.ts';
import { ballNifti, GE_SIDECAR, philipsFieldHz } from '../../support/magnets.ts';
import { expectClose, rowsIn } from '../../support/numbers.ts';
import { ballDicom, SHIM_ERROR } from '../../support/phantoms.ts';
import { shimmed, uploaded } from '../../support/sessions.ts';

function openConsole() {
  let folder;
  const api = openApi(scratch(), { chooseFolder: async () => folder });
  const withScans = (path, files) => ((folder = scratch(files)), api.call('POST', path, { kind: 'dialog' }));
  const newSession = async (files = ballDicom()) => {
    const path = `sessions/${(await api.call('POST', 'sessions', { name: 'Ball' })).id}`;
    const { settings } = (await withScans(`${path}/import`, files)).session;
    const post = (route, body) => api.call('POST', `${path}/${route}`, body);
    const change = (part) => api.call('PATCH', path, { settings: { ...settings, ...part } });
    return { path, settings, post, change };
  };
  return { ...api, withScans, newSession };
}

const sphere = (radiusMm) => ({
  operations: [{ mode: 'add', shape: { kind: 'sphere', centreMm: [8, -5, 10], radiusMm } }],
});

test('a preset carries a session’s choices to other scans and, as a file, to another machine', async () => {
  const [here, there] = [openConsole(), openConsole()];
  const name = '../<b>Mine</b>';
  const first = await here.newSession();
  const { id } = await first.change({ mask: sphere(40), shim: { orders: [0, 1], criterion: 'mae' } });
  await here.call('POST', 'presets', { name, sessionId: id });
  const text = await here.call('GET', `presets/file?name=${encodeURIComponent(name)}`);
  await there.call('POST', 'presets/read', {
    name: 'mine.json',
    ...(await there.call('POST', 'contents', Buffer.from(text))),
  });

  const second = await there.newSession();
  expect((await second.post('preset', { name })).session.step).toBe('export');
  const [ours, theirs] = await Promise.all(
    [first, second].map(
      async ({ post }) => (await post('compute', { step: 'export' })).session.results.export,
    ),
  );
  expect(rowsIn(theirs.coefficientFiles[0].text)[0]).toHaveLength(4);
  expect(theirs.coefficientFiles).toEqual(ours.coefficientFiles);
  expect(
    (await there.call('DELETE', `presets?name=${encodeURIComponent(name)}`)).map((one) => one.name),
  ).toEqual(['Brain', 'EPI', 'Spinal cord', 'Spectroscopy voxel']);
});

test('a preset that needs a missing scan says so, and changes nothing', async () => {
  const { post, settings } = await openConsole().newSession();
  expect(await post('preset', { name: 'EPI' })).toMatchObject({
    session: { step: 'import', settings },
    failure: { message: expect.stringContaining('EPI') },
  });
});

test('the estimate of each edit is the figure of the shim that follows it, and saves nothing', async () => {
  const { post, change } = await openConsole().newSession();
  const { settings } = (await post('compute', { step: 'fieldMap' })).session;
  const stroke = (z) => ({
    mode: 'subtract',
    shape: { kind: 'stroke', pointsMm: [[0, 0, z]], radiusMm: 25, acrossAxis: 2 },
  });
  const shim = { orders: [0, 1], slices: 'ascending' };
  const seen = [];
  for (const strokes of [[5, 14], [5], [], [5], [23]]) {
    const mask = { operations: [...sphere(45).operations, ...strokes.map(stroke)] };
    const estimate = await post('estimate', { ...settings, mask, shim });
    await change({ mask, shim });
    const { before, after } = (await post('compute', { step: 'shim' })).session.results.shim;
    expect(estimate).toEqual({
      before: expect.closeTo(before.stdHz, 10),
      after: expect.closeTo(after.stdHz, 10),
    });
    seen.push(after.stdHz);
  }
  expect([new Set(seen).size, seen[3]]).toEqual([4, seen[1]]);
  expect(await post('estimate', { ...settings, mask: { operations: [] } })).toBeNull();
  expect(await post('estimate', { ...settings, fieldMap: { sigmaVoxels: 1 } })).toBeNull();
  expect((await post('compute', { step: 'import' })).session.current).toContain('shim');
});

test.for([
  [1, 'confirmed'],
  [-1, 'wrong-sign'],
  [0.5, 'calibration'],
])('a magnet that plays the shim with a gain of %f is found out', async ([gain, verdict]) => {
  const { call, newSession, withScans } = openConsole();
  const { post, path, change } = await newSession();
  await post('compute', { step: 'export' });
  const left = SHIM_ERROR.map((error) => error * (1 - gain));
  const { session } = await withScans(`${path}/verify`, rescanned(ballDicom({ error: left }), 10, '130000'));
  expect(session.results.verification).toMatchObject({ verdict, gain: expect.closeTo(gain, 1) });

  const next = await post('iteration');
  if (verdict === 'wrong-sign') expect(next.message).toContain('worse');
  else {
    const { results } = (await call('POST', `sessions/${next.id}/compute`, { step: 'export' })).session;
    expectClose(
      rowsIn(results.export.coefficientFiles[0].text)[0],
      left.map((error) => -error),
      1.5,
    );
  }
  expect((await change({ shim: { orders: [1] } })).results.verification.verdict).toBe(verdict);
  if (verdict !== 'wrong-sign') expect((await post('iteration')).id).toBe(next.id);
});

test("another patient's map is refused as that, and no verdict stands beside the error", async () => {
  const { newSession, withScans } = openConsole();
  const { post, path } = await newSession();
  await post('compute', { step: 'export' });
  const verify = (tags) =>
    withScans(`${path}/verify`, rescanned(ballDicom({ error: SHIM_ERROR.map(() => 0) }), 10, '130000', tags));
  expect((await verify()).session.results.verification.verdict).toBe('confirmed');
  const { failure, session } = await verify({ '00100020': ['LO', 'OTHER'] });
  expect([failure.message, session.results.verification]).toEqual([
    expect.stringContaining('another patient'),
    undefined,
  ]);
  expect(session.results.history.events.map(({ kind }) => kind)).toEqual(['applied', 'verified']);
});

test("a verification proves a scanner's channels, and its next shim has no notice of them", async () => {
  const api = openApi();
  const error = [20, 0.01, -0.015, 0.02, 0.2, -0.3, 0.25, -0.1, 0.15];
  const scans = (left, number) =>
    ballNifti(
      (mm) => philipsFieldHz(left, mm),
      { ...GE_SIDECAR, Manufacturer: 'Philips', ShimSetting: undefined },
      { number, seed: number },
    );
  const isUnverified = ({ notices }) => notices.some(({ code }) => code === 'unverified-on-hardware');
  const first = await shimmed(api, 'First', scans(error, 5));
  await api.call(
    'POST',
    `sessions/${first.id}/verify`,
    await uploaded(
      api,
      scans(
        error.map(() => 0),
        6,
      ),
    ),
  );
  expect([isUnverified(first), isUnverified(await shimmed(api, 'Next', scans(error, 7)))]).toEqual([
    true,
    false,
  ]);
});
