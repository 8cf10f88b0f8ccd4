import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseCadWires } from '../../../core/formats/cad-wires.ts';

const LOOP = [
  [-50, -25, 100],
  [50, -25, 100],
  [50, 75, 125],
  [-50, 75, 100],
];
const rows = (row = (point) => point.join()) => [...LOOP, LOOP[0]].map(row);
const read = (lines) => parseCadWires(Buffer.from(lines.join('\n')), 'a.csv');
const inCm = (point) => point.map((mm) => mm / 10);
const commas = (point) => point.map((value) => value.toFixed(1).replace('.', ','));

test.for(
  Object.entries({
    quotes: rows((point) => `"${point.join('","')}"`),
    'quotes and decimal commas': rows((point) => `"${commas(point).join('","')}"`),
    'decimal commas between commas': rows((point) => commas(point).join(', ')),
    'decimal commas between spaces': rows((point) => commas(point).join(' ')),
    brackets: rows((point) => `(${point.join(', ')}),`),
    'mm after each number': rows((point) => point.map((mm) => `${mm} mm`).join(', ')),
    'an empty first column': rows((point) => `,${point.join()}`),
    'uneven spaces': rows(([x, y, z]) => `${x},${y}, ${z}`),
    'a remark': rows().with(2, '50,75,125,solder joint; 2.5 mm'),
    'a remark after spaces': rows((point) => `${point.join(' ')} joint, soldered`),
    'a remark on its own line': rows().toSpliced(2, 0, 'solder joint 2'),
    comments: ['% 1 2 3', '// 4,5,6', ...rows().with(1, '50,-25,100 # 7,8')],
    'a size in the title': ['15 loops of 5 cm', ...rows()],
    'a title that is no heading': ['Diameter (cm)', 'z along the bore, x to the left, y up', ...rows()],
    'one unit after the headings': ['Columns: x, y, z in cm', ...rows((point) => inCm(point).join())],
    'headings in another order': ['z,y,x', ...rows((point) => point.toReversed().join())],
    'headings in a comment': ['# Z Y X', ...rows((point) => point.toReversed().join(' '))],
    'headings with a unit': ['x (cm),y (cm),z (cm)', ...rows((point) => inCm(point).join())],
    'a unit for each column': ['x_cm y_mm z_m', ...rows(([x, y, z]) => `${x / 10} ${y} ${z / 1000}`)],
    'a row of units': ['x,y,z', 'cm,cm,cm', ...rows((point) => inCm(point).join())],
    'a unit in a comment': ['# Units: cm', ...rows((point) => inCm(point).join())],
    'a unit in the title': ['Coordinates in centimetres', ...rows((point) => inCm(point).join())],
    'a unit in each label': rows(([x, y, z]) => `X (cm) = ${x / 10}, Y = ${y}, Z [m]: ${z / 1000}`),
    'other columns': ['No.;Name;PosX;PosY;PosZ', ...rows((point, n) => `${n};P${n};${point.join(';')}`)],
    'an unnamed index': [',x,y,z', ...rows((point, n) => `${n},${point.join()}`)],
  }),
)('a file of wires with %s gives its loop', ([, lines]) => {
  expect(read(lines)).toEqual([LOOP]);
});

test.for([
  '#REF!,75,125',
  '50,75,#REF!',
  '#N/A,#N/A,#N/A',
  '#WERT!',
  'error,error,error',
  'fifty,75,125',
  'corner 50 75 125',
  '50,,125',
  '50,,75,125',
  '50,7, 75, 125',
  '50,75,125,cm',
  '50 75 12.5 cm',
  '50,75',
  '50',
])('the row %s is refused by its number', (row) => {
  expect(() => read(rows().with(2, row))).toThrow(`Line 3 of a.csv is "${row}", which is no point`);
});

test.for([
  ['x (px),y (px),z (px)', /"px" is no unit of length/],
  ['x1,y1,z1,x2,y2,z2', /names an axis twice/],
] as const)('the headings %s are refused', ([headings, message]) => {
  expect(() => read([headings, ...rows()])).toThrow(message);
});

test('whatever text takes the place of a number or follows a point, no corner is lost', () => {
  const text = fc.stringMatching(/^[a-zA-Z!?/' -]{0,8}$/).filter((word) => !word.includes('//'));
  const place = fc.tuple(fc.nat(4), fc.nat(3), fc.constantFrom(',', ';', '\t', ' '));
  fc.assert(
    fc.property(text, place, (word, [row, column, separator]) => {
      const lines = rows((point, n) =>
        (n === row ? point.toSpliced(column, 1, word) : point).join(separator),
      );
      let wires;
      try {
        wires = read(lines);
      } catch (error) {
        expect(error).toHaveProperty('name', 'InputError');
        return;
      }
      expect(wires).toEqual([LOOP]);
    }),
    { numRuns: 500 },
  );
});
