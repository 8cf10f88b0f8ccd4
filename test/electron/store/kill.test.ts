import { once } from 'node:events';
import { readFileSync, watch } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { contentPath, hashesIn, sha256 } from '../../../core/io/content-store.ts';
import { seededRandom } from '../../../core/random.ts';
import { startApp } from '../../support/browser.ts';
import { scratch } from '../../support/folders.ts';
import { IS_THOROUGH } from '../../support/needs.ts';
import { expectClose, rowsIn } from '../../support/numbers.ts';
import { ballDicom, SHIM_ERROR } from '../../support/phantoms.ts';
import { ALL_STEPS, clientOf, exportedValues, imagesIn, shimmed, uploaded } from '../../support/sessions.ts';

/** `KILLS=1000` makes this a soak. */
const KILLS = Number(process.env.KILLS ?? (IS_THOROUGH ? 50 : 18));

/**
 * Each kind of work has a session of its own, and writes new bytes in every round. `prepare` gives the work that is
 * killed, and the check that its session is in a state that the work passes through.
 */
const WORK = {
  async import(api, before, round) {
    const source = await uploaded(api, ballDicom({ seed: round }));
    return {
      run: async () => (await api.call('POST', `sessions/${before.id}/import`, source)).session,
      check(after) {
        if (after.updatedAt === before.updatedAt) expect(after).toEqual(before);
        else expect([after.current, Object.keys(after.results)]).toEqual([['import'], ['import']]);
      },
    };
  },

  async solve(api, { id, settings }, round) {
    const fieldMap = { ...settings.fieldMap, sigmaVoxels: 0.25 + round / (20 * KILLS) };
    const before = await api.call('PATCH', `sessions/${id}`, { settings: { ...settings, fieldMap } });
    return {
      run: async () => (await api.call('POST', `sessions/${id}/compute`, { step: 'export' })).session,
      check(after) {
        const computed = Object.fromEntries(after.current.slice(1).map((step) => [step, expect.anything()]));
        expect([after.settings, after.results]).toEqual([
          before.settings,
          { ...before.results, ...computed },
        ]);
      },
    };
  },

  save(api, before, round) {
    const changeOf = (count) => ({
      name: `Round ${round}, change ${count}`,
      settings: { ...before.settings, shim: { ...before.settings.shim, regularisation: count / 1e9 } },
    });
    let [saved, count] = [before, 0];
    return {
      async run() {
        while (count < 40) saved = await api.call('PATCH', `sessions/${before.id}`, changeOf(++count));
        return saved;
      },
      check(after) {
        if (after.name === saved.name) expect(after).toEqual(saved);
        else expect(after).toMatchObject({ ...changeOf(count), results: before.results });
      },
    };
  },
};

/** Tells of each write to the database, and of each new shelf of images, which comes just before its first file. */
function watchWrites(dataFolder) {
  const writes = new EventTarget();
  const watchers = [dataFolder, join(dataFolder, 'images')].map((folder) =>
    watch(folder, () => writes.dispatchEvent(new Event('write'))),
  );
  return { next: () => once(writes, 'write'), close: () => watchers.forEach((watcher) => watcher.close()) };
}

test(
  `${KILLS} kills during import, solve and save lose no finished change`,
  { timeout: 12_000 * Math.max(KILLS, 50) },
  async () => {
    const dataFolder = scratch();
    const random = seededRandom(9);
    const start = () => startApp(dataFolder);
    let app = await start();
    let api = clientOf(app.url);
    const kinds = Object.keys(WORK);
    const sessions = { untouched: await shimmed(api) };
    for (const kind of kinds)
      sessions[kind] = await api.call('POST', `sessions/${sessions.untouched.id}/duplicate`);

    const durationsMs = {};
    const interrupted = new Set();
    // The first round of each kind runs to its end, and tells how long the others can last.
    for (let round = 0; round < kinds.length + KILLS; round++) {
      const kind = kinds[round % kinds.length];
      const { run, check } = await WORK[kind](api, sessions[kind], round);
      const writes = watchWrites(dataFolder);
      const startMs = performance.now();
      const outcome = run().catch(() => undefined);
      // Most of the time goes into computing, so half of the kills wait for the next write, where a fault would lie.
      const [share, awaitsWrite] = [random.uniform(), random.uniform() < 0.5];
      const moment = () => pause(share * durationsMs[kind]).then(() => awaitsWrite && writes.next());
      await Promise.race([outcome, ...(kind in durationsMs ? [moment()] : [])]);
      durationsMs[kind] ??= performance.now() - startMs;
      await app.stop('SIGKILL');
      writes.close();
      const finished = await outcome;

      app = await start();
      api = clientOf(app.url);
      const after = await api.call('GET', `sessions/${sessions[kind].id}`);
      if (finished) expect(after).toEqual(finished);
      else interrupted.add(kind);
      check(after);
      sessions[kind] = after;
      for (const session of Object.values(sessions))
        expect(await api.call('GET', `sessions/${session.id}`)).toEqual(session);
      for (const hash of hashesIn(JSON.stringify(sessions)))
        expect(sha256(readFileSync(contentPath(join(dataFolder, 'images'), hash)))).toBe(hash);
    }

    expect(interrupted).toEqual(new Set(kinds));
    for (const { id } of Object.values(sessions)) {
      const { session } = await api.call('POST', `sessions/${id}/compute`, { step: 'export' });
      expect(session.current).toEqual(ALL_STEPS);
      const [changes] = rowsIn(Object.values(await exportedValues(api, id))[0]);
      expectClose(
        changes,
        SHIM_ERROR.map((error) => -error),
        1.5,
      );
    }
    await expect
      .poll(() => Object.keys(imagesIn(dataFolder)).filter((name) => name.endsWith('.part')))
      .toEqual([]);
  },
);
