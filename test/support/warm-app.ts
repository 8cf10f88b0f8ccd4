/** One running app for the tests of a process. Starting one, and its first jobs, take longer than many a test. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './needs.ts';

/** Makes the app end with the process that started it, and take its data folder along. */
const TIED = `data:text/javascript,${encodeURIComponent(`
  import { rmSync } from 'node:fs';
  process.stdin.on('end', () => process.emit('SIGTERM')).resume();
  process.on('exit', () => rmSync(process.env.SHIMDESK_DATA, { recursive: true, force: true }));
`)}`;

const ask = async ({ url }, path, method) => (await fetch(`${url}api/${path}`, { method })).json();
const libraryOf = async (app) =>
  JSON.stringify(await Promise.all(['info', 'hardware', 'presets'].map((path) => ask(app, path))));

async function started() {
  const launcher = join(ROOT, 'dist/electron/launch.js');
  const child = spawn(process.execPath, ['--import', TIED, launcher, '--browser', '--no-open'], {
    env: { ...process.env, SHIMDESK_DATA: mkdtempSync(join(tmpdir(), 'shimdesk-test-')) },
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const [line] = await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]);
  const app = { child, url: /http:\S+/.exec(String(line))[0] };
  return { ...app, library: await libraryOf(app) };
}

/** The address of an app without sessions. It is a new one if a test has changed the settings, profiles or presets. */
export async function warmApp() {
  const earlier = globalThis.warmApp;
  if (earlier && (await libraryOf(earlier).catch(() => undefined)) === earlier.library) {
    for (const { id } of await ask(earlier, 'sessions')) await ask(earlier, `sessions/${id}`, 'DELETE');
    return earlier.url;
  }
  earlier?.child.stdin.end();
  return (globalThis.warmApp = await started()).url;
}
