/** Builds the library, the commands and the app into `dist`. With `--if-stale`, only if a source has changed. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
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
  for (const path of [...files.sort(), join(ROOT, 'package.json'), join(ROOT, 'package-lock.json')])
    hash.update(path).update(readFileSync(path));
  return hash.digest('hex');
}

function compile(): void {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const { status } = spawnSync(process.execPath, [tsc, '-p', join(ROOT, 'build', 'tsconfig.emit.json')], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(1);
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
  compile();
  await (await import('./bundles.ts')).bundlePrograms(ROOT);
  await compileKernels(ROOT);
  await bundlePage();
  writeFileSync(STAMP, sources);
}
