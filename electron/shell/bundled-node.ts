import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import manifest from '../../package.json' with { type: 'json' };

/** The Node that npm installed with ShimDesk, if there is one for this system. Only that one is ever present. */
export function bundledNode(): string | undefined {
  for (const name of Object.keys(manifest.optionalDependencies)) {
    try {
      const path = createRequire(import.meta.url).resolve(`${name}/package.json`);
      const { bin } = JSON.parse(readFileSync(path, 'utf8')) as { bin: { node: string } };
      return join(dirname(path), bin.node);
    } catch {
      continue;
    }
  }
  return undefined;
}
