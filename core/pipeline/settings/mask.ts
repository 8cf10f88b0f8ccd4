import { z } from 'zod';
import { CONTRASTS, CORD_SHAPES, SOFT_PROFILES } from '../../mask/words.ts';

export const point = z.tuple([z.number(), z.number(), z.number()]).readonly();
const length = z.number().positive().max(2000);
const size = z.tuple([length, length, length]).readonly();

/** Unit vectors along a box's edges. */
const axes = z.tuple([point, point, point]).readonly();

/** A file that the user added, kept in the content store. */
export const attachment = z.object({ name: z.string(), hash: z.string().regex(/^[0-9a-f]{64}$/) });

/** Low, since a receive array leaves the middle of a head at a sixth of the scalp's brightness. */
export const DEFAULT_TISSUE_FRACTION = 0.1;

const origin = z
  .object({
    nameCheck: z.string(),
    idCheck: z.string(),
    studyDate: z.string(),
    studyTime: z.string(),
    frameUid: z.string(),
    model: z.string(),
    serial: z.string(),
  })
  .partial();

const shape = z.discriminatedUnion('kind', [
  /** Falls back to the threshold where there is no brain. */
  z.object({
    kind: z.literal('brain'),
    fraction: z.number().min(0).max(1).default(0.5),
    gradient: z.number().min(-1).max(1).default(0),
  }),
  z.object({
    kind: z.literal('threshold'),
    fraction: z.number().min(0).max(10).default(DEFAULT_TISSUE_FRACTION),
  }),
  /** Detected, unless its centreline is given as points or as an image. */
  z.object({
    kind: z.literal('cord'),
    contrast: z.enum(CONTRASTS).default('auto'),
    profile: z.enum(CORD_SHAPES).default('cylinder'),
    diameterMm: length.default(25),
    pointsMm: z.array(point).optional(),
    file: attachment.optional(),
  }),
  z.object({ kind: z.literal('box'), centreMm: point, sizeMm: size, axes: axes.optional() }),
  z.object({ kind: z.literal('sphere'), centreMm: point, radiusMm: length }),
  /** Of a spectroscopy scan. */
  z.object({
    kind: z.literal('voxel'),
    centreMm: point,
    sizeMm: size,
    axes: axes.optional(),
    /** How far the centre lies from the position that the scan's file wrongly states. */
    correctedByMm: z.number().positive().optional(),
    /** Of the file that it was read from. It must be the field map's. */
    origin: origin.optional(),
  }),
  z.object({ kind: z.literal('file'), file: attachment }),
  z.object({
    kind: z.literal('stroke'),
    pointsMm: z.array(point).min(1),
    radiusMm: length,
    acrossAxis: z.int().min(0).max(2).optional(),
  }),
]);

const operation = z.discriminatedUnion('mode', [
  z.object({ mode: z.enum(['add', 'subtract', 'intersect']), shape }),
  /** A negative distance shrinks. */
  z.object({ mode: z.literal('grow'), byMm: z.number().min(-500).max(500) }),
  z.object({
    mode: z.literal('soften'),
    profile: z.enum(SOFT_PROFILES),
    widthMm: length,
    level: z.number().min(0).max(1).default(0.5),
  }),
]);

export const maskSettings = z.object({
  /** The series to draw on. By default, the field map's magnitude. */
  image: z.string().optional(),
  /** Applied in order, starting from nothing. */
  operations: z.array(operation).prefault([{ mode: 'add', shape: { kind: 'brain' } }]),
  /** The region of a real-time shim's respiratory term, if it has its own. */
  respiratory: z.array(operation).optional(),
  /** In a person without a brain, start from a box and ask for the region, where otherwise all tissue is taken. */
  asksForRegion: z.boolean().optional(),
  /** Among several imported spectroscopy voxels, the title of the one that a preset takes. */
  voxel: z.string().optional(),
});

export type Attachment = z.infer<typeof attachment>;
export type MaskShape = z.infer<typeof shape>;
export type MaskShapeInput = z.input<typeof shape>;
export type MaskOperation = z.infer<typeof operation>;

/** A B1+ map shows too little anatomy to find a brain in. */
export const B1_MASK: z.infer<typeof maskSettings> = {
  operations: [{ mode: 'add', shape: { kind: 'threshold', fraction: 0.1 } }],
};
