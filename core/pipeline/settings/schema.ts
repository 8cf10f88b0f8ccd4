/** What the user can choose at each step. One schema gives the type, the API's validation and the stored form. */
import { z } from 'zod';
import { PATIENT_POSITIONS } from '../../coils/pose.ts';
import { COIL_FORMATS, SCANNER_FORMATS } from '../../report/coefficient-files.ts';
import { COORDINATE_SYSTEMS } from '../../shim/coordinate-systems.ts';
import { CRITERIA } from '../../shim/objective.ts';
import { TIMINGS } from '../../shim/realtime/words.ts';
import { SLICE_MODES } from '../../shim/slices.ts';
import { FAT_MODES, MAP_UNITS, METHODS, READOUTS, ROLES, UNWRAPPERS } from './choices.ts';
import { scannerProfile } from './hardware.ts';
import { attachment, maskSettings, point } from './mask.ts';
import { parsed } from './parse.ts';

const orders = z.array(z.int().min(0).max(3));

/** Values in use belong to one scan. With the `scanKey` of another they are not used; with none, they are of whichever is shimmed. */
const ofScan = { scanKey: z.string().optional() };
const constraintsFile = attachment.extend(ofScan);

const fieldMapSettings = z.object({
  /** Which field the session shims: the magnet's, or the transmit coil's. */
  kind: z.enum(['b0', 'b1']).default('b0'),
  /** Copies of the profiles to match the scans with. By default, the built-in ones. */
  scanners: z.array(scannerProfile).optional(),
  /** Any series of the field map. By default, the first of the study's maps. */
  series: z.string().optional(),
  /** What images really are: under a series' id, or under `<id>:<n>` for its nth image, counted from 1. */
  roles: z.record(z.string(), z.enum(ROLES)).default({}),
  /** These five stand in for what the files say, or fail to say. */
  echoTimesS: z.array(z.number()).optional(),
  phaseRange: z
    .tuple([z.number(), z.number()])
    .readonly()
    .refine(([low, high]) => low < high, 'The lower value comes first')
    .optional(),
  mapUnit: z.enum(MAP_UNITS).optional(),
  invertSign: z.boolean().default(false),
  patientPosition: z.enum(PATIENT_POSITIONS).optional(),
  /** Whole wraps to add to the map, or to the separate region at a point. They belong to one scan. */
  addedWraps: z
    .array(z.object({ count: z.int().min(-20).max(20), atMm: point.optional(), ...ofScan }))
    .optional(),
  /** A fraction of the magnitude's range. By default, the threshold is taken from the noise. */
  threshold: z.number().min(0).max(1).optional(),
  unwrapper: z.enum(UNWRAPPERS).default('builtin'),
  bySlice: z.boolean().default(false),
  readout: z.enum(READOUTS).default('auto'),
  /** By default, `auto`. */
  fat: z.enum(FAT_MODES).optional(),
  sigmaVoxels: z.number().min(0).max(50).default(0),
  keepUnreliable: z.boolean().default(false),
});

const shimSettings = z.object({
  /** The series about to be acquired. By default, the field map itself. */
  target: z.string().optional(),
  orders: orders.default([0, 1, 2]),
  /** The orders that cannot switch between slices. */
  staticOrders: orders.default([]),
  basis: z.enum(['Siemens', 'GE', 'Philips', 'generic']).optional(),
  /** For the generic basis: where X, Y and Z point. */
  shimAxes: z.string().optional(),
  scannerConstraints: constraintsFile.optional(),
  /** As read from the console, by channel name. */
  inUse: z.object({ values: z.record(z.string(), z.number()), ...ofScan }).optional(),
  /** The same for the limits, as [min, max]. */
  limits: z.record(z.string(), z.tuple([z.number(), z.number()])).optional(),
  /** In place of the scans' own. */
  table: z.object({ positionMm: point, ...ofScan }).optional(),
  coils: z
    .array(
      z.object({
        profiles: attachment,
        constraints: constraintsFile,
        isStatic: z.boolean().default(false),
        /** In a real-time shim, which of the two it serves. */
        terms: z.enum(['both', 'static', 'respiratory']).default('both'),
      }),
    )
    .default([]),
  /** Indices into all channels, those of custom coils first. */
  offChannels: z.array(z.int().min(0)).default([]),
  offChannelValues: attachment.optional(),
  /** The axes in which `offChannels` counts the first order. By default, the shim axes. */
  coordinateSystem: z.enum(COORDINATE_SYSTEMS).optional(),
  /** Changes that are set by hand, by channel name. */
  held: z.object({ changes: z.record(z.string(), z.number()), ...ofScan }).optional(),
  slices: z.enum(SLICE_MODES).default('volume'),
  sliceFactor: z.int().min(1).default(1),
  method: z.enum(METHODS).default('least_squares'),
  criterion: z.enum(CRITERIA).default('mse'),
  regularisation: z.number().min(0).default(0),
  /** On the steps from one slice group to the next. By default, none. */
  stepPenalty: z.number().min(0).optional(),
  /** Calms the surroundings, for this much more line width or RMS. By default they are the brain, or else the tissue nearby. */
  protect: z.object({ percent: z.number().min(0).max(1000), mask: attachment.optional() }).optional(),
  /** Of the line in a perfect field. By default it follows the field strength. */
  naturalWidthHz: z.number().min(0.1).max(1000).optional(),
  /** For the criterion `band`. By default 50. */
  bandHz: z.number().positive().optional(),
  dilationKernel: z.int().min(3).max(99).default(3),
  signalLoss: z.object({ throughSlice: z.number().min(0), inPlane: z.number().min(0) }).optional(),
  /** All that a B1+ session uses of this step. */
  b1: z
    .object({
      algorithm: z.literal([1, 2, 3, 4]).default(1),
      /** In nT/V. */
      target: z.number().positive().optional(),
      /** By default, the one that was imported; null for none. */
      sarFile: attachment.nullable().optional(),
      sarFactor: z.number().min(1).default(1.5),
      holdsTissue: z.boolean().default(true),
    })
    .prefault({}),
  /** Makes the shim follow the breath. */
  realtime: z
    .object({
      /** By default, the imported log that covers the field map. */
      log: attachment.extend({ sidecars: z.array(attachment).optional() }).optional(),
      offsetMs: z.union([z.int(), z.literal('auto')]).default(0),
      timing: z.enum(TIMINGS).default('slice-middle'),
      /** By default, those of the static shim. */
      orders: orders.optional(),
    })
    .optional(),
});

const exportSettings = z.object({
  coilFormat: z.enum(COIL_FORMATS).default('slicewise-coil'),
  scannerFormat: z.enum(SCANNER_FORMATS).default('slicewise-coil'),
  values: z.enum(['delta', 'absolute']).default('delta'),
  fatSaturation: z.enum(['auto', 'yes', 'no']).default('auto'),
  reverseSlices: z.boolean().default(false),
  /** A 4D series with another shim in each volume, for which to write the brightest volume of each slice. */
  maxIntensitySeries: z.string().optional(),
  /** Also write the predicted map as DICOM. */
  dicom: z.boolean().default(false),
  /** Where the app saves without asking. */
  folder: z.string().trim().optional(),
});

export const settingsSchema = z.object({
  fieldMap: fieldMapSettings.prefault({}),
  mask: maskSettings.prefault({}),
  shim: shimSettings.prefault({}),
  export: exportSettings.prefault({}),
});

export type Settings = z.infer<typeof settingsSchema>;
/** Settings in which anything with a default may be left out. */
export type SettingsInput = z.input<typeof settingsSchema>;

export function parseSettings(input: unknown): Settings {
  return parsed(settingsSchema, input, 'A setting is out of range');
}
