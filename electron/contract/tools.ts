import { z } from 'zod';
import { attachment } from '../../core/pipeline/settings/mask.ts';
import { TABLE_LAYOUTS } from '../../core/report/coefficient-tables.ts';
import { COORDINATE_SYSTEMS } from '../../core/shim/coordinate-systems.ts';

const channels = z.array(z.int().min(0));
export const conversionRequest = z.object({
  table: attachment,
  target: z.object({ image: attachment, sidecar: attachment.optional() }).optional(),
  from: z.enum(TABLE_LAYOUTS),
  to: z.enum([...TABLE_LAYOUTS, 'custom-cl']),
  fromSystem: z.enum(COORDINATE_SYSTEMS).optional(),
  toSystem: z.enum(COORDINATE_SYSTEMS).optional(),
  addChannels: channels,
  removeChannels: channels,
  reverseSlices: z.boolean(),
});

export type ConversionRequest = z.infer<typeof conversionRequest>;
