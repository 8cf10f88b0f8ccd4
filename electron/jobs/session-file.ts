import { readArchive, type SessionFile, writeArchive } from '../store/session-archive.ts';
import type { SessionCopy } from '../store/sessions.ts';
import type { JobContext } from './inputs.ts';

export const SESSION_JOBS = {
  packSession: ({ path, copy }: { path: string; copy: SessionCopy }, { store }: JobContext): Promise<void> =>
    writeArchive(path, copy, store),
  /** Reads the whole file, and stores nothing. */
  checkSession: (file: SessionFile): Promise<SessionCopy> => readArchive(file),
  async unpackSession(file: SessionFile, { store }: JobContext): Promise<void> {
    await readArchive(file, (bytes) => store.put(bytes));
  },
};
