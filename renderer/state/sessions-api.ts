import type { Deletion, SessionHeader, SessionView } from '../../electron/contract/index.ts';
import { json, send } from './api.ts';

export interface SessionPage {
  readonly sessions: readonly SessionHeader[];
  /** How many match, shown or not. */
  readonly total: number;
}

export const SESSION_EXTENSION = '.shimdesk';

export const sessionsApi = {
  async list(search: string, limit: number): Promise<SessionPage> {
    const response = await send('GET', `sessions?${new URLSearchParams({ search, limit: String(limit) })}`);
    return {
      sessions: (await response.json()) as SessionHeader[],
      total: Number(response.headers.get('X-Total-Count')),
    };
  },
  saveNotes: (id: string, notes: string) => json<null>('PUT', `sessions/${id}/notes`, { notes }),
  duplicate: (id: string) => json<SessionView>('POST', `sessions/${id}/duplicate`),
  remove: (id: string) => json<Deletion>('DELETE', `sessions/${id}`),
  file: async (id: string) => (await send('GET', `sessions/${id}/file`)).blob(),
  addFile: (file: File) =>
    json<SessionView>('POST', `sessions/file?name=${encodeURIComponent(file.name)}`, file),
};
