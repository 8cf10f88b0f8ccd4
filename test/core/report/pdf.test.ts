import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { figureTypeface, reportFonts } from '../../../core/io/typeface.ts';
import { range } from '../../../core/lists.ts';
import { notice } from '../../../core/notice.ts';
import { runB1Shim, runShim } from '../../../core/pipeline/run.ts';
import { Picture } from '../../../core/report/figures/picture.ts';
import { reportPdf } from '../../../core/report/pdf.ts';
import { axialGrid } from '../../../core/simulate/scan.ts';
import { simulatedSarFile, turboFlashDicom } from '../../../core/simulate/transmit-array.ts';
import { retagged } from '../../support/dicom.ts';
import { scratch } from '../../support/folders.ts';
import { needing, programsNamed } from '../../support/needs.ts';
import { expectClose } from '../../support/numbers.ts';
import { ballDicom, IN_USE, SCANNER, SHIM_ERROR } from '../../support/phantoms.ts';

const [pdftotext] = programsNamed('pdftotext');

function pagesOf(pdf) {
  const path = join(scratch({ 'report.pdf': pdf }), 'report.pdf');
  return execFileSync(pdftotext, ['-layout', path, '-'], { encoding: 'utf8' }).split('\f').slice(0, -1);
}

/** The cells of the row that starts with a name, without that name. */
const cellsOf = (page, name) => new RegExp(`^ *${name} {2,}(.*)$`, 'm').exec(page)[1].split(/ {2,}/);

const table = (title, count) => ({
  title,
  rows: [['Channel', 'Change'], ...range(count).map((n) => [`${title}${n}`, `-${n}.25`])],
});

async function pagesWith(parts) {
  const picture = new Picture(1000, 560, figureTypeface()).png();
  const report = {
    title: 'B0 shim',
    pictures: [picture, picture, picture],
    figures: table('figure', 5),
    values: [],
    notices: [notice('hardware-note', 'One warning.')],
    provenance: [['Made', 'today'], ...range(7).map((n) => [`Series ${n}`, 'field map'])],
  };
  return pagesOf(await reportPdf({ ...report, ...parts }, reportFonts()));
}

needing("Poppler's pdftotext", pdftotext !== undefined)('the report', () => {
  test('of a volume shim is one page with the planted values, and without the patient', async () => {
    const scans = retagged(ballDicom(), () => ({
      '00100010': ['PN', 'Rivers^Ann'],
      '00100020': ['LO', 'P4711'],
    }));
    const { files, shim } = await runShim(scratch(scans));
    const [page, ...more] = pagesOf(files.get('report.pdf'));
    expect(more).toEqual([]);
    ['f0', 'X', 'Y', 'Z', 'Z2', 'ZX', 'ZY', 'X2-Y2', 'XY'].forEach((name, n) => {
      const [unit, inUse, change, next, limits] = cellsOf(page, name);
      expect(unit.normalize('NFKC')).toBe(n === 0 ? 'Hz' : n < 4 ? 'μT/m' : 'μT/m2');
      expectClose(
        [inUse, change, next].map(Number),
        [IN_USE[n], -SHIM_ERROR[n], IN_USE[n] - SHIM_ERROR[n]],
        1.5,
      );
      expect(limits).toMatch(/^-?\d+ to \d+$/);
    });
    expect(cellsOf(page, 'RMS')).toEqual([shim.before, shim.after].map(({ rmseHz }) => rmseHz.toFixed(2)));
    for (const words of [
      'patient position HFS',
      'Series 3: simulated_field_map; SHA-256',
      'scans are simulated',
      'not a medical device',
    ])
      expect(page).toContain(words);
    expect(page).not.toMatch(/Rivers|P4711/);
  });

  test('of a B1+ shim has every weight, and the SAR', async () => {
    const scans = turboFlashDicom(axialGrid([16, 18, 3], [10, 10, 8]), {
      ...SCANNER,
      frequencyHz: 297_200_000,
    });
    const { files, shim } = await runB1Shim(scratch(scans.set('SarDataUser.mat', simulatedSarFile())));
    const [page] = pagesOf(files.get('report.pdf'));
    expectClose(
      range(8).map((n) => cellsOf(page, `Tx${n + 1}`).map(Number)),
      shim.weights.map(({ magnitude, phaseDeg }) => [magnitude, phaseDeg]),
      5e-4,
    );
    expect(cellsOf(page, 'All matrices')[1]).toBe('1.500');
  });

  test.for([
    ['32 channels', { a: 32, b: 9 }],
    ['32 channels in real time', { a: 32, b: 9, c: 32, d: 9 }],
    ['128 channels', { a: 128, b: 9 }],
  ])('holds every one of %s on two pages, both headed', async ([, counts]) => {
    const values = Object.entries(counts).map(([title, count]) => table(title, count));
    const pages = await pagesWith({ values });
    expect(pages).toHaveLength(2);
    expect(pages[1]).toMatch(/^\s*B0 shim\. Made today\s+a \(continued\)\s+Channel +Change/);
    const rows = values.flatMap(({ rows }) => rows.slice(1));
    expect(rows.map(([name]) => [name, ...cellsOf(pages.join('\n'), name)])).toEqual(rows);
  });

  test("counts what two pages cannot hold, and keeps all of the scanner's channels", async () => {
    const notices = range(90).map((n) => notice('hardware-note', `Warning ${n}.`));
    const pages = await pagesWith({ values: [table('a', 256), table('b', 16)], notices });
    const text = pages.join('\n');
    expect(pages).toHaveLength(2);
    const total = (shown, counted) => text.match(shown).length + Number(counted.exec(text)[1]);
    expect(total(/^ *a\d+ /gm, /(\d+) more rows/)).toBe(256);
    expect(total(/Warning \d+\./g, /(\d+) more notices/)).toBe(90);
    expect(text.match(/^ *b\d+ /gm)).toHaveLength(16);
  });

  test('sets Greek, Cyrillic and accents, and marks what the font lacks', async () => {
    const [page] = await pagesWith({ notices: [notice('hardware-note', 'λ Σ Łódź Катушка Việt − ° 線圈')] });
    expect(page).toContain('λ Σ Łódź Катушка Việt − ° [2 characters that this font lacks]');
  });
});

test('the figures have those alphabets too', () => {
  const shapes = [...'λКŁ?線'].map((character) => figureTypeface().glyph(character, 14).coverage.join());
  expect(new Set(shapes).size).toBe(4);
  expect(shapes[4]).toBe(shapes[3]);
});
