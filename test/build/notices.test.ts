import { expect, test } from 'vitest';
import { noticeOf } from '../../build/notices.ts';
import { jsonIn, textIn } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { ROOT } from '../support/needs.ts';

const packageUnder = (license, files = {}) =>
  scratch({ 'package.json': JSON.stringify({ name: 'some', version: '1.0.0', license }), ...files });

test.each(['GPL-3.0-only', 'LGPL-2.1-or-later', '(MIT AND GPL-2.0-only)', 'SEE LICENSE IN EULA', undefined])(
  'a package under %s stops the build',
  (licence) => expect(() => noticeOf(packageUnder(licence))).toThrow(/^some comes under .* cannot ship/),
);

test("a notice gives the package's own text, or else refers to the standard one", () => {
  expect(noticeOf(packageUnder('(GPL-2.0-only OR MIT)', { 'License.txt': 'Its terms.\r\n' }))).toEqual({
    text: 'some 1.0.0 (MIT)\n\nIts terms.',
    standard: [],
  });
  expect(noticeOf(packageUnder('ISC')).standard).toEqual(['ISC']);
});

test('the built notices cover what runs and what the page bundles, and no tool', () => {
  const notices = textIn(ROOT, 'dist/THIRD-PARTY-NOTICES.txt');
  const named = notices.match(/(?<=^-{80}\n\n)\S+/gm);
  const shipped = [...Object.keys(jsonIn(ROOT, 'package.json').dependencies), 'svelte', 'comlink'];
  expect(named).toEqual(expect.arrayContaining(shipped));
  expect(named).not.toContain('vitest');
  expect(notices).toMatch(/Contains dcm2niix.*BSD-3-Clause[^]*The terms of BSD-3-Clause/);
});
