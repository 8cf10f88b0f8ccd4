import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeNifti } from '../../../../core/formats/nifti-write.ts';
import { sampleOn } from '../../../../core/image/volume.ts';
import { memoryStore } from '../../../../core/io/content-store.ts';
import { runShim } from '../../../../core/pipeline/run.ts';
import { formatPreset, presetOf } from '../../../../core/pipeline/settings/presets.ts';
import { parseSettings } from '../../../../core/pipeline/settings/schema.ts';
import { compareStrategies } from '../../../../core/pipeline/shim/compare.ts';
import { makeShim } from '../../../../core/pipeline/shim/step.ts';
import { jsonIn, shimdesk } from '../../../support/commands.ts';
import { rescanned } from '../../../support/dicom.ts';
import { scratch } from '../../../support/folders.ts';
import { expectClose } from '../../../support/numbers.ts';
import { ballDicom, obliqueGrid, RDA, SHIM_ERROR, siemensFieldHz } from '../../../support/phantoms.ts';

const SCANS = ballDicom({ withEpi: true });
const SPHERE = { mode: 'add', shape: { kind: 'sphere', centreMm: [8, -5, 10], radiusMm: 45 } };

/** One channel whose field, at 1 A, is the planted second order. */
function coilIn(store, centreMm = [0, 0, 0]) {
  const secondOrder = SHIM_ERROR.map((value, channel) => (channel < 4 ? 0 : value));
  const profile = sampleOn(obliqueGrid([45, 45, 45], [4, 4, 4], [0, 0, 0], centreMm), (at) =>
    siemensFieldHz(secondOrder, at),
  );
  const limits = { name: 'loop', coef_channel_minmax: { coil: [[-2, 2]] }, coef_sum_max: null };
  return {
    profiles: { name: 'loop.nii', hash: store.put(encodeNifti(profile)) },
    constraints: { name: 'loop.json', hash: store.put(Buffer.from(JSON.stringify(limits))) },
    isStatic: false,
    terms: 'both',
  };
}

async function run(scans, preset, ...flags) {
  const out = join(scratch(), 'out');
  const named =
    typeof preset === 'string' ? preset : join(scratch({ 'p.json': JSON.stringify(preset) }), 'p.json');
  const result = await shimdesk('run', scratch(scans), '-o', out, '--preset', named, ...flags);
  return { ...result, summary: existsSync(out) && jsonIn(out, 'summary.json') };
}

test("a saved preset carries its coil to other scans, finds their target, and leaves the person's strokes behind", async () => {
  const store = memoryStore();
  const stroke = { mode: 'subtract', shape: { kind: 'stroke', pointsMm: [[8, -5, 10]], radiusMm: 20 } };
  const shim = { target: '4', orders: [0, 1], coils: [coilIn(store)] };
  const plain = await runShim(scratch(SCANS), { mask: { operations: [SPHERE] }, shim }, { store });
  const settings = parseSettings({ mask: { operations: [SPHERE, stroke] }, shim });
  const preset = JSON.parse(formatPreset(presetOf('Ball', settings, plain.study), store));

  const { summary } = await run(rescanned(SCANS, 10, '140000'), preset);
  expect(summary.provenance.settings).toMatchObject({
    shim: { target: '14' },
    mask: { operations: [SPHERE] },
  });
  const changes = summary.coils.flatMap(({ channels }) => channels.map(({ changes }) => changes[0]));
  expect(changes).toEqual(plain.shim.changes[0]);
  expectClose(changes[0], -1, 0.01);

  const damaged = await run(SCANS, { ...preset, files: {} });
  expect([damaged.code, damaged.stderr]).toEqual([
    1,
    expect.stringMatching(/inside the preset .* missing or damaged/),
  ]);
});

test('the EPI preset shims each slice group over a static second order', async () => {
  const { summary } = await run(SCANS, 'epi');
  expect(summary.sliceGroups).toHaveLength(4);
  const [x, z2] = [1, 4].map((channel) => summary.coils[0].channels[channel].changes);
  expect([new Set(x).size, new Set(z2).size]).toEqual([4, 1]);
  expectClose(z2[0], -SHIM_ERROR[4], 3);
});

test('the voxel preset takes the spectroscopy file among the scans', async () => {
  const { summary } = await run([...SCANS, ['svs.rda', RDA]], 'voxel');
  const { centreMm, sizeMm } = summary.provenance.settings.mask.operations[0].shape;
  expectClose([centreMm, sizeMm], [-10, 5, 3, 10, 30, 18], 1e-6);
});

test('a flag that is typed wins over the preset, even at its default; the rest stays', async () => {
  const shim = { orders: [0, 1, 2], slices: 'ascending', criterion: 'mae', regularisation: 0.5 };
  const preset = { name: 'Own', settings: { mask: { operations: [SPHERE] }, shim } };
  const { summary } = await run(
    SCANS,
    preset,
    '--slices',
    'volume',
    '--orders',
    '0,1',
    '--regularization-factor',
    0,
  );
  expect(summary.provenance.settings).toMatchObject({
    mask: { operations: [SPHERE] },
    shim: { orders: [0, 1], slices: 'volume', criterion: 'mae', regularisation: 0 },
  });
});

test.for([
  ['epi', /"EPI" needs a scan to shim for .* Export it too/],
  ['voxel', /needs one spectroscopy file/],
  ['liver', /no preset liver\. Name a file/],
  [{ name: 'A', settings: { shim: { order: [1] } } }, /unknown key "settings.shim.order"/],
  [{ name: 'A', settings: { shim: { orders: [7] } } }, /out of range/],
  [{ coef_sum_max: 1 }, /is no preset/],
])('the preset %j is refused for scans of a field map alone', async ([preset, message]) => {
  const { code, stderr, summary } = await run(
    [...SCANS].filter(([name]) => !name.startsWith('4_')),
    preset,
  );
  expect([code, stderr, summary]).toEqual([1, expect.stringMatching(message), false]);
});

test('the comparison ranks the strategies, says why one cannot be used, and each row is what adopting it gives', async () => {
  const store = memoryStore();
  const settings = parseSettings({ mask: { operations: [SPHERE] }, shim: { target: '4' } });
  const inputs = await runShim(scratch(SCANS), settings, { store });
  const coils = [
    { name: 'a loop', coil: coilIn(store) },
    { name: 'a far loop', coil: coilIn(store, [0, 0, 900]) },
  ];
  const rows = compareStrategies(inputs, settings.shim, coils, store);
  const outcome = (start) => rows.find(({ title }) => title.startsWith(start)).outcome;
  const left = [
    'As scanned',
    'First order',
    'First order, slice',
    'Second order',
    'Joint',
    'With a loop',
  ].map((title) => outcome(title).rmseHz);
  expect(left.slice(0, 4)).toEqual(left.slice(0, 4).toSorted((a, b) => b - a));
  // The planted field is of the second order, so from there on only the noise is left.
  expect(left[2]).toBeGreaterThan(5);
  expectClose(left.slice(3), [0, 0, 0], 0.5);
  expect(outcome('As scanned')).toEqual(inputs.shim.before);
  expect(outcome('With a far loop')).toMatch(/profiles/);
  for (const row of rows.filter((one) => one.settings && typeof one.outcome !== 'string'))
    expect(makeShim(inputs, { ...settings.shim, ...row.settings }, store).after).toEqual(row.outcome);
});
