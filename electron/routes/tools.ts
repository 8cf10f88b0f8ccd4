import { Hono } from 'hono';
import { z } from 'zod';
import { attachment } from '../../core/pipeline/settings/mask.ts';
import { conversionRequest } from '../contract/tools.ts';
import type { JobPool } from '../jobs/pool.ts';
import { bodyOf } from './request-body.ts';

/** The routes that work on single files, outside any session. */
export function toolRoutes(jobs: JobPool): Hono {
  return (
    new Hono()
      // The file names the patient, so only the voxel's geometry is kept.
      .post('/mrs-voxel', async (c) =>
        c.json(
          await jobs.run('readMrsVoxel', {
            bytes: new Uint8Array(await c.req.arrayBuffer()),
            name: c.req.query('name') ?? 'the file',
          }),
        ),
      )
      .post('/add', async (c) =>
        c.json(await jobs.run('addCoefficients', await bodyOf(c, z.tuple([attachment, attachment])))),
      )
      .post('/convert', async (c) =>
        c.json(await jobs.run('convertCoefficients', await bodyOf(c, conversionRequest))),
      )
  );
}
