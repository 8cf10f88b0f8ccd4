import { describe, expect, test } from 'vitest';
import { groupBy, range } from '../../../../core/lists.ts';
import { findArrivals } from '../../../../core/pipeline/import/arrivals.ts';
import { axialGrid, epiDicom, fieldMapDicom, fieldMapSeriesDicom } from '../../../../core/simulate/scan.ts';
import { arriving, retagged, shuffled } from '../../../support/dicom.ts';
import { ballIn, SCANNER } from '../../../support/phantoms.ts';

const BALL = ballIn(() => 0);
const [TWO, THREE] = [
  [0.004, 0.006],
  [0.004, 0.006, 0.009],
];
const acquisition = (echoTimesS) => ({
  grid: axialGrid([4, 4, 4], [9, 9, 9]),
  echoTimesS,
  snr: 100,
  seed: 1,
});
const fieldMap = (echoTimesS, timing) => fieldMapDicom(BALL, acquisition(echoTimesS), SCANNER, timing);
const epi = () => epiDicom(BALL, acquisition([0.03]), SCANNER);

/** With a line of the Siemens protocol in place of another. */
function withProtocol(files, old, line) {
  return [...files].map(([name, bytes]) => {
    const file = Buffer.from(bytes);
    file.write(line.padEnd(old.length), file.indexOf(old), 'latin1');
    return [name, file];
  });
}
const FREQUENCY = `sTXSPEC.asNucleusInfo[0].lFrequency\t = \t${SCANNER.frequencyHz}`;

const SCANS = {
  'a phase difference': () => fieldMap(TWO),
  'three echoes': () => fieldMap(THREE),
  'a series for each echo': () =>
    retagged(fieldMap(THREE), (_, dict) => {
      const number = 10 * dict['00200011'].Value[0] + Number(dict['00180086'].Value[0]);
      return { '00200011': ['IS', number], '0020000E': ['UI', `2.25.${number}`] };
    }),
  'a 3D scan': () =>
    withProtocol(
      withProtocol(fieldMap(TWO), 'sKSpace.ucDimension\t = \t2', 'sKSpace.ucDimension = 4'),
      FREQUENCY,
      'sKSpace.lImagesPerSlab = 4',
    ),
  'a time series': () =>
    withProtocol(
      fieldMapSeriesDicom(() => BALL, { ...acquisition(TWO), volumeCount: 3 }, SCANNER),
      FREQUENCY,
      'lRepetitions = 2',
    ),
};

describe.for(Object.keys(SCANS))('%s', (name) => {
  test('arrives with its last file, in whatever order they come', () => {
    const files = arriving(SCANS[name](), 100);
    const inBlocks = (keyOf, seed) => shuffled([...groupBy(files, keyOf).values()], seed).flat();
    const orders = range(25).flatMap((seed) => [
      shuffled(files, seed),
      inBlocks(({ path }) => path.replace(/_\d+\.dcm/, ''), seed),
      inBlocks(({ path }) => path.replace(/.*_/, ''), seed),
    ]);
    for (const order of [
      files,
      files.toSorted((a, b) => a.path.slice(-7).localeCompare(b.path.slice(-7))),
      ...orders,
    ]) {
      const counts = order.map((_, n) => findArrivals(order.slice(0, n + 1), 2).arrivals.length);
      expect(counts).toEqual([...Array(files.length - 1).fill(0), 1]);
    }
  });

  test('waits until every file has been left alone', () => {
    const [first, ...rest] = arriving(SCANS[name](), 100);
    const after = (quietS) => findArrivals([{ ...first, quietS }, ...rest], 2);
    expect(after(1.9).arrivals).toEqual([]);
    expect(after(1.9).incomplete).toBeGreaterThan(1);
    expect(after(2)).toMatchObject({ arrivals: [{ acquired: '2000-01-01 12:01:00' }], incomplete: 0 });
  });
});

test.for([
  ['a slice', /^3_e2_002/],
  ['the magnitude', /^2_/],
  ['all but one echo of the phase', /^3_e[23]/],
])('without %s there is no arrival, however long the wait', ([, lost]) => {
  const files = arriving(fieldMap(THREE), 1e6).filter(({ path }) => !lost.test(path));
  const { arrivals, incomplete } = findArrivals(files, 2);
  expect(arrivals).toEqual([]);
  expect(incomplete).toBeGreaterThan(0);
});

test('a file that is half written holds the field map back', () => {
  const files = fieldMap(TWO);
  files.set('3_e2_004.dcm', files.get('3_e2_004.dcm').slice(0, -8));
  expect(findArrivals(arriving(files, 1e6), 2).arrivals).toEqual([]);
});

test('two echoes of three are offered after two minutes, and the third makes a new arrival', () => {
  const keysOf = (files) => findArrivals(files, 2).arrivals.map(({ key }) => key);
  const some = [...fieldMap(THREE)].filter(([name]) => !name.includes('e3'));
  expect(keysOf(arriving(some, 119))).toEqual([]);
  expect(new Set([...keysOf(arriving(some, 120)), ...keysOf(arriving(fieldMap(THREE)))]).size).toBe(2);
});

test('the phase of a one-echo scan is no field map, and is not awaited', () => {
  expect(findArrivals(arriving(fieldMap([0.02]), 1e6), 2)).toEqual({ arrivals: [], incomplete: 0 });
});

describe('what comes with a field map', () => {
  const seriesOf = (files) =>
    findArrivals(files, 2).arrivals.map(({ paths }) => [...new Set(paths.map((path) => parseInt(path)))]);

  test('an EPI, even if it is shorter than planned, but no part of another field map', () => {
    const short = withProtocol(epi(), FREQUENCY, 'lRepetitions = 99');
    const files = arriving([...fieldMap(TWO), ...short, ...fieldMap(TWO, { number: 5, startS: 45_000 })]);
    expect(seriesOf(files)).toEqual([
      [5, 6, 4],
      [2, 3, 4],
    ]);
  });

  test("no series that lacks a slice, is huge, or is another patient's", () => {
    const others = [
      arriving(epi()).slice(1),
      arriving(epi()).map((file) => ({ ...file, bytes: 1e8 })),
      arriving(retagged(epi(), () => ({ '00100020': ['LO', 'OTHER'] }))),
    ];
    for (const files of others) expect(seriesOf([...arriving(fieldMap(TWO)), ...files])).toEqual([[2, 3]]);
  });
});

test('a map need not wait as long once its headers have counted all its images', () => {
  const offered = (files) => findArrivals(arriving(files, 0.5), 3, 0.2).arrivals.length;
  const files = [...fieldMap(TWO)];
  expect(offered(files)).toBe(1);
  expect(offered(files.slice(0, -1))).toBe(0);
  const uncounted = files.map(([name, bytes]) => [
    name,
    Buffer.from(
      Buffer.from(bytes).toString('latin1').replace('sSliceArray.lSize', 'sSliceArray.other'),
      'latin1',
    ),
  ]);
  expect(offered(uncounted)).toBe(0);
  expect(findArrivals(arriving(uncounted, 4), 3, 0.2).arrivals).toHaveLength(1);
});
