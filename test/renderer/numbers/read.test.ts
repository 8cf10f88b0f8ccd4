import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { asNumber, parseNumber } from '../../../core/formats/text.ts';
import { readList } from '../../../renderer/numbers/read-list.ts';
import { readNumber } from '../../../renderer/numbers/read.ts';

const meanings = (text, context) => readNumber(text, context).map(({ values }) => values[0]);
const lists = (text, context) => readList(text, context).map(({ values }) => values);
const anyNumber = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const thousandths = fc.integer({ min: -2e6, max: 2e6 }).map((n) => n / 1000);

describe('one number', () => {
  test.each([
    ['1,2', 1.2],
    ['0,01', 0.01],
    ['0,010', 0.01],
    ['1234,567', 1234.567],
    ['4,0000', 4],
    [',5', 0.5],
    ['5.', 5],
    [' +7 ', 7],
    ['−1,5', -1.5],
    ['− 2', -2],
    ['-0', 0],
    ['4 000', 4000],
    ['4\u202f000,5', 4000.5],
    ["1'234'567.5", 1234567.5],
    ['0,000\u20091', 0.0001],
    ['1,234.5', 1234.5],
    ['1.234,5', 1234.5],
    ['1.234.567', 1234567],
    ['1,5E−3', 0.0015],
    ['1,234e3', 1234],
  ])('%s is %d', (text, value) => expect(meanings(text)).toEqual([value]));

  test.each([
    '',
    'abc',
    '-',
    ',',
    '1 2',
    '1,2,3',
    '1.2.3',
    '1,234,5',
    '12 34',
    '0x10',
    'Infinity',
    '1e999',
    '10²',
    '5 mm',
  ])('"%s" is no number', (text) => expect(meanings(text)).toEqual([]));

  test('the unit of the field may follow, as a keyboard spells it, and no other', () => {
    expect(meanings('2,5 mm', { unit: 'mm' })).toEqual([2.5]);
    expect(meanings('12uT/m^2', { unit: 'µT/m²' })).toEqual([12]);
    expect(meanings('1,2x', { unit: '×' })).toEqual([1.2]);
    expect(meanings('2 cm', { unit: 'mm' })).toEqual([]);
    expect(meanings('2 ms', { unit: 's' })).toEqual([]);
    expect(meanings('2 mA', { unit: 'A' })).toEqual([]);
  });

  test('one mark before three digits has two meanings', () => {
    expect(meanings('4,000')).toEqual([4, 4000]);
    expect(meanings('−12.345 mm', { unit: 'mm' })).toEqual([-12.345, -12345]);
  });

  test('what a field shows has one meaning, which is its value', () => {
    fc.assert(
      fc.property(fc.oneof(anyNumber, thousandths), (value) => {
        expect(meanings(String(value), { shown: [value] })).toEqual([value]);
      }),
    );
  });

  test('a number in a file is read the same here, and one that a file refuses as ambiguous has two meanings', () => {
    const text = fc.stringMatching(/^[-+−]?\d{0,5}[.,]?\d{0,4}([eE][-+]?\d{1,2})?$/);
    fc.assert(
      fc.property(text, (typed) => {
        const [inFile, found] = [parseNumber(typed), meanings(typed)];
        expect(found[0]).toBe(inFile === undefined ? undefined : inFile + 0);
        if (inFile !== undefined && typed.includes(','))
          expect(found.length).toBe(asNumber(typed) === undefined ? 2 : 1);
      }),
      { numRuns: 3000 },
    );
  });

  test('a number as any locale writes it is among the meanings', () => {
    const formats = ['en-US', 'de-DE', 'de-CH', 'fr-FR', 'sv-SE'].map((name) => new Intl.NumberFormat(name));
    fc.assert(
      fc.property(
        fc.constantFrom(...formats),
        thousandths,
        fc.constantFrom(1, 1000),
        (format, part, scale) => {
          const value = +(part * scale).toFixed(3) + 0;
          expect(meanings(format.format(value))).toContain(value);
        },
      ),
      { numRuns: 1000 },
    );
  });
});

describe('a list', () => {
  test.each([
    ['2,46; 4,92', '[[2.46,4.92]]'],
    ['2,46 4,92', '[[2.46,4.92]]'],
    ['2,46, 4,92,', '[[2.46,4.92]]'],
    ['2.46,4.92', '[[2.46,4.92]]'],
    ['2.46 ms, 4.92ms', '[[2.46,4.92]]'],
    ['−4 096; 4 095', '[[-4096,4095]]'],
    ['4 096', '[[4096]]'],
    ['2,05', '[[2.05]]'],
    ['2,46', '[[2.46],[2,46]]'],
    ['2,46,4,92', '[[2.46,4.92],[2,46,4,92]]'],
    ['-3,14,3', '[[-3.14,3],[-3,14.3],[-3,14,3]]'],
    ['4,000; 5,500', '[[4,5.5],[4000,5500]]'],
    ['1; abc', '[]'],
    ['1;;2', '[]'],
  ])('%s can mean %s', (text, found) => expect(lists(text, { unit: 'ms' })).toEqual(JSON.parse(found)));

  test('among whole numbers a comma parts them', () => {
    expect(lists('0,4', { isWhole: true })).toEqual([[0, 4]]);
    expect(lists('4,000', { isWhole: true })).toEqual([[4], [4000]]);
  });

  test('what a field shows has one meaning, which is its list', () => {
    fc.assert(
      fc.property(fc.array(fc.oneof(anyNumber, thousandths), { minLength: 1 }), (shown) => {
        expect(lists(shown.join(', '), { shown })).toEqual([shown]);
      }),
    );
  });
});
