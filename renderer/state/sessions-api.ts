import type { ListedSession } from '../../electron/contract/index.ts';
import { call, send } from './client.ts';

export interface SessionPage {
  readonly sessions: readonly ListedSession[];
  /** How many match, shown or not. */
  readonly total: number;
}

export const SESSION_EXTENSION = '.shimdesk';

export const sessionsApi = {
  async list(search: string, limit: number): Promise<SessionPage> {
    const reply = await send('GET /sessions', { query: { search, limit: String(limit), summaries: 'yes' } });
    return { sessions: await reply.json(), total: Number(reply.headers.get('X-Total-Count')) };
  },
  saveNotes: (id: string, notes: string) =>
    call('PUT /sessions/:id/notes', { params: { id }, body: { notes } }),
  duplicate: (id: string) => call('POST /sessions/:id/duplicate', { params: { id } }),
  remove: (id: string) => call('DELETE /sessions/:id', { params: { id } }),
  file: async (id: string) => (await send('GET /sessions/:id/file', { params: { id } })).blob(),
  addFile: (file: File) => call('POST /sessions/file', { query: { name: file.name }, body: file }),
};
