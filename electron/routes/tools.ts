import { Hono } from 'hono';
import { z } from 'zod';
import { attachment } from '../../core/pipeline/settings/mask.ts';
import { TABLE_LAYOUTS } from '../../core/report/coefficient-tables.ts';
import type { JobPool } from '../jobs/pool.ts';
import { bodyOf } from './request-body.ts';

const channels = z.array(z.int().min(0));
const conversion = z.object({
  table: attachment,
  target: z.object({ image: attachment, sidecar: attachment.optional() }).optional(),
  from: z.enum(TABLE_LAYOUTS),
  to: z.enum([...TABLE_LAYOUTS, 'custom-cl']),
  addChannels: channels,
  removeChannels: channels,
  reverseSlices: z.boolean(),
});

export type ConversionRequest = z.infer<typeof conversion>;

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
        c.json(await jobs.run('convertCoefficients', await bodyOf(c, conversion))),
      )
  );
}
