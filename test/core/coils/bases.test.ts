import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SHIM_POLYNOMIALS, solidHarmonics } from '../../../core/coils/harmonics.ts';
import { scannerOf } from '../../../core/coils/scanner.ts';
import { expectClose } from '../../support/numbers.ts';
import { SIDECAR } from '../../support/phantoms.ts';

/** Hz per unit at RAS (10, 20, 30) mm, head first and supine. */
const TEST_VALUES = {
  generic: [
    -1, 0.4257748, 0.8515496, 1.277324, 0.02767536, 0.02554649, 0.05109297, -0.01277324, 0.01703099,
    1.915987e-4, 1.244415e-3, 2.488831e-3, -1.083846e-3, 1.327434e-3, -4.683523e-4, -1.204273e-4,
  ],
  Siemens: [
    -1, -0.4257748, 0.8515496, -1.277324, 0.02767536, 0.02554649, -0.05109297, -0.01277324, -0.01703099,
    -1.915987e-4, -1.244415e-3, 2.488831e-3, 1.083846e-3,
  ],
  Philips: [
    -1, 851.5496, -425.7748, -1277.324, 27.67536, -25.54649, 12.77324, 12.77324, -17.03099, -0.1915987,
    2.488831, -1.244415, -1.083846, 1.327434, 0.08515496, -0.6623501,
  ],
  GE: [
    -1, -0.04257748, -0.08515496, -0.1277324, -0.2971744, 0.006581348, 0.01372807, -0.0007232173, 0.00459196,
  ],
};

test.for(Object.entries(TEST_VALUES))('the %s basis gives its test values', ([basis, expected]) => {
  const orders = basis === 'GE' ? [0, 1, 2] : [0, 1, 2, 3];
  const { coil } = scannerOf({ name: 'map', sidecar: { PatientPosition: 'HFS' } }, { orders, basis });
  const ratios = coil.fieldsAt(Float64Array.of(10, 20, 30)).map(([hz], channel) => hz / expected[channel]);
  expectClose(
    ratios,
    expected.map(() => 1),
    1e-6,
  );
});

test("every shim field and raw harmonic obeys Laplace's equation", () => {
  const coordinate = fc.double({ min: -1, max: 1, noNaN: true });
  const all = (point) => [
    ...SHIM_POLYNOMIALS.map(({ at }) => at(...point)),
    ...[0, 1, 4, 7].flatMap((degree) => solidHarmonics(degree, point)),
  ];
  fc.assert(
    fc.property(fc.tuple(coordinate, coordinate, coordinate), (point) => {
      const h = 1e-4;
      const around = [0, 1, 2].flatMap((axis) =>
        [h, -h].map((step) => all(point.with(axis, point[axis] + step))),
      );
      const laplacians = all(point).map(
        (value, n) => around.reduce((total, values) => total + values[n] - value, 0) / h ** 2,
      );
      expectClose(
        laplacians,
        laplacians.map(() => 0),
        1e-4,
      );
    }),
  );
});

test('raw harmonics have the order, scale and sign of their definition', () => {
  const [x, y, z] = [2, 3, 5];
  expect(solidHarmonics(1, [x, y, z])).toEqual([-y, z, -x]);
  expectClose(
    solidHarmonics(2, [x, y, z]),
    [2 * x * y, -z * y, z * z - (x * x + y * y) / 2, -z * x, x * x - y * y],
    1e-12,
  );
});

test('hardware counts become console units on a listed scanner', () => {
  const sidecar = {
    ...SIDECAR,
    ManufacturersModelName: 'Prisma fit',
    DeviceSerialNumber: '167006',
    ShimSetting: [665, -7316, -9436, -1425, 398, -244, 48, -10],
  };
  const { channels } = scannerOf({ name: 'map', sidecar }, { orders: [1, 2] }).coil;
  expectClose(
    channels.map(({ inUse }) => inUse),
    [105.9504, -1179.5864, -1545.2332, -706.8003, 141.3696, -85.4976, 17.0496, -3.488],
    1e-4,
  );
});

test('on an unlisted scanner, counts are never taken for console units', () => {
  const scanner = scannerOf(
    { name: 'map', sidecar: { ...SIDECAR, DeviceSerialNumber: '2' } },
    { orders: [1] },
  );
  expect(scanner.coil.channels.map(({ inUse, min, max }) => inUse ?? min ?? max)).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect(scanner.unknownBecause).toContain('no profile of this scanner (ShimDesk Simulator 2)');
});
