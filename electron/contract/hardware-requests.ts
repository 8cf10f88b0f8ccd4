import { z } from 'zod';
import { scannerProfile } from '../../core/pipeline/settings/hardware.ts';
import { attachment, point } from '../../core/pipeline/settings/mask.ts';

const loop = z.object({ centreMm: point, normal: point, radiusMm: z.number() });

export const wireDesign = z.object({
  source: z.union([z.object({ cad: attachment }), z.object({ loops: z.array(loop).min(1).max(256) })]),
  flip: point,
  offsetMm: point,
  b0: z.enum(['head', 'feet']),
  /** The cube in which the field is computed. */
  centreMm: point,
  sideMm: z.number().min(20).max(600),
});

export const measurementPlan = z.object({
  names: z.array(z.string()).min(1),
  /** By the id of the field map. */
  maps: z.array(z.object({ id: z.string(), channel: z.int().min(0), current: z.number() })),
  threshold: z.number().min(0).max(1),
  removesDrift: z.boolean(),
  /** The profile to calibrate, if the channels are a scanner's own. */
  scanner: scannerProfile.optional(),
});

export type WireDesign = z.infer<typeof wireDesign>;
export type MeasurementPlan = z.infer<typeof measurementPlan>;

/** The two maps are named by the ids of their measurements. Without the second, only the step is proposed. */
export const testScanRequest = z.object({
  profile: scannerProfile,
  first: z.string(),
  second: z.string().optional(),
});

export type TestScanRequest = z.infer<typeof testScanRequest>;
