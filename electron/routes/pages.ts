import { readFile } from 'node:fs/promises';
import { Hono } from 'hono';
import { getMimeType } from 'hono/utils/mime';

/** No part starts with a dot or holds a backslash, colon or percent sign, so the path stays in its folder. */
const PLAIN_PATH = /^(\/\w[\w.-]*)+$/;

/** The built file for a request's path, relative to `dist`. */
function fileFor(path: string): string | undefined {
  if (path === '/') return 'renderer/index.html';
  if (!PLAIN_PATH.test(path)) return undefined;
  if (path.startsWith('/assets/')) return `renderer${path}`;
  return path.startsWith('/manual/') ? path.slice(1) : undefined;
}

/** The routes of the page and of the manual. */
export function pageRoutes(): Hono {
  return new Hono().get('*', async (c) => {
    const file = fileFor(c.req.path);
    const content =
      file && (await readFile(new URL(`../../${file}`, import.meta.url)).catch(() => undefined));
    return file && content
      ? c.body(content, 200, { 'Content-Type': getMimeType(file) ?? 'application/octet-stream' })
      : c.notFound();
  });
}
