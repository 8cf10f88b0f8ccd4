/** Sessions on their way out of and into this data folder. The file passes through a scratch folder, never through memory. */
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { makeScratchFolder, removeScratchFolder } from '../../core/io/scratch.ts';
import { withoutPaths } from '../sessions/staleness.ts';
import type { Services, Wizard } from '../sessions/wizard.ts';
import { contentsOf, damagedFile } from '../store/session-manifest.ts';
import type { Sweeper } from '../store/sweeper.ts';
import { withBodyOnDisk } from './request-body.ts';

/** The file is whole before its first byte is sent, so that a missing image is a message and not a broken download. */
export async function exportSession({ sessions, jobs }: Services, id: string): Promise<Response> {
  const copy = withoutPaths(sessions.copyOf(id));
  const folder = makeScratchFolder();
  try {
    const path = join(folder, 'session.shimdesk');
    await jobs.run('packSession', { path, copy });
    const headers = {
      'Content-Type': 'application/octet-stream',
      'Content-Length': `${(await stat(path)).size}`,
    };
    const file = createReadStream(path).once('close', () => void removeScratchFolder(folder));
    return new Response(Readable.toWeb(file), { headers });
  } catch (error) {
    await removeScratchFolder(folder);
    throw error;
  }
}

/** Adds the session in a file as a new one, and gives its id. */
export function importSession(
  {
    sessions,
    patients,
    jobs,
    wizard,
    sweeper,
  }: Services & { readonly wizard: Wizard; readonly sweeper: Sweeper },
  name: string,
  content: AsyncIterable<Uint8Array> | null,
): Promise<string> {
  const checkOpens = (id: string): void => {
    try {
      wizard.view(id);
    } catch {
      throw damagedFile(name, 'its results do not fit its settings');
    }
  };
  return withBodyOnDisk(content, async (path) => {
    const file = { path, name };
    const copy = withoutPaths(await jobs.run('checkSession', file));
    try {
      await jobs.run('unpackSession', file);
      return sessions.add(patients.admit(copy), checkOpens);
    } catch (error) {
      // If even this fails for want of room, the next start clears the images away.
      await Promise.resolve()
        .then(() => sessions.release(contentsOf(copy)))
        .then(() => sweeper.sweep())
        .catch(() => undefined);
      throw error;
    }
  });
}
