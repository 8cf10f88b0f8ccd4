import { describe, expect, test } from 'vitest';
import { parseConstraints } from '../../../core/formats/constraints.ts';
import { safeFileName } from '../../../core/formats/file-names.ts';
import { parseNumberTable } from '../../../core/formats/number-table.ts';
import { numberOf, numbersOf } from '../../../core/formats/sidecar.ts';
import { parseJsonObject } from '../../../core/formats/text.ts';

const ENCODINGS = Object.entries({
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a BOM': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 with a BOM': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16 big-endian, without one': (text) => Buffer.from(text, 'utf16le').swap16(),
  'Windows-1252 with CRLF': (text) => Buffer.from(text.replaceAll('\n', '\r\n'), 'latin1'),
});

describe('a table of numbers', () => {
  const table = (text) => parseNumberTable(Buffer.from(text), 'coefs.txt');
  const EXPECTED = [
    [1.5, -0.25],
    [0, 1200],
  ];

  test.for(ENCODINGS)('reads from %s', ([, encode]) => {
    expect(parseNumberTable(encode('1.5, -0.25, \n0.0, 1200, \n'), 'a')).toEqual(EXPECTED);
  });

  test.for([
    '1,5;-0,25\n0;1200',
    '1,5\t−0,25\n0\t1200\n',
    '"1,5","-0,25"\n"0","1200"',
    '1,500000, -0,250000, \n0,000000, 1200,000000, \n',
    'X (µT/m),Y (µT/m)\n\n1.5,-.25\n,\n0,1.2E3 # note\n',
    ' 1.5  -0.25\r0 +1200',
  ])('reads %j', (text) => expect(table(text)).toEqual(EXPECTED));

  test.for([
    ['10,5, 3, 4', [10, 5, 3, 4]],
    ['0,100,200,300', [0, 100, 200, 300]],
    ['10,500, 3,4,5,', [10, 500, 3, 4, 5]],
    ['123200417,100,-2000', [123200417, 100, -2000]],
    ['1,2,3;', [1, 2, 3]],
    ['1e3,2,3', [1000, 2, 3]],
    ['1,05e-1, 2,50e+0', [0.105, 2.5]],
  ] as const)('commas part the values of %j', ([text, row]) => expect(table(text)).toEqual([row]));

  test.for([
    ['1,500,-0,250\n', /could have decimal commas/],
    ['1,5, 2,5', /could have decimal commas/],
    ['1,2;\n3,4;', /could have decimal commas/],
    ['3.5,"1,200"', /"1,200" could have a decimal mark or one between thousands/],
    ['10;2.000;300', /"2.000" could have a decimal mark/],
    ['3,5;1\n1.200;2', /"1.200" could have a decimal mark/],
    ["'1.5','2'\n1.0, 2.0", /Line 1 of coefs.txt has "'1.5'"/],
    ['x=1.5, y=2.0\n1.0, 2.0', /Line 1 of coefs.txt has "x=1.5"/],
    ['"#REF!","#REF!"\n1.0, 2.0', /Line 1 of coefs.txt has "#REF!"/],
    ['1.0, 2.0\n3.0\n', /Line 2 of coefs.txt has 1 value/],
    ['1.0, , 2.0\n', /Line 1 of coefs.txt has an empty field/],
    ['nan, nan\n1.0, 2.0', /Line 1 of coefs.txt has "nan"/],
    ['#DIV/0!, 2.0\n1.0, 2.0', /Line 1 of coefs.txt has "#DIV\/0!"/],
    ['1.0, #N/A\n1.0, ####', /Line 1 of coefs.txt has "#N\/A"/],
    ['\n\n', /coefs.txt holds no numbers/],
  ])('refuses %j', ([text, message]) => expect(() => table(text)).toThrow(message));
});

describe('a constraints file', () => {
  const TEXT = `{"Name": "Spule ä",\n "coef_channel_minmax": {"coil": [[-2.5, "2,5"], [-Infinity, 1], null]},
    "coef_sum_max": Infinity, "coefs_used": {"coil": [0, 0.5, null]}, "units": "mA", } // by hand`;

  test.for(ENCODINGS)('reads from %s', ([, encode]) => {
    expect(parseConstraints(encode(TEXT), 'coil.json')).toEqual({
      source: 'coil.json',
      name: 'Spule ä',
      limits: {
        coil: [
          [-2.5, 2.5],
          [null, 1],
          [null, null],
        ],
      },
      inUse: { coil: [0, 0.5, null] },
      unit: 'mA',
    });
  });

  test.for([
    ['{"coef_channel_minmax": {"coil": [[2, -2]]}}', /Entry 0 .* of coil.json .*minimum first/],
    ['{"coef_channel_minmax": {"coil": [[-2,5, 2,5]]}}', /decimal point/],
    ['{"coef_sum_max": 2,5}', /not valid JSON.*decimal point/],
    ['{"coef_sum_max": NaN}', /is "NaN"/],
    ['{"coef_sum_max": -1}', /0 or more/],
    ['{"EchoTime": 1}', /not a constraints file/],
  ])('refuses %s', ([text, message]) => {
    expect(() => parseConstraints(Buffer.from(text), 'coil.json')).toThrow(message);
  });
});

test('a sidecar is read whatever the case of its keys, and a value that is no number is named', () => {
  const sidecar = parseJsonObject(Buffer.from('{"echotime": "0,005", "ShimSetting": [1, "x"]}'), 'a.json');
  expect(numberOf({ name: 'a.nii', sidecar }, 'EchoTime')).toBe(0.005);
  expect(() => numbersOf({ name: 'a.nii', sidecar }, 'ShimSetting')).toThrow(/ShimSetting of a.nii/);
});

test("a user's text cannot leave its folder as a file name", () => {
  expect(['Aux', 'nul.json', 'COM1', 'auxiliary'].map(safeFileName)).toEqual([
    'Aux_',
    'nul_.json',
    'COM1_',
    'auxiliary',
  ]);
  expect(safeFileName('../a\\b:c?.')).toBe('__a_b_c__');
});
