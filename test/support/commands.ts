import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { vi } from 'vitest';
import { execute } from '../../core/cli/main.ts';
import { shimdeskCommand } from '../../core/cli/shimdesk.ts';
import manifest from '../../package.json' with { type: 'json' };
import { ROOT } from './needs.ts';

/** Runs `shimdesk` in this process. */
export async function shimdesk(...args) {
  const printed = { stdout: '', stderr: '' };
  const spies = [
    vi.spyOn(console, 'log').mockImplementation((text) => (printed.stdout += `${text}\n`)),
    vi.spyOn(console, 'error').mockImplementation((text) => (printed.stderr += `${text}\n`)),
    ...['stdout', 'stderr'].map((name) =>
      vi.spyOn(process[name], 'write').mockImplementation((text) => Boolean((printed[name] += text))),
    ),
  ];
  try {
    return { code: await execute(shimdeskCommand(), args.map(String)), ...printed };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

/** Runs a built command of package.json's `bin`, as a process of its own. */
export function runBuilt(name, args, { node = process.execPath, ...options } = {}) {
  return spawnSync(node, [join(ROOT, manifest.bin[name]), ...args], { encoding: 'utf8', ...options });
}

export const textIn = (...parts) => readFileSync(join(...parts), 'utf8');
export const jsonIn = (...parts) => JSON.parse(textIn(...parts));
