import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { jsonIn } from '../support/commands.ts';
import { scratch } from '../support/folders.ts';
import { ROOT, shared } from '../support/needs.ts';
import { awkwardFolder, bare, expectWorkingApp, run } from './packed.ts';

const PROGRAM = `
import { runShim } from 'shimdesk';

const { shim } = await runShim(process.argv[2], { shim: { orders: [0, 1] } });
const gainHz: number = shim.before.rmseHz - shim.after.rmseHz;
console.log(gainHz);
// @ts-expect-error
shim.after.absent;
`;

/** As in a user's terminal: without the project's own npm settings, which `npm run` hands on. */
export function npm(cwd, ...args) {
  const isOurs = (name) => /^npm_(package_|lifecycle_|config_(local_prefix|ignore_scripts)$)/i.test(name);
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOurs(name)));
  return run(process.execPath, [process.env.npm_execpath, ...args], { cwd, env });
}

/** Installs ShimDesk in an empty folder, and uses its commands, its app and its library. Gives the package's folder. */
export async function expectWorkingInstall(source) {
  const folder = awkwardFolder();
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  await npm(folder, 'install', '--prefer-offline', source);
  const root = join(folder, 'node_modules/shimdesk');
  expect(readdirSync(join(folder, 'node_modules/.bin'))).toEqual(
    expect.arrayContaining(Object.keys(jsonIn(ROOT, 'package.json').bin)),
  );

  const [scans, out] = [shared('data/siemens_xa30_enhanced'), scratch()];
  await run(process.execPath, [join(root, 'dist/core/cli/bin/shimdesk.js'), 'run', scans, '-o', out], bare());
  const { before, after } = jsonIn(out, 'summary.json');
  expect(after.rmseHz).toBeLessThan(before.rmseHz);

  await expectWorkingApp(root);

  // The package's own declarations are checked too, so one that names a missing package fails here.
  writeFileSync(join(folder, 'use.ts'), PROGRAM);
  const flags = [
    '--strict',
    '--module',
    'nodenext',
    '--types',
    'node',
    '--typeRoots',
    join(ROOT, 'node_modules/@types'),
  ];
  await run(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc'), 'use.ts', ...flags], {
    cwd: folder,
  });
  const { stdout } = await run(process.execPath, [join(folder, 'use.js'), scans], bare());
  expect(Number(stdout)).toBeGreaterThan(0);
  return root;
}
