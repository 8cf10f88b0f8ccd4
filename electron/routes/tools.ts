import { z } from 'zod';
import { parseLimits, parseValuesInUse } from '../../core/formats/console-text.ts';
import { parseConsoleVoxel } from '../../core/formats/console-voxel.ts';
import { attachment } from '../../core/pipeline/settings/mask.ts';
import type { ToolRoutes } from '../contract/routes.ts';
import { conversionRequest } from '../contract/tools.ts';
import type { JobPool } from '../jobs/pool.ts';
import type { Handlers } from './handlers.ts';

const pasted = z.object({ text: z.string().max(20_000) });

/** The routes that work on single files, outside any session. */
export function toolRoutes(jobs: JobPool): Handlers<ToolRoutes> {
  return {
    // The file names the patient, so only the voxel's geometry is kept.
    'POST /tools/mrs-voxel': async ({ query, request }) =>
      jobs.run('readMrsVoxel', {
        bytes: new Uint8Array(await request.arrayBuffer()),
        name: query.name ?? 'the file',
      }),
    'POST /tools/console-voxel': async ({ body }) => parseConsoleVoxel((await body(pasted)).text),
    'POST /tools/console-values': async ({ body }) => parseValuesInUse((await body(pasted)).text),
    'POST /tools/console-limits': async ({ body }) => parseLimits((await body(pasted)).text),
    'POST /tools/add': async ({ body }) =>
      jobs.run('addCoefficients', await body(z.tuple([attachment, attachment]))),
    'POST /tools/convert': async ({ body }) => jobs.run('convertCoefficients', await body(conversionRequest)),
  };
}
