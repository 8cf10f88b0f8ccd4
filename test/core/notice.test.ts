import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../core/index.ts';
import { NOTICE_CODES } from '../../core/notice-codes.ts';
import { notice, withNotices } from '../../core/notice.ts';
import { textIn } from '../support/commands.ts';
import { ROOT } from '../support/needs.ts';

test('the manual lists every code with its level, a meaning and a remedy', () => {
  const rows = [
    ...textIn(ROOT, 'docs/notices.md').matchAll(/^\| `([\w-]+)` +\| (\w+) +\| (.+?) +\| (.+?) +\|$/gm),
  ];
  expect(rows.map(([, code, level]) => [code, level])).toEqual(
    Object.entries(NOTICE_CODES).map(([code, [level]]) => [code, level]),
  );
  for (const [, , , meaning, remedy] of rows)
    expect(`${meaning} ${remedy}`).toMatch(/^\w.{15,}\. \w.{5,}\.$/);
});

test('every code is raised somewhere', () => {
  const source = ['core', 'electron']
    .flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true })
        .filter((name) => name.endsWith('.ts') && name !== 'notice-codes.ts')
        .map((name) => textIn(ROOT, folder, name)),
    )
    .join();
  expect(Object.keys(NOTICE_CODES).filter((code) => !source.includes(`'${code}'`))).toEqual([]);
});

test('warnings are the notices once each, with the flag that mends them', () => {
  const told = notice('better-offset', 'Detect it.');
  expect(withNotices([told], [{ ...told }, notice('thin-field-map', 'Thin.')])).toEqual({
    notices: [
      { code: 'better-offset', level: 'check', message: 'Detect it.' },
      { code: 'thin-field-map', level: 'check', message: 'Thin.' },
    ],
    warnings: ['Detect it (--time-offset).', 'Thin.'],
  });
});

test("the library's callbacks get one sentence, and nothing else", () => {
  const calls = [];
  library.poseOf({ name: 'map', sidecar: { PatientPosition: 'HFS' } }, (...args) => calls.push(args));
  expect(calls).toEqual([[expect.stringContaining('table position')]]);
});
