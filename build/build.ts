/** Builds the library, the commands and the app into `dist`. With `--if-stale`, only if a source has changed. */

import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { helpPlugin } from './help-plugin.ts';
import { compileKernels } from './kernels.ts';

const ROOT = join(import.meta.dirname, '..');
const STAMP = join(ROOT, 'dist', '.sources');

function sourcesHash(): string {
  const files = ['core', 'electron', 'renderer', 'resources', 'build', 'docs']
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  const hash = createHash('sha256');
  for (const path of [
    ...files.sort(),
    ...['README.md', 'package.json', 'package-lock.json'].map((name) => join(ROOT, name)),
  ])
    hash.update(path).update(readFileSync(path));
  return hash.digest('hex');
}

async function bundlePage(): Promise<void> {
  const [{ build }, { svelte }] = await Promise.all([import('vite'), import('@sveltejs/vite-plugin-svelte')]);
  await build({
    configFile: false,
    root: join(ROOT, 'renderer'),
    base: './',
    logLevel: 'error',
    plugins: [svelte({ configFile: false }), helpPlugin(ROOT)],
    // Inlined assets would need a looser content security policy.
    build: { outDir: join(ROOT, 'dist', 'renderer'), assetsInlineLimit: 0, reportCompressedSize: false },
  });
}

const sources = sourcesHash();
if (!process.argv.includes('--if-stale') || !existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== sources) {
  console.log('Building ShimDesk…');
  rmSync(join(ROOT, 'dist'), { recursive: true, force: true });
  (await import('./library.ts')).compileLibrary(ROOT);
  await (await import('./bundles.ts')).bundlePrograms(ROOT);
  await compileKernels(ROOT);
  await bundlePage();
  writeFileSync(STAMP, sources);
}
