import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { startApp } from '../support/browser.ts';
import { scratch } from '../support/folders.ts';
import { ROOT } from '../support/needs.ts';
import { ALL_STEPS, bytesAt, clientOf } from '../support/sessions.ts';

/** A failure tells all that the program printed. */
export const run = (...call) =>
  promisify(execFile)(...call).catch(({ message, stdout }) => Promise.reject(new Error(message + stdout)));

/** An empty folder with spaces, an accent and a sign that URLs treat specially in its path. */
export function awkwardFolder() {
  const folder = join(scratch(), 'Salle d’IRM é 100%');
  mkdirSync(folder);
  return folder;
}

export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) =>
      join(parentPath, name)
        .slice(folder.length + 1)
        .replaceAll('\\', '/'),
    )
    .sort();

/** Options for a process that has nothing to lean on: an empty working directory, and no PATH. */
export const bare = () => ({ cwd: scratch(), env: { PATH: '', SystemRoot: process.env.SystemRoot } });

/** Every file that the build wrote has arrived: workers, WebAssembly, the page and the manual. */
export function expectWholeBuild(root, isLeftOut = () => false) {
  const built = filesIn(join(ROOT, 'dist')).filter((path) => !path.startsWith('.') && !isLeftOut(path));
  expect(built.filter((path) => !existsSync(join(root, 'dist', path)))).toEqual([]);
  expect(readdirSync(root)).toContain('LICENSE');
}

/** Takes the app through the demo, and has it load all that it loads late: dcm2niix, fonts, zip and DICOM networking. */
export async function expectWorkingApp(root) {
  const app = await startApp(scratch(), undefined, { root, ...bare() });
  const api = clientOf(app.url);
  const script = /assets\/[\w.-]+\.js/.exec(await (await fetch(app.url)).text())[0];
  for (const path of [script, 'manual/app.html']) expect((await fetch(app.url + path)).status).toBe(200);

  const path = `sessions/${(await api.call('POST', 'sessions', { name: 'Demo' })).id}`;
  expect((await api.call('POST', `${path}/import`, { kind: 'demo' })).failure).toBeUndefined();
  expect((await api.call('POST', `${path}/compute`, { step: 'export' })).session.current).toEqual(ALL_STEPS);
  const startOf = async (what) => Buffer.from(await bytesAt(api, `${path}/${what}`)).toString('latin1', 0, 2);
  expect([await startOf('report'), await startOf('export'), await startOf('file')]).toEqual([
    '%P',
    'PK',
    'PK',
  ]);
  await run(process.execPath, [join(root, 'dist/electron/inbox/receiver.js')], bare());
  expect((await app.stop())[0]).toBe(process.platform === 'win32' ? null : 0);
}
