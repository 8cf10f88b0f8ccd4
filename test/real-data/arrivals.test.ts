import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { memoryStore } from '../../core/io/content-store.ts';
import { listFiles } from '../../core/io/files.ts';
import { groupBy, range, unique } from '../../core/lists.ts';
import { findArrivals } from '../../core/pipeline/import/arrivals.ts';
import { importStudy } from '../../core/pipeline/import/step.ts';
import { arriving, shuffled } from '../support/dicom.ts';
import { shared, withSharedData } from '../support/needs.ts';

const filesOf = (set, quietS) =>
  arriving(
    listFiles(shared('data', set)).map((path) => [path, readFileSync(path)]),
    quietS,
  );
const seriesIn = ({ paths }, files) =>
  unique(files.filter(({ path }) => paths.includes(path)).map(({ header }) => header.seriesNumber)).sort(
    (a, b) => a - b,
  );
const contentOf = ({ phases, magnitudes, fault }) => ({
  fault,
  images: [...phases, ...magnitudes].map(({ hash, role, sidecar }) => [hash, role, sidecar.EchoTime]),
});

const STOPPED_EARLY = 'ds_b0/sub-realtime/sourcedata';
/** The series of each arrival, by its own number. */
const SETS = [
  ['dicom_unsorted', { 7: [6, 7] }],
  ['ge_b0map/dicom', { 6: [6] }],
  ['philips_b0map/dicom', { 801: [801] }],
  ['philips_dual_echo/dicom', { 2001: [2001] }],
  ['philips_table_moved/dicom', { 1301: [1301], 2201: [2201] }],
  ['siemens_ve11_fieldmap/dicom', { 3: [2, 3] }],
  ['siemens_xa30_enhanced/dicom', { 9: [5, 7, 8, 9] }],
];

withSharedData('real scans arriving', () => {
  test.for([...SETS, [STOPPED_EARLY, { 16: [15, 16, 17, 34] }, 10]])(
    "%s arrives, and imports to the folder's field map",
    async ([set, expected, quietS = 2]) => {
      const files = filesOf(set, quietS);
      const { arrivals, incomplete } = findArrivals(files, 2);
      expect(incomplete).toBe(0);
      expect(Object.fromEntries(arrivals.map((one) => [one.seriesNumber, seriesIn(one, files)]))).toEqual(
        expected,
      );

      const { fieldMaps } = await importStudy(shared('data', set), memoryStore());
      expect(arrivals.map(({ seriesNumber }) => String(seriesNumber))).toEqual(fieldMaps.map(({ id }) => id));
      for (const [n, { paths }] of arrivals.entries()) {
        const study = await importStudy(paths, memoryStore());
        expect(study.fieldMaps.map(contentOf)).toEqual([{ ...contentOf(fieldMaps[n]), fault: undefined }]);
      }
    },
  );

  test.for(SETS)('%s never arrives early, by name, by echo and part, or in any order', ([set]) => {
    const files = filesOf(set, 60);
    const keys = findArrivals(files, 2).arrivals.map(({ key }) => key);
    const stacks = [
      ...groupBy(
        files,
        ({ header }) => `${header.frames[0]?.imageType} ${header.frames[0]?.echoTimeMs}`,
      ).values(),
    ];
    const orders = [
      files,
      files.toReversed(),
      ...range(4).flatMap((seed) => [shuffled(files, seed), shuffled(stacks, seed).flat()]),
    ];
    const seen = orders.flatMap((order) =>
      order.flatMap((_, n) => findArrivals(order.slice(0, n + 1), 2).arrivals.map(({ key }) => key)),
    );
    expect(unique(seen).sort()).toEqual(keys.sort());
  });

  test('a time series that is shorter than planned waits longer unless a later scan has come', () => {
    const count = (quietS, lastSeries) =>
      findArrivals(
        filesOf(STOPPED_EARLY, quietS).filter(({ header }) => header.seriesNumber <= lastSeries),
        2,
      ).arrivals.length;
    expect([count(9, 34), count(10, 34), count(119, 16), count(120, 16)]).toEqual([0, 1, 0, 1]);
  });

  test.for(['siemens_xa60_7t', 'ge_feet_first', 'mrs_voxel'])(
    '%s holds no field map, and nothing is awaited',
    (set) => {
      expect(findArrivals(filesOf(set, 500), 2)).toEqual({ arrivals: [], incomplete: 0 });
    },
  );
});
