/**
 * Replaces each program in `dist` by a stub that loads it from a few large files. Finding and linking several hundred
 * small modules would take longer than most commands' work. The library stays as the compiler wrote it.
 */
import { chmodSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { build, type Plugin } from 'vite';
import manifest from '../package.json' with { type: 'json' };

const STARTED_BY_THE_APP = ['dist/electron/jobs/worker.js', 'dist/electron/inbox/source-process.js'];
/** They hold native code, or find files of their own. */
const LEFT_APART = ['better-sqlite3', 'piscina', 'pdfkit', 'dcmjs-dimse', '@niivue/dcm2niix', 'electron'];

const specifier = (from: string, to: string): string => `./${relative(from, to).split(sep).join('/')}`;

export async function bundlePrograms(root: string): Promise<void> {
  const [dist, folder] = [join(root, 'dist'), join(root, 'dist', 'bundles')];
  const commands = Object.values(manifest.bin);
  const programs = [...commands, ...STARTED_BY_THE_APP];
  /** A module finds its neighbours, and helper threads find it, where the compiler put it. */
  const ownAddresses: Plugin = {
    name: 'own-addresses',
    transform: (code, id) =>
      relative(dist, id).startsWith('..')
        ? null
        : code.replaceAll('import.meta.url', `new URL('${specifier(folder, id)}', import.meta.url).href`),
  };
  await build({
    configFile: false,
    root,
    logLevel: 'error',
    plugins: [ownAddresses],
    ssr: { noExternal: true, external: LEFT_APART },
    build: {
      ssr: true,
      target: 'node20',
      outDir: folder,
      rolldownOptions: {
        input: programs.map((path) => join(root, path)),
        output: { chunkFileNames: '[name]-[hash].js' },
      },
    },
  });
  for (const program of programs) {
    const path = join(root, program);
    const [cache, bundle] = [join(dist, 'core/io/compile-cache.js'), join(folder, basename(path))].map((to) =>
      specifier(dirname(path), to),
    );
    writeFileSync(
      path,
      `#!/usr/bin/env node\nimport '${cache}';\nexport default (await import('${bundle}')).default;\n`,
    );
    chmodSync(path, 0o755);
  }
}
