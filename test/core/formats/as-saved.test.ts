/** Every reader of text, on files as people really save them. */
import { describe, expect, test } from 'vitest';
import { vendorOf } from '../../../core/formats/sidecar.ts';
import { parseJsonObject } from '../../../core/formats/text.ts';
import { TEXT_SAMPLES } from '../../support/text-samples.ts';

const crlf = (text) => text.replaceAll('\n', '\r\n');
const windows1252 = (text) => Buffer.from(text.replaceAll('\u2013', '\x96'), 'latin1');
const withDashes = (text) => text.replace(/-(?=\d)/g, '\u2013');
const isJson = (text) => text.startsWith('{');
/** JSON can hold these numbers only in quotes. */
const quoted = (text) => (isJson(text) ? text.replace(/(?<= )-?[\d.]+(?=,?\n)/g, '"$&"') : text);

const SAVED = {
  'as it is': (text) => text,
  'with a BOM': (text) => `\ufeff${text}`,
  'as UTF-16': (text) => Buffer.from(`\ufeff${crlf(text)}`, 'utf16le'),
  'as big-endian UTF-16 without a BOM': (text) => Buffer.from(text, 'utf16le').swap16(),
  'as Windows-1252 with CRLF and Ctrl-Z': (text) => windows1252(`${crlf(text)}\x1a`),
  'with CR alone': (text) => text.replaceAll('\n', '\r'),
  'with blank lines': (text) => `\n${text.replaceAll('\n', '\n \n')}`,
  'under a title': (text) => `Messung für Spule B\n${text}`,
  'with no-break spaces': (text) => text.replace(/(?<=[:=,]) /g, '\u00a0'),
  'with decimal commas': (text) => quoted(text).replace(/(?<![:\d])(\d+)\.(\d+)/g, '$1,$2'),
  "with Word's dashes for minus signs": (text) => windows1252(withDashes(quoted(text))),
  'with its keys in upper case': (text) => text.replace(/[\w[\]]+"? ?[:=]/g, (key) => key.toUpperCase()),
};

describe.for(Object.entries(TEXT_SAMPLES))('%s', ([name, { text, read, expected }]) => {
  test.for(Object.entries(SAVED))('reads %s', ([, save]) => {
    expect(read(Buffer.from(save(text)), name)).toMatchObject(expected);
  });

  test.for([
    ['PK\x03\x04', /is a workbook.*plain text/],
    [`{\\rtf1\\ansi ${text}}`, /is rich text/],
  ])('is told from a file of another kind, %#', ([other, message]) => {
    expect(() => read(Buffer.from(other), name)).toThrow(message);
  });
});

function edited(name, from, to) {
  const { text, read } = TEXT_SAMPLES[name];
  expect(text).toMatch(from);
  return read(Buffer.from(text.replace(from, to)), name);
}

test.for([
  ['scanner.json', '"Philips"', '" philips medical systems"'],
  ['scanner.json', 'true', 'True'],
  ['coil.json', 'null', 'None, /* dead */ # since May'],
  ['coil.json', '"bore"', '" Bore "'],
  ['coil.json', '-2.5', '\u22122.5'],
  ['dcm2bids.json', 'ä', 'a\u0308'],
  ['wires.txt', /(X.*), (Y.*), (Z.*)/g, '$3; $1; $2'],
  ['wires.txt', /(\w) = ([-\d.]+)/g, '$1 (mm): $2 mm'],
  ['wires.txt', /X = (.*), Y = (.*), Z = (.*)/g, '($1, $2, $3) # corner'],
  ['wires.txt', /\n/g, ', I = 1, upper loop\n'],
  ['wires.txt', /^/, 'Ch 1\nx,y,z\nMax = 3\n'],
])('%s reads the same with %s as %s', ([name, from, to]) => {
  expect(edited(name, from, to)).toMatchObject(TEXT_SAMPLES[name].expected);
});

test.for([
  ['sidecar.json', /.*/s, ' \n', /sidecar.json is empty/],
  ['sidecar.json', /"/g, "'", /straight double quotes/],
  ['sidecar.json', '"Manufacturer"', '\u201cManufacturer\u201d', /straight double quotes/],
  ['sidecar.json', /840.*/s, '84', /cut off/],
  ['sidecar.json', '840', '1e300', /ShimSetting of sidecar.json .* usable numbers/],
  ['coil.json', '1500.5', '"1,500"', /is "1,500". Write a number with a decimal point/],
  ['coil.json', 'coef_sum_max', 'coefs_sum_max', /has the key "coefs_sum_max". Write "coef_sum_max"/],
  ['coil.json', 'Units', 'unit', /Write "Units"/],
  ['scanner.json', 'invertsPhase', 'invertPhase', /unknown key "invertPhase"/],
  ['config.json', 'm0.nii', 'D:\\maps\\m0.nii', /backslashes of a path/],
  ['config.json', 'm0.nii', 'D:\\new\\b0.nii', /Channel 0 .* where paths belong/],
  ['dcm2bids.json', '0.004', '"n/a"', /Description 1 .*"btw" compares with numbers/],
  ['coefs.txt', /^/, 'n/a, n/a, n/a\n', /Line 1 of coefs.txt has "n\/a"/],
  ['coefs.txt', /^/, '(1.5), (2.5), (3.5)\n', /Line 1 of coefs.txt has "\(1.5\)"/],
  ['wires.txt', '-6.5', '- 6.5', /Line 2 of wires.txt .* no point/],
  ['wires.txt', '-6.5', '6.5-', /Line 2 of wires.txt .* no point/],
  ['wires.txt', '-6.5', 'NaN', /Line 2 of wires.txt .* no point/],
  ['wires.txt', ', Z = 145.7', '', /Line 2 of wires.txt .* no point/],
  ['wires.txt', /[\d.]+/g, '$& cm', /Line 1 of wires.txt .* in mm/],
  ['wires.txt', /X = (.*), Y = (.*), Z = (.*)/g, '1 $1 $2 $3', /Line 1 of wires.txt .* three numbers/],
])('%s is refused with %s as %s', ([name, from, to, message]) => {
  expect(() => edited(name, from, to)).toThrow(message);
});

test.for([
  ['SIEMENS', 'Siemens'],
  ['Siemens Healthineers', 'Siemens'],
  [' siemens\0', 'Siemens'],
  ['GE MEDICAL SYSTEMS', 'GE'],
  ['GE HealthCare', 'GE'],
  ['Philips Medical Systems', 'Philips'],
  ['Generic', undefined],
])('the manufacturer %j is %s', ([Manufacturer, vendor]) => {
  expect(vendorOf({ name: 'a', sidecar: { Manufacturer } })).toBe(vendor);
});

test('a text as long as a coil in a preset is read whole', () => {
  const { coil } = parseJsonObject(Buffer.from(`{"coil": "${'ab//'.repeat(5e6)}"}`), 'a');
  expect(coil).toHaveLength(20e6);
});
