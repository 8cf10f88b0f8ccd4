/** Turns `docs` into the pages that the app shows as its help: plain HTML that needs no script and no network. */
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Marked } from 'marked';
import { gfmHeadingId } from 'marked-gfm-heading-id';

/** A page, a picture or a heading within `docs`. */
const WITHIN_DOCS = /^(#|\w[\w/.-]*(#|$))/;

const htmlName = (path: string): string => path.replace(/\.md(?=#|$)/, '.html');

const markdown = new Marked(gfmHeadingId(), {
  renderer: {
    link({ href, text, tokens }) {
      const words = this.parser.parseInline(tokens);
      if (WITHIN_DOCS.test(href)) return `<a href="${htmlName(href)}">${words}</a>`;
      // Neither the web nor the source can be reached from the app. A web address is shown, to be typed elsewhere.
      const isWeb = href.startsWith('http') && href !== text;
      return isWeb ? `${words} (${encodeURI(href).replaceAll('%25', '%')})` : words;
    },
  },
});

interface Page {
  readonly name: string;
  /** HTML, as the body is. */
  readonly title: string;
  readonly body: string;
}

function pageOf(name: string, text: string): Page {
  const html = markdown.parse(text, { async: false });
  // The app links each notice to its row.
  const body = name === 'notices.md' ? html.replace(/<tr>(?=\s*<td><code>([\w-]+)<)/g, '<tr id="$1">') : html;
  return {
    name: htmlName(name),
    title: /<h1.*?>(.*)<\/h1>/.exec(body)?.[1].replace(/<.*?>/g, '') ?? name,
    body,
  };
}

interface Group {
  readonly title: string;
  readonly pages: readonly Page[];
}

function framed(page: Page, groups: readonly Group[]): string {
  const linkTo = ({ name, title }: Page): string =>
    `<a href="${name}"${name === page.name ? ' aria-current="page"' : ''}>${title}</a>`;
  const links = groups.flatMap(({ title, pages }) => [`<h2>${title}</h2>`, ...pages.map(linkTo)]);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${page.title} · ShimDesk</title>
<link rel="icon" href="icon.svg">
<link rel="stylesheet" href="manual.css">
</head>
<body>
<main>
${page.body}</main>
<nav aria-label="Manual">
${links.join('\n')}
</nav>
</body>
</html>
`;
}

export function writeManual(root: string, folder: string, notices: string): void {
  const docs = join(root, 'docs');
  cpSync(docs, folder, { recursive: true, filter: (path) => !path.endsWith('.md') });
  cpSync(join(root, 'resources', 'icon.svg'), join(folder, 'icon.svg'));
  cpSync(join(root, 'build', 'manual.css'), join(folder, 'manual.css'));
  const read = (name: string): Page => pageOf(name, readFileSync(join(docs, name), 'utf8'));
  // The README lists the pages, under a heading for each group.
  const listed = readFileSync(join(root, 'README.md'), 'utf8').split(/^### /m).slice(1);
  const groups = [
    ...listed.map((section) => ({
      title: section.split('\n')[0].trim(),
      pages: [...section.matchAll(/\(docs\/([\w-]+\.md)\)/g)].map(([, name]) => read(name)),
    })),
    { title: 'About', pages: [pageOf('licences.md', `# Licences\n\n${notices.replace(/^/gm, '    ')}`)] },
  ];
  for (const page of groups.flatMap(({ pages }) => pages))
    writeFileSync(join(folder, page.name), framed(page, groups));
}
