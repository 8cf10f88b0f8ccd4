import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { smoothestFields } from '../../../../core/fieldmap/fat/smoothest.ts';
import { computeFieldMaps } from '../../../../core/fieldmap/fieldmap.ts';
import { mapVolume, positionMm, voxelsOf } from '../../../../core/image/volume.ts';
import { memoryStore } from '../../../../core/io/content-store.ts';
import { readNifti } from '../../../../core/io/scans.ts';
import { makeFieldMap } from '../../../../core/pipeline/field-map/step.ts';
import { importStudy } from '../../../../core/pipeline/import/step.ts';
import { makeMask } from '../../../../core/pipeline/mask/step.ts';
import { parseSettings } from '../../../../core/pipeline/settings/schema.ts';
import { makeShim } from '../../../../core/pipeline/shim/step.ts';
import { SIMULATED_HEAD } from '../../../../core/simulate/head.ts';
import { acquireEchoes, axialGrid } from '../../../../core/simulate/scan.ts';
import { abdomenNifti, FAT, fieldOf, GRID, SPECTRA, TISSUE, WATER } from '../../../support/abdomen.ts';
import { shimdesk } from '../../../support/commands.ts';
import { scratch } from '../../../support/folders.ts';

async function mapped(files, input = {}) {
  const [store, settings] = [memoryStore(), parseSettings(input)];
  const study = await importStudy(scratch(files), store);
  const fieldMap = await makeFieldMap(study, settings.fieldMap, store);
  const mask = makeMask({ study, map: { ...fieldMap, field: fieldMap.fieldHz } }, settings.mask, store);
  const told = Object.fromEntries([...fieldMap.notices, ...mask.notices].map((one) => [one.code, one]));
  return { fieldMap, mask, told, shim: () => makeShim({ study, fieldMap, mask }, settings.shim, store) };
}

const [tissue, water] = [TISSUE, WATER].map((mask) => [...voxelsOf(mask)]);
const rmsOf = (values) => Math.sqrt(values.reduce((all, value) => all + value ** 2, 0) / values.length);
const shareOf = (isOne) => tissue.filter(isOne).length / tissue.length;

/** What the best shim of the second order leaves in the water. */
function bestRmsHz({ data }) {
  const shapes = new Matrix(
    water.map((voxel) => {
      const [x, y, z] = positionMm(GRID, voxel).map((mm) => mm / 100);
      return [1, x, y, z, z * z - (x * x + y * y) / 2, z * x, z * y, x * x - y * y, x * y];
    }),
  );
  const field = Matrix.columnVector(water.map((voxel) => data[voxel]));
  return rmsOf(Matrix.sub(field, shapes.mmul(solve(shapes, field))).to1DArray());
}

const bipolar = ([x]) => 0.5 + 0.007 * x;
const THRESHOLD = { operations: [{ mode: 'add', shape: { kind: 'threshold' } }] };

test.for([
  ['3 T, in phase, fat of one peak', 123.2, [2.46, 4.92, 7.38], { spectrum: SPECTRA.onePeak }],
  ['3 T, six echoes at whole cycles', 123.2, [2.46, 4.92, 7.38, 9.84, 12.3, 14.76], { snr: 40 }],
  ['3 T', 123.2, [2, 3, 4]],
  ['1.5 T', 63.6, [2.46, 4.92, 7.38]],
  ['0.55 T', 23.6, [3, 8, 13]],
  ['3 T, uneven', 123.2, [2.46, 4.92, 6.15]],
  ['3 T, fat of one peak', 123.2, [2, 3, 4], { spectrum: SPECTRA.onePeak }],
  ['3 T, bipolar', 123.2, [2, 3, 4], { extraRad: bipolar }],
  ['3 T, bipolar, six echoes', 123.2, [1.2, 2.3, 3.4, 4.5, 5.6, 6.7], { extraRad: bipolar }],
])(
  'an abdomen at %s ends near the best possible, with few swaps',
  async ([name, megahertz, timesMs, options]) => {
    const { fieldMap, shim, told } = await mapped(abdomenNifti(megahertz, timesMs, options), {
      mask: THRESHOLD,
    });
    const [truth, { predictedHz }] = [fieldOf(megahertz), shim()];
    const leftHz = rmsOf(
      water
        .map((voxel) => truth.data[voxel] + predictedHz.data[voxel] - fieldMap.fieldHz.data[voxel])
        .filter(Number.isFinite),
    );
    const bestHz = bestRmsHz(truth);
    const swapped = shareOf(
      (voxel) => !(Math.abs(fieldMap.measuredHz.data[voxel] - truth.data[voxel]) < megahertz),
    );

    expect(leftHz).toBeLessThan(Math.max(1.1 * bestHz, bestHz + 1));
    expect(swapped).toBeLessThan(0.01);
    expect(Object.values(told).filter(({ level }) => level !== 'note')).toEqual([]);
    expect('bipolar-corrected' in told).toBe(/bipolar/.test(name));
    if (/in phase/.test(name)) expect(fieldMap.fatFraction).toBeUndefined();
    else
      expect(
        shareOf((voxel) => Math.abs(fieldMap.fatFraction.data[voxel] - FAT.data[voxel]) > 0.25),
      ).toBeLessThan(0.01);
  },
);

test('a subject of water alone, or of oil alone, keeps its map', async () => {
  for (const fraction of [0, 1]) {
    const files = abdomenNifti(123.2, [2, 3, 4], { fat: mapVolume(FAT, () => fraction) });
    const [auto, ignored] = await Promise.all(
      [{}, { fat: 'ignore' }].map((fieldMap) => mapped(files, { fieldMap, mask: THRESHOLD })),
    );
    expect(auto.fieldMap.measuredHz.data).toEqual(ignored.fieldMap.measuredHz.data);
    expect(auto.told).toEqual({});
  }
});

test("the steep field beside a head's sinuses is not taken for fat", async () => {
  const scan = {
    grid: axialGrid([48, 56, 36], [3.5, 3.5, 3.5]),
    echoTimesS: [0.004, 0.008, 0.012],
    snr: 30,
    seed: 2,
  };
  const source = { kind: 'multiEcho', echoes: acquireEchoes(SIMULATED_HEAD, scan) };
  const [{ fatFraction }] = await computeFieldMaps([source], { waterFat: { frequencyHz: 123.2e6 } });
  expect(fatFraction === undefined).toBe(true);
});

test('echoes that are nearly in phase are separated, with a check', async () => {
  const { told } = await mapped(abdomenNifti(123.2, [2, 4.75, 7.5], { snr: 60 }), { mask: THRESHOLD });
  expect(told['fat-poorly-separated'].message).toContain('0.80 ms');
});

test('along a row of blocks, the choice is the best of all', () => {
  const candidate = fc.record({
    hz: fc.integer({ min: -500, max: 500 }),
    cost: fc.integer({ min: 0, max: 200 }),
  });
  fc.assert(
    fc.property(fc.array(fc.tuple(candidate, candidate), { minLength: 2, maxLength: 7 }), (row) => {
      const count = row.length;
      const neighbours = Int32Array.from(
        row.flatMap((_, n) => [n - 1, n + 1 < count ? n + 1 : -1, -1, -1, -1, -1]),
      );
      const found = smoothestFields(
        { count, neighbours, weights: new Float64Array(count).fill(1), sizeMm: [6, 6, 6] },
        {
          starts: Int32Array.from({ length: count + 1 }, (_, n) => 2 * n),
          fieldsHz: Float64Array.from(row.flat(), ({ hz }) => hz),
          costs: Float64Array.from(row.flat(), ({ cost }) => cost / 1000),
          periodHz: 1e6,
          swapHz: 1000,
        },
      );
      const total = (chosen) =>
        chosen.reduce(
          (all, { hz, cost }, n) => all + cost / 1000 + 0.3 * ((hz - (chosen[n - 1]?.hz ?? hz)) / 1000) ** 2,
          0,
        );
      const every = Array.from({ length: 2 ** count }, (_, bits) =>
        row.map((pair, n) => pair[(bits >> n) & 1]),
      );
      const ours = every.filter((chosen) => chosen.every(({ hz }, n) => hz === found[n]));
      expect(Math.min(...ours.map(total))).toBeCloseTo(Math.min(...every.map(total)), 9);
    }),
    { seed: 1, numRuns: 200 },
  );
});

describe('with two echoes', () => {
  const box = {
    operations: [{ mode: 'add', shape: { kind: 'box', centreMm: [0, 0, 0], sizeMm: [90, 90, 90] } }],
  };

  test.for([
    [123.2, [2, 3], '2.39 ms'],
    [63.6, [2.46, 4.92], '4.62 ms'],
    [23.6, [3, 8], '12.46 ms'],
  ])(
    'fat out of phase at %d MHz is a stop that names the spacing, also beside the fat',
    async ([megahertz, timesMs, spacing]) => {
      const files = abdomenNifti(megahertz, timesMs, { snr: 40 });
      const messageFor = async (mask) => (await mapped(files, { mask })).told['fat-in-mask'].message;
      expect(await messageFor(THRESHOLD)).toMatch(new RegExp(`^The mask holds fat.*${spacing}`));
      expect(await messageFor(box)).toMatch(new RegExp(`^The scan is of a body.*${spacing}`));
    },
  );

  test('fat in phase, and a uniform phantom, get no notice', async () => {
    const uniform = { fat: mapVolume(FAT, () => 0) };
    for (const files of [abdomenNifti(123.2, [2.46, 4.92]), abdomenNifti(123.2, [2, 3], uniform)])
      expect((await mapped(files, { mask: THRESHOLD })).told).toEqual({});
  });
});

test("a body's default mask is all of it with a check, or in the app a box with a stop", async () => {
  const files = abdomenNifti(123.2, [2, 3, 4], { facts: { TablePosition: [0, 0, 10] } });
  const [whole, asked] = await Promise.all(
    [{}, { asksForRegion: true }].map((mask) => mapped(files, { mask })),
  );
  expect([Object.keys(whole.told), voxelsOf(whole.mask.weights).length]).toEqual([
    ['fat-separated', 'whole-body-mask'],
    tissue.length,
  ]);
  expect(asked.told['region-needed'].level).toBe('stop');
  expect(asked.mask.startingRegion[0].shape.centreMm).toEqual([0, 0, -10]);
  expect(asked.mask.volumeMl).toBeLessThan(2200);
});

test("st_prepare_fieldmap separates only when asked, and then also in GE's inverted phase", async () => {
  const scans = scratch(abdomenNifti(127.7, [2, 3, 4], { sign: -1, facts: { Manufacturer: 'GE' } }));
  const paths = (suffix, count = 3) =>
    [1, 2, 3].slice(0, count).map((echo) => join(scans, `gre_e${echo}${suffix}.nii`));
  const prepare = async (count, ...flags) => {
    const out = scratch();
    const magnitudes = paths('', count).flatMap((path) => ['--mag', path]);
    return {
      out,
      ...(await shimdesk('st_prepare_fieldmap', ...paths('_ph', count), ...magnitudes, ...flags, '-o', out)),
    };
  };
  expect(existsSync(join((await prepare(3)).out, 'fieldmap_fat_fraction.nii.gz'))).toBe(false);
  expect((await prepare(2, '--fat', 'separate')).stderr).toContain('three echoes');

  const { out } = await prepare(3, '--fat', 'separate');
  const [map, fraction] = ['fieldmap', 'fieldmap_fat_fraction'].map(
    (name) => readNifti(join(out, `${name}.nii.gz`)).volumes[0].data,
  );
  const truth = fieldOf(127.7).data;
  expect(
    shareOf(
      (voxel) =>
        Math.abs(map[voxel] + truth[voxel]) > 50 || Math.abs(fraction[voxel] - FAT.data[voxel]) > 0.25,
    ),
  ).toBeLessThan(0.01);
});
