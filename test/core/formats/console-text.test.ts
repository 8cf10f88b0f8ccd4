import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLimits, parseValuesInUse } from '../../../core/formats/console-text.ts';

const XYZ = { X: 105.9, Y: -1179.6, Z: 3 };

test.for([
  ['105.9,-1179.6,3', XYZ],
  ['105.9, −1179.6, +3', XYZ],
  ['105,9 -1179,6 3', XYZ],
  ['105,9;-1179,6;3\r\n', XYZ],
  ['Z=3,X=105.9,Y=-1179.6', XYZ],
  ['X (A11): 105.9 uT/m\nY (B11): -1179.6 µT/m\nZ (A10): 3 µT/m', XYZ],
  ['A10\tB11\tA11\n3\t-1179.6\t105.9', XYZ],
  ['Shim values [uT/m^2]: 1 2 3 4 5', { Z2: 1, ZX: 2, ZY: 3, 'X2-Y2': 4, XY: 5 }],
  ['z2 1 x2y2 -4', { Z2: 1, 'X2-Y2': -4 }],
  ['100,200,300', { X: 100, Y: 200, Z: 300 }],
  ['123\u202f262\u202f369 Hz 105.9 -1179.6 3', { f0: 123262369, ...XYZ }],
])('%j', ([text, values]) => expect(parseValuesInUse(text)).toEqual(values));

test.for([
  ['', /0 numbers/],
  ['1 2 3 4', /4 numbers/],
  ['1,500 2 3', /"1,500" is not one clear number/],
  ['1.2.3 4 5', /"1.2.3"/],
  ['X=1 Y=2 3', /3 numbers for 2 names/],
  ['1O5 2 3', /"1O5"/],
])('%j is refused', ([text, cause]) => expect(() => parseValuesInUse(text)).toThrow(cause));

test.for([
  '10 20 30',
  '±10, ±20, ±30',
  '-10 10 -20 20 -30 30',
  'min -10 -20 -30\nmax 10 20 30',
  'A11 [-10..10]\nB11 [-20..20]\nA10 [-30..30]',
])('the limits %j', (text) =>
  expect(parseLimits(text)).toEqual({ X: [-10, 10], Y: [-20, 20], Z: [-30, 30] }),
);

test.for(['10 -20 30', '1 2 3 4 5 6', '5 -10 10 5 -20 20 5 -30 30', ''])('%j are no limits', (text) =>
  expect(() => parseLimits(text)).toThrow(/no range about 0/),
);

test('eight values read the same with any separator', () => {
  const values = fc.array(
    fc.integer({ min: -500_000, max: 500_000 }).map((n) => n / 100),
    { minLength: 8, maxLength: 8 },
  );
  fc.assert(
    fc.property(values, fc.constantFrom(',', ', ', ' ', ';', '\t', '\r\n'), (numbers, separator) => {
      expect(Object.values(parseValuesInUse(numbers.join(separator)))).toEqual(numbers);
    }),
  );
});
