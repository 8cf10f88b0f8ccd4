import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { parseLog } from '../../../core/formats/physio-log.ts';
import { range } from '../../../core/lists.ts';
import { breathMs } from '../../../core/shim/realtime/trace.ts';

const SIDECAR = { SamplingFrequency: 10, StartTime: -2, Columns: ['trigger', 'respiratory'] };
const TABLE = '0\t1000\n1\t1200\n0\t1400\n';

const read = (table, sidecar = {}) =>
  parseLog({ name: 'a_physio.tsv.gz', bytes: Buffer.from(table) }, [
    { name: 'physio.json', bytes: Buffer.from(JSON.stringify(SIDECAR)) },
    { name: 'a_physio.json', bytes: Buffer.from(JSON.stringify(sidecar)) },
  ]);

test.for([
  ['gzipped', gzipSync(TABLE)],
  ['with titles and CRLF', `trigger\trespiratory\n${TABLE}\n`.replaceAll('\n', '\r\n')],
  ['with spaces and decimal commas', '0  1000,0\n1  1199,9\n0  1,4e3'],
  ['with a gap', '0\t1000\n1\tn/a\n0\t1400\n0\tn/a\n'],
  ['with empty cells', '\t1000\n1\t\n0\t1400\t\n'],
  ['with a missing start', `0\tn/a\n${TABLE}`, { StartTime: -2.1 }],
])('a table %s is read', ([, table, sidecar]) => {
  expect(read(table, sidecar)).toMatchObject({
    pressures: Uint16Array.of(1000, 1200, 1400),
    startMs: expect.closeTo(-2000),
    stopMs: expect.closeTo(-1800),
    notices: [],
  });
});

test.for([
  [/cut off/, gzipSync(TABLE).subarray(0, 20)],
  [/no StartTime/, TABLE, { StartTime: null }],
  [/no SamplingFrequency/, TABLE, { SamplingFrequency: 0 }],
  [/only trigger and cardiac/, TABLE, { Columns: ['trigger', 'cardiac'] }],
  [/1 of its sidecar's 2 columns in line 4/, `${TABLE}0`],
  [/nothing in line 4/, `${TABLE}\n${TABLE}`],
  [/"high" in line 4/, `${TABLE}0\thigh`],
  [/lacks 0.6 s from sample 4/, TABLE + '0\tn/a\n'.repeat(6) + TABLE],
  [/"1,200" in line 2/, '0\t900\n0\t1,200\n'],
  [/mark 5000/, `${TABLE}0\t5000\n${TABLE}`],
  [/under two samples/, '0\tn/a\n'],
])('%s is refused', ([message, table, sidecar]) => {
  expect(() => read(table, sidecar)).toThrow(message);
});

test('a log without a sidecar is refused', () => {
  expect(() => parseLog({ name: 'a_physio.tsv.gz', bytes: gzipSync(TABLE) })).toThrow(/Supply a_physio.json/);
});

test('breaths are found in the trace, through a ripple', () => {
  const rows = range(600).map((n) => `0\t${Math.sin((2 * Math.PI * n) / 30) + 0.1 * (-1) ** n}`);
  expect(breathMs(read(rows.join('\n')))).toBeCloseTo(3000);
});
