/** A converter and a share that stop answering. A pipe that nobody writes to stands in for the share. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openApi } from '../support/api.ts';
import { scratch } from '../support/folders.ts';
import { ROOT } from '../support/needs.ts';
import { ballDicom } from '../support/phantoms.ts';
import { clientOf, uploaded } from '../support/sessions.ts';

/** The app in a process of its own, with a temporary folder of its own. */
async function launched(env = {}) {
  const temporary = scratch();
  const child = spawn(process.execPath, [join(ROOT, 'dist/electron/launch.js'), '--browser', '--no-open'], {
    env: { ...process.env, SHIMDESK_DATA: scratch(), TMPDIR: temporary, ...env },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const api = clientOf(/http:\S+/.exec(String(await once(child.stdout, 'data')))[0]);
  const startImport = async (files) => {
    const { id } = await api.call('POST', 'sessions', { name: 'Scan' });
    const outcome = api.call('POST', `sessions/${id}/import`, await uploaded(api, files)).catch(() => null);
    return { id, outcome };
  };
  const quit = async () => {
    child.kill('SIGTERM');
    await expect.poll(() => child.exitCode ?? child.signalCode, { timeout: 20_000 }).not.toBe(null);
  };
  const leftovers = () => readdirSync(temporary).filter((name) => name.startsWith('shimdesk'));
  return { ...api, startImport, quit, leftovers };
}

/** Makes every thread and process wait for good when it lists a folder that holds a file named `dead`. */
function deadShare() {
  const folder = scratch({ calls: '' });
  const [pipe, calls, script] = ['pipe', 'calls', 'share.cjs'].map((name) => join(folder, name));
  execFileSync('mkfifo', [pipe]);
  writeFileSync(
    script,
    `const fs = require('node:fs');
    const list = fs.readdirSync;
    fs.readdirSync = (path, options) => {
      if (!fs.existsSync(path + '/dead')) return list(path, options);
      fs.appendFileSync(${JSON.stringify(calls)}, '.');
      return fs.readFileSync(${JSON.stringify(pipe)});
    };
    require('node:module').syncBuiltinESMExports();`,
  );
  const hasHung = (count) => expect.poll(() => readFileSync(calls).length).toBeGreaterThanOrEqual(count);
  return { env: { NODE_OPTIONS: `--require ${JSON.stringify(script)}` }, hasHung };
}

describe.skipIf(process.platform === 'win32')('with pipes and shell scripts (not on Windows)', () => {
  test('two hung imports hold up no other session, and neither cancelling nor quitting leaves DICOM behind', async () => {
    const { env, hasHung } = deadShare();
    const app = await launched(env);
    const scans = [...ballDicom(), ['dead', new Uint8Array(1)]];
    const [first] = [await app.startImport(scans), await app.startImport(scans)];
    await hasHung(2);
    const third = await app.startImport(ballDicom());
    expect((await third.outcome).session.results.import.fieldMaps).toHaveLength(1);

    const before = app.leftovers().length;
    await app.call('DELETE', `sessions/${first.id}/job`);
    expect((await first.outcome).failure.message).toBe('Cancelled.');
    expect(app.leftovers()).toHaveLength(before / 2);
    await app.quit();
    expect(app.leftovers()).toEqual([]);
  });

  test('quitting ends a hung dcm2niix, and removes its copies of the scans', async () => {
    const folder = scratch({ pid: '' });
    const [pid, dcm2niixPath] = ['pid', 'dcm2niix'].map((name) => join(folder, name));
    const script = `#!/bin/sh\necho dcm2niiX version v1.0.20241208\n[ "$1" = -h ] && exit\necho $$ > '${pid}'\nexec sleep 60`;
    writeFileSync(dcm2niixPath, script);
    chmodSync(dcm2niixPath, 0o755);
    const app = await launched();
    await app.call('PUT', 'preferences', { dcm2niixPath });
    await app.startImport(ballDicom());
    await expect.poll(() => readFileSync(pid, 'utf8')).toMatch(/\d\n/);
    await app.quit();
    expect(app.leftovers()).toEqual([]);
    expect(() => process.kill(Number(readFileSync(pid, 'utf8')), 0)).toThrow('ESRCH');
  });

  test('a watched share that stops answering is named, and holds up neither the settings nor closing', async () => {
    const { env, hasHung } = deadShare();
    vi.stubEnv('NODE_OPTIONS', env.NODE_OPTIONS);
    onTestFinished(() => void (vi.unstubAllEnvs(), vi.restoreAllMocks()));
    const [{ call, close }, folder] = [openApi(), scratch(ballDicom())];
    await call('PUT', 'preferences', { inbox: { folder, settleS: 1 } });
    await expect.poll(async () => (await call('GET', 'inbox')).arrivals).toHaveLength(1);
    writeFileSync(join(folder, 'dead'), '');
    await hasHung(1);
    const now = performance.now.bind(performance);
    const later = vi.spyOn(performance, 'now').mockImplementation(() => now() + 60_000);
    expect(await call('GET', 'inbox')).toMatchObject({
      problems: [expect.stringContaining(`${folder} has stopped answering`)],
      arrivals: [],
    });
    later.mockRestore();
    await call('PUT', 'preferences', { inbox: { folder, settleS: 2 } });
    await hasHung(2);
    await close();
  });
});
