import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeNifti } from '../../../../core/formats/nifti-write.ts';
import { mapVolume, sampleOn } from '../../../../core/image/volume.ts';
import { memoryStore } from '../../../../core/io/content-store.ts';
import { dicomHeaderOf } from '../../../../core/io/find-inputs.ts';
import { range } from '../../../../core/lists.ts';
import { maxIntensityFiles } from '../../../../core/pipeline/export/step.ts';
import { withRoles } from '../../../../core/pipeline/import/roles.ts';
import { importStudy } from '../../../../core/pipeline/import/step.ts';
import { loadScan } from '../../../../core/pipeline/import/study.ts';
import { runShim } from '../../../../core/pipeline/run.ts';
import { encodeSeries } from '../../../../core/simulate/dicom-writer.ts';
import { axialGrid } from '../../../../core/simulate/scan.ts';
import { scratch } from '../../../support/folders.ts';
import { ballDicom, SCANNER } from '../../../support/phantoms.ts';

/** Each volume holds its own number, from 1. A phase is acquired with the series before it. */
function series(number, kind, grid, volumeCount = 1, { part = 'M', echoTimesS = [0.03] } = {}) {
  const ones = sampleOn(grid, () => 1);
  return range(volumeCount).flatMap((volume) => [
    ...encodeSeries(
      {
        number,
        description: `scan_${number}`,
        sequence: { name: kind === 'EP' ? 'epfid2d1' : 'fl2d1', kind, repetitionTimeS: 1 },
        part,
        echoTimesS,
        images: new Map(echoTimesS.map((_, echo) => [echo, mapVolume(ones, () => volume + 1)])),
        startS: 12 * 3600 + 60 * (part === 'P' ? number - 1 : number) + volume,
        sliceTimesS: range(grid.shape[2]).map((slice) => slice / grid.shape[2]),
        volume,
      },
      SCANNER,
    ),
  ]);
}

const SMALL = axialGrid([8, 8, 2], [9, 9, 9], [8, -5, 12]);
const idsOf = ({ series }) => series.map(({ id }) => id);

test('a run converts the field map and the series that it names, and lists all where one is wanting', async () => {
  const folder = scratch([...ballDicom(), ...series(5, 'EP', SMALL), ...series(6, 'GR', SMALL)]);
  expect(idsOf((await runShim(folder)).study)).toEqual(['2', '3']);
  expect(idsOf((await runShim(folder, { shim: { target: 'SCAN_5' } })).study)).toEqual(['2', '3', '5']);
  for (const target of ['9', '3D_T1'])
    await expect(runShim(folder, { shim: { target } })).rejects.toThrow(/5 \(scan_5\) and 6 \(scan_6\)/);
});

test("someone's conversion of a series that is not converted here does not pass for another study", async () => {
  const sidecar = JSON.stringify({ SeriesNumber: 6, SeriesDescription: 'scan_6' });
  const conversion = [
    ['6.nii', encodeNifti(sampleOn(SMALL, () => 1))],
    ['6.json', sidecar],
  ];
  const { study, warnings } = await runShim(
    scratch([...ballDicom(), ...series(6, 'GR', SMALL), ...conversion]),
  );
  expect(idsOf(study)).toEqual(['2', '3']);
  expect(warnings.join()).not.toContain('several patients');
});

test('of a long EPI run the first four volumes are imported, unless it is wanted whole', async () => {
  const [folder, store] = [scratch([...ballDicom(), ...series(5, 'EP', SMALL, 101)]), memoryStore()];
  const valuesIn = (study) =>
    loadScan(study.series[2].images[0], store).image.volumes.map(({ data }) => data[0]);
  const study = await importStudy(folder, store);
  expect(valuesIn(study)).toEqual([1, 2, 3, 4]);
  expect(() => maxIntensityFiles({ study }, { maxIntensitySeries: '5' }, store)).toThrow(/only the start/);
  expect(valuesIn(await importStudy(folder, store, { whole: ['5'] }))).toHaveLength(101);
});

test('the magnitude of a long EPI field map stays as long as its phase', async () => {
  const parts = ['M', 'P'].flatMap((part, n) =>
    series(5 + n, 'EP', SMALL, 101, { part, echoTimesS: [0.02, 0.03] }),
  );
  const study = await importStudy(scratch(parts), memoryStore());
  const [{ phases, magnitudes }] = withRoles(study, { 5: 'magnitude' }).fieldMaps;
  expect([...phases, ...magnitudes].map(({ volumeCount }) => volumeCount)).toEqual([101, 101, 101, 101]);
});

test('a large file is known to be whole, or cut off by one pixel, from its start and its length', () => {
  const [[name, bytes]] = series(5, 'GR', axialGrid([512, 512, 1], [1, 1, 1]));
  const path = join(scratch([[name, bytes]]), name);
  expect(dicomHeaderOf(path)).toMatchObject({ content: 'image', seriesNumber: 5 });
  truncateSync(path, bytes.length - 2);
  expect(dicomHeaderOf(path).content).toBe('cutOff');
});
