import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { mapVolume, sampleOn } from '../../../core/image/volume.ts';
import { memoryStore } from '../../../core/io/content-store.ts';
import { writeFiles } from '../../../core/io/files.ts';
import { withScratchFolder } from '../../../core/io/scratch.ts';
import { importStudy } from '../../../core/pipeline/import/step.ts';
import { runShim } from '../../../core/pipeline/run.ts';
import { parseSettings } from '../../../core/pipeline/settings/schema.ts';
import { verifyWithScans } from '../../../core/pipeline/verify/step.ts';
import { seededRandom } from '../../../core/random.ts';
import { axialGrid, fieldMapDicom } from '../../../core/simulate/scan.ts';
import { jsonIn, shimdesk } from '../../support/commands.ts';
import { retagged } from '../../support/dicom.ts';
import { scratch } from '../../support/folders.ts';
import { rowsIn } from '../../support/numbers.ts';
import {
  ballDicom,
  ballIn,
  obliqueGrid,
  SCANNER,
  SHIM_ERROR,
  SIDECAR,
  siemensFieldHz,
} from '../../support/phantoms.ts';

const store = memoryStore();
const OWN_GRID = axialGrid([32, 30, 14], [5, 5, 9], [8, -5, 10]);
const OTHER_GRID = obliqueGrid([40, 40, 30], [-4, 4, 5], [0.2, 0.1, -0.4], [5, 0, 12]);
const STRENGTHS = [
  [1, 'confirmed'],
  [-1, 'wrong-sign'],
  [0.5, 'calibration'],
  [0, 'calibration'],
];
let first;

beforeAll(async () => {
  first = await withScratchFolder((folder) => {
    writeFiles(folder, ballDicom());
    return runShim(folder, {}, { store });
  });
});

/** The ball after the exported changes were typed into a magnet that plays them at some strength. */
function shimmedBall({ files }, strength, error = SHIM_ERROR) {
  const [changes] = rowsIn(files.get('coefs_coil0_ShimDesk_Simulator_1.txt'));
  const left = error.map((value, channel) => value + strength * changes[channel]);
  return ballIn((positionMm) => siemensFieldHz(left, positionMm));
}

/** With 1 Hz of noise. */
function mapOf({ signalAt, fieldHzAt }, grid, offsetHz = 0) {
  const random = seededRandom(3);
  return sampleOn(grid, (at) => (signalAt(at) ? fieldHzAt(at) + offsetHz + random.normal() : 0));
}

async function verify(run, map, sidecar = { Units: 'Hz' }) {
  const folder = scratch([
    ...run.files,
    ['new.nii', encodeNifti(map)],
    ['new.json', JSON.stringify({ ...SIDECAR, ...sidecar })],
  ]);
  const out = join(folder, 'out');
  const result = await shimdesk('verify', folder, '--fmap', join(folder, 'new.nii'), '-o', out);
  return { ...result, found: existsSync(out) && jsonIn(out, 'verify.json') };
}

test.for(STRENGTHS)('a shim played at a strength of %d is "%s", on any grid', async ([strength, verdict]) => {
  for (const grid of [OWN_GRID, OTHER_GRID]) {
    const { code, stdout, found } = await verify(first, mapOf(shimmedBall(first, strength), grid));
    expect([code, found.verdict, stdout]).toEqual([0, verdict, expect.stringContaining(verdict)]);
    expect(Math.abs(found.gain - strength)).toBeLessThan(0.05);
    expect(found.r2 > 0.99).toBe(strength !== 0);
  }
});

test('a frequency that the scanner set anew changes no gain, and is not confirmed', async () => {
  const { found } = await verify(first, mapOf(shimmedBall(first, 1), OWN_GRID, 40));
  expect([found.verdict, found.warnings]).toEqual([
    'differs',
    expect.arrayContaining([expect.stringMatching(/40 Hz.*Check f0/)]),
  ]);
  expect(found.gain).toBeCloseTo(1, 2);
  expect(found.channels.filter(({ verdict }) => verdict === 'wrong').map(({ name }) => name)).toEqual(['f0']);
  expect(found.offsetHz).toBeCloseTo(40, 0);
});

test('a map in rad/s is converted, and voxels that are off by a wrap do not count', async () => {
  const map = mapOf(shimmedBall(first, 1), OWN_GRID);
  const data = map.data.map((hz, voxel) => hz && 2 * Math.PI * (hz + (voxel % 97 === 0 ? 406 : 0)));
  const { found } = await verify(first, { ...map, data }, { Units: 'rad/s' });
  expect(found.verdict).toBe('confirmed');
  expect(found.gain).toBeCloseTo(1, 2);
});

test('too small a change is inconclusive, whatever its sign', async () => {
  const error = SHIM_ERROR.map((value) => value / 60);
  const slight = await runShim(scratch(ballDicom({ error })));
  for (const strength of [1, -1]) {
    const { found } = await verify(slight, mapOf(shimmedBall(slight, strength, error), OWN_GRID));
    expect([found.verdict, found.advice]).toEqual(['inconclusive', expect.stringContaining('too small')]);
  }
});

test.for([
  [
    'a map of another place',
    axialGrid([32, 30, 2], [5, 5, 9], [8, -5, 60]),
    { Units: 'Hz' },
    /covers \d+ % of the shimmed region/,
  ],
  ['a phase image', OWN_GRID, { ImageType: ['ORIGINAL', 'PRIMARY', 'P'] }, /not a field map\. Make one/],
  ['a patient turned round', OWN_GRID, { Units: 'Hz', PatientPosition: 'FFS' }, /HFS.*FFS|FFS.*HFS/],
])('%s is refused, and nothing is written', async ([, grid, sidecar, message]) => {
  const { code, stderr, found } = await verify(first, mapOf(shimmedBall(first, 1), grid), sidecar);
  expect([code, stderr, found]).toEqual([1, expect.stringMatching(message), false]);
});

async function verifyFromDicom(files) {
  const later = await importStudy(scratch(files), store);
  return verifyWithScans(first, later, parseSettings({}).fieldMap, store);
}

const rescan = (strength, startS) =>
  fieldMapDicom(
    shimmedBall(first, strength),
    {
      grid: axialGrid([36, 34, 16], [4.5, 4.5, 8], [6, -2, 8]),
      echoTimesS: [0.005, 0.00746],
      snr: 300,
      seed: 11,
    },
    SCANNER,
    { startS, number: 8 },
  );

test.for(STRENGTHS.slice(0, 3))('from DICOM, a strength of %d is "%s"', async ([strength, verdict]) => {
  const found = await verifyFromDicom(rescan(strength, 13 * 3600));
  expect([found.verdict, found.series, found.study.fieldMaps.length]).toEqual([verdict, '9', 2]);
  expect(Math.abs(found.gain - strength)).toBeLessThan(0.05);
});

test('neither the same scans nor earlier ones pass for a rescan', async () => {
  await expect(verifyFromDicom(ballDicom())).rejects.toThrow(/no new field map/);
  await expect(verifyFromDicom(rescan(1, 11 * 3600))).rejects.toThrow(/acquired before/);
});

test('a folder of DICOM is taken, but not the same scans or those of another person', async () => {
  const folder = scratch(first.files);
  const against = (files) => shimdesk('verify', folder, '--fmap', scratch(files), '-o', join(folder, 'out'));
  const later = rescan(1, 13 * 3600);
  expect((await against(ballDicom())).stderr).toMatch(/no new field map/);
  expect((await against(retagged(later, () => ({ '00100020': ['LO', 'OTHER'] })))).stderr).toMatch(
    /another patient/,
  );
  expect((await against(later)).code).toBe(0);
  const { verdict, channels } = jsonIn(folder, 'out/verify.json');
  expect([verdict, channels.length]).toEqual(['confirmed', 9]);
  for (const { gain, error } of channels) expect(Math.abs(gain - 1)).toBeLessThan(error);
  expect(jsonIn(folder, 'out/scanner_profile.json').ShimDesk.proved.HFS).toHaveLength(9);
});

test("the demo's rescan with a slip is told from a fault of the scanner", async () => {
  const out = scratch();
  await shimdesk('demo', '-o', out, '--rescan', 'slip');
  await shimdesk('verify', out, '--fmap', join(out, 'rescan'), '-o', join(out, 'check'));
  const { channels, advice } = jsonIn(out, 'check/verify.json');
  expect(channels.filter(({ verdict }) => verdict === 'wrong')).toMatchObject([
    { name: 'Z2', cause: 'typing', gain: expect.closeTo(-1, 1) },
  ]);
  expect(advice).toMatch(/^Z2 was not set as asked/);
});

test.for([
  ['without', 0, /without the sequence/],
  ['with', 1, /checked only together/],
])('a joint shim is checked on a map %s its sequence playing', async ([, played, told]) => {
  const joint = await runShim(scratch(ballDicom()), { shim: { slices: 'ascending', staticOrders: [2] } });
  const typed = joint.shim.changes[0].map((change, n) => (n < 4 ? 0 : change));
  const fieldHz = played
    ? joint.shim.predictedHz
    : mapOf(
        ballIn((mm) =>
          siemensFieldHz(
            SHIM_ERROR.map((error, n) => error + typed[n]),
            mm,
          ),
        ),
        OWN_GRID,
      );
  const { found } = await verify(
    joint,
    mapVolume(fieldHz, (hz) => hz || 0),
  );
  expect([found.verdict, found.warnings.join()]).toEqual(['confirmed', expect.stringMatching(told)]);
  expect(found.channels.map(({ verdict }) => verdict)).toEqual([
    ...Array(4).fill('untested'),
    ...Array(5).fill('confirmed'),
  ]);
});

test('its own prediction is a stop, under any name, and proves no channel', async () => {
  const out = scratch(first.files);
  const folder = scratch({
    'b_fieldmap.nii.gz': first.files.get('fieldmap_calculated_shim.nii.gz'),
    'b_fieldmap.json': first.files.get('fieldmap_calculated_shim.json'),
  });
  const stop = expect.objectContaining({ code: 'rescan-is-prediction', level: 'stop' });
  for (const source of [folder, join(folder, 'b_fieldmap.nii.gz')]) {
    const check = scratch();
    await shimdesk('verify', out, '--fmap', source, '-o', check);
    expect(jsonIn(check, 'verify.json').notices).toContainEqual(stop);
    expect(existsSync(join(check, 'scanner_profile.json'))).toBe(false);
  }
  const found = await verifyWithScans(
    first,
    await importStudy(folder, store),
    parseSettings({}).fieldMap,
    store,
  );
  expect(found).toMatchObject({ notices: expect.arrayContaining([stop]), learned: undefined });
});
