import { Hono } from 'hono';
import { z } from 'zod';
import { parseMrsVoxel } from '../core/formats/mrs-voxel.ts';
import { decodeNifti } from '../core/formats/nifti-read.ts';
import { parseNumberTable } from '../core/formats/number-table.ts';
import { parseJsonObject } from '../core/formats/text.ts';
import type { ContentStore } from '../core/io/content-store.ts';
import { attachment, type Attachment } from '../core/pipeline/mask-settings.ts';
import {
  addCoefficients,
  type CoefficientTable,
  convertCoefficients,
  TABLE_LAYOUTS,
} from '../core/report/coefficient-tables.ts';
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
export function toolRoutes(store: ContentStore): Hono {
  const tableIn = ({ name, hash }: Attachment): CoefficientTable => ({
    name,
    rows: parseNumberTable(store.get(hash), name),
  });
  return (
    new Hono()
      // The file names the patient, so only the voxel's geometry is kept.
      .post('/mrs-voxel', async (c) =>
        c.json(parseMrsVoxel(new Uint8Array(await c.req.arrayBuffer()), c.req.query('name') ?? 'the file')),
      )
      .post('/add', async (c) => {
        const [first, second] = await bodyOf(c, z.tuple([attachment, attachment]));
        return c.json(addCoefficients(tableIn(first), tableIn(second)));
      })
      .post('/convert', async (c) => {
        const { table, target: files, ...options } = await bodyOf(c, conversion);
        const target = files && {
          name: files.image.name,
          sliceCount: decodeNifti(store.get(files.image.hash), files.image.name).shape[2],
          sidecar: files.sidecar ? parseJsonObject(store.get(files.sidecar.hash), files.sidecar.name) : {},
        };
        return c.json(convertCoefficients(tableIn(table), { ...options, target }));
      })
  );
}
