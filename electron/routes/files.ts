import { z } from 'zod';
import { safeFileName } from '../../core/formats/file-names.ts';
import type { FileRoutes } from '../contract/routes.ts';
import { bytesReply, type Handlers } from './handlers.ts';
import { withBodyOnDisk } from './request-body.ts';
import type { ApiServices } from './services.ts';

const newUpload = z.object({ name: z.string().trim().min(1).max(200) });

/** The routes by which folders and single files come in, and stored contents go out. */
export function fileRoutes({ uploads, jobs, images, dialogs }: ApiServices): Handlers<FileRoutes> {
  return {
    'POST /uploads': async ({ body }) => ({ id: await uploads.start((await body(newUpload)).name) }),
    'PUT /uploads/:id': async ({ params, query, request }) => {
      await uploads.add(params.id, query.path ?? '', request.body);
      return null;
    },
    'POST /uploads/:id/unreadable': ({ params, query }) => {
      uploads.passOver(params.id, query.path ?? '');
      return null;
    },
    'DELETE /uploads/:id': async ({ params }) => {
      await uploads.remove(params.id);
      return null;
    },

    'POST /contents': async ({ request }) => ({
      hash: await withBodyOnDisk(request.body, (path) => jobs.run('keepContent', path)),
    }),
    'GET /contents/:hash': ({ params }) => bytesReply(new Uint8Array(images.get(params.hash))),

    'POST /downloads': ({ query, request }) =>
      withBodyOnDisk(request.body, async (copyOf) => {
        const path = await dialogs?.chooseFile(safeFileName(query.name ?? ''));
        if (path === undefined) return null;
        await jobs.run('saveCopy', { path, copyOf });
        return { path };
      }),
  };
}
