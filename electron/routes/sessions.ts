import { z } from 'zod';
import { InputError, messageOf } from '../../core/errors.ts';
import type { SessionRoutes } from '../contract/routes.ts';
import type { ListedSession, SessionHeader } from '../contract/sessions.ts';
import { scanFactsOf } from '../sessions/scan-facts.ts';
import { summaryOf } from '../sessions/summary.ts';
import type { Wizard } from '../sessions/wizard.ts';
import { explained } from '../store/faults.ts';
import { clearAbandonedScratch } from '../store/runs.ts';
import { NAME_LENGTH, notesSchema } from '../store/session-manifest.ts';
import { Sweeper } from '../store/sweeper.ts';
import type { Handlers } from './handlers.ts';
import type { ApiServices } from './services.ts';
import { exportSession, importSession } from './session-file.ts';

const COPY = ' (copy)';

function limitOf(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (!/^\d{1,9}$/.test(text)) throw new InputError(`The limit "${text}" is not valid. Give a whole number.`);
  return Number(text);
}

/** The routes that treat sessions as wholes. Making them starts clearing away what earlier runs have left. */
export function sessionRoutes(services: ApiServices, wizard: Wizard): Handlers<SessionRoutes> {
  const { sessions, patients, jobs, dataFolder } = services;
  const sweeper = new Sweeper(sessions, jobs, dataFolder);
  // Nobody waits for this. A fault that stops it shows when the operator next saves or deletes.
  void Promise.allSettled([sweeper.removeDrafts(), sweeper.sweep(), clearAbandonedScratch()]);

  /** A damaged session must stay in the list, where it can be deleted. */
  function withSummary(header: SessionHeader): ListedSession {
    try {
      return { ...header, summary: summaryOf(wizard.view(header.id)) };
    } catch {
      return header;
    }
  }

  return {
    'GET /sessions': ({ query, setHeader }) => {
      const search = query.search?.trim();
      const found = sessions.list(search, limitOf(query.limit));
      setHeader('X-Total-Count', String(sessions.count(search)));
      return query.summaries ? found.map(withSummary) : found;
    },
    'POST /sessions/file': async ({ query, request }) => {
      const name = query.name || 'This file';
      return wizard.view(await importSession({ ...services, wizard, sweeper }, name, request.body));
    },
    'GET /sessions/:id': ({ params }) => wizard.view(params.id),
    'GET /sessions/:id/revision': ({ params }) => wizard.revision(params.id),
    'GET /sessions/:id/scans': ({ params: { id } }) => ({
      ...scanFactsOf(wizard.view(id), (study) => patients.get(id, study)),
      realNames: patients.realNamesOf(id),
    }),
    'GET /sessions/:id/file': ({ params }) => exportSession(services, params.id),
    'PUT /sessions/:id/notes': async ({ params, body }) => {
      sessions.update(params.id, await body(z.object({ notes: notesSchema })));
      return null;
    },
    'POST /sessions/:id/duplicate': ({ params }) => {
      const copy = sessions.copyOf(params.id);
      const name = copy.name.slice(0, NAME_LENGTH - COPY.length).replace(/\p{Cs}$/u, '') + COPY;
      return wizard.view(sessions.add({ ...copy, name }));
    },
    'DELETE /sessions/:id': async ({ params }) => {
      wizard.cancel(params.id);
      sessions.remove(params.id);
      const freedBytes = await sweeper.sweep().catch((error: unknown) => {
        const cause = messageOf(explained(error, sessions.path));
        throw new InputError(`The session is deleted, but some of its images may remain. ${cause}`);
      });
      return { freedBytes };
    },
  };
}
