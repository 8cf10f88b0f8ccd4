import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';

/** Notes which packages go into the page and its workers, then writes the third-party notices and the manual. */
export function helpPlugin(root: string): Plugin {
  const bundled = new Set<string>();
  const recorder: Plugin = {
    name: 'bundled-packages',
    renderChunk(_, { moduleIds }) {
      for (const id of moduleIds) {
        const folder = /^[^\0]*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(id)?.[0];
        if (folder) bundled.add(folder);
      }
    },
  };
  return {
    ...recorder,
    name: 'help',
    config: () => ({ worker: { plugins: () => [recorder] } }),
    async writeBundle() {
      // Loaded late, since most starts find nothing to build.
      const notices = (await import('./notices.ts')).thirdPartyNotices(root, bundled);
      writeFileSync(join(root, 'dist', 'THIRD-PARTY-NOTICES.txt'), notices);
      (await import('./manual.ts')).writeManual(root, join(root, 'dist', 'manual'), notices);
    },
  };
}
