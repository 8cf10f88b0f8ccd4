import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeManual } from '../../build/manual.ts';
import { textIn } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { ROOT } from '../support/needs.ts';

test('pages link to each other and to their pictures, and to nothing outside', () => {
  const root = scratch({
    'docs/app.md':
      '# Guide\n\n[a](b1.md#b1-in-µt) ![b](images/b.png) [c](../core/index.ts) [d](https://example.org/a%20b)',
    'README.md': '# Title\n\n### How-to\n\n[a](docs/app.md)\n\n### Concepts\n\n[b](docs/b1.md)',
    'docs/b1.md': '# B1+ in `µT`',
    'docs/images/b.png': 'picture',
    'resources/icon.svg': '',
    'build/manual.css': '',
  });
  const manual = join(root, 'manual');
  writeManual(root, manual, 'Copyright <holder>\n\n# All rights');
  expect(textIn(manual, 'app.html')).toContain(
    '<a href="b1.html#b1-in-µt">a</a> <img src="images/b.png" alt="b"> c d (https://example.org/a%20b)',
  );
  expect(textIn(manual, 'app.html')).toContain('<h2>Concepts</h2>\n<a href="b1.html">B1+ in µT</a>');
  expect(textIn(manual, 'b1.html')).toContain('id="b1-in-µt"');
  expect(textIn(manual, 'images/b.png')).toBe('picture');
  expect(textIn(manual, 'licences.html')).toContain('Copyright &lt;holder&gt;\n\n# All rights');
});

test('the README lists every page, so that each is in the help', () => {
  const pages = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
  expect(pages.filter((name) => !existsSync(join(ROOT, 'dist/manual', name.replace(/md$/, 'html'))))).toEqual(
    [],
  );
});

test('every link and picture of the built manual leads somewhere', () => {
  const manual = join(ROOT, 'dist/manual');
  const links = readdirSync(manual)
    .filter((page) => page.endsWith('.html'))
    .flatMap((page) =>
      [...textIn(manual, page).matchAll(/<\w+ [^>]*?(?:href|src)="(.*?)"/g)].map(([, to]) => [page, to]),
    );
  const broken = links.filter(([page, to]) => {
    const [file, heading] = decodeURI(to).split('#');
    if (!existsSync(join(manual, file || page))) return true;
    return heading && !textIn(manual, file || page).includes(`id="${heading}"`);
  });
  expect(links).toContainEqual(['app.html', 'sessions.html']);
  expect(broken).toEqual([]);
});
