/** Scanner and coil profiles as the user may state them. One schema checks the editor, the files and the stored form. */
import { z } from 'zod';
import { basisOf } from '../../coils/bases.ts';
import { PATIENT_POSITIONS } from '../../coils/pose.ts';
import type { ScannerProfile } from '../../coils/profile.ts';
import { InputError } from '../../errors.ts';
import { checkName } from '../../formats/file-names.ts';
import { counted } from '../../lists.ts';
import { attachment, point } from './mask.ts';
import { parsed } from './parse.ts';

const range = z.tuple([z.number().nullable(), z.number().nullable()]).readonly();
const order = z.string().regex(/^[0-3]$/);
const totalLimit = z.number().min(0).optional();

export const scannerProfile: z.ZodType<ScannerProfile, ScannerProfile> = z.object({
  id: z.string().trim(),
  vendor: z.enum(['Siemens', 'GE', 'Philips', 'generic']),
  shimAxes: z.string().optional(),
  orders: z.array(z.int().min(0).max(3)).optional(),
  limits: z.record(order, z.array(z.array(z.number().nullable()).length(2)).optional()),
  totalLimit,
  dacAtLimit: z.record(order, z.array(z.number().positive().nullable()).optional()).optional(),
  microteslaPerCount: z.number().min(0.01).max(100).optional(),
  countScales: z.record(z.string(), z.number().optional()).optional(),
  proved: z.record(z.string(), z.array(z.string()).optional()).optional(),
  invertsPhase: z.boolean().optional(),
  switching: z.array(z.string()).optional(),
  calibration: z.record(z.string(), z.record(z.string(), z.number()).optional()).optional(),
  note: z.string().optional(),
});

const coilProfile = z.object({
  name: z.string().trim(),
  /** Hz per unit, a volume for each channel. Absent for the simulated array, which is computed when it is needed. */
  fields: attachment.optional(),
  limits: z.array(range).min(1),
  inUse: z.array(z.number().nullable()).optional(),
  totalLimit,
  unit: z.string().trim().min(1).default('A'),
  mounting: z
    .object({ fixedTo: z.enum(['table', 'bore']), position: z.enum(PATIENT_POSITIONS), tableMm: point })
    .optional(),
  note: z.string().optional(),
  /** Of a coil that was computed from them. */
  wires: z.array(z.array(point).readonly()).readonly().optional(),
});

export type CoilProfile = z.infer<typeof coilProfile>;

function checkRange([min = null, max = null]: readonly (number | null)[], channel: string): void {
  if (min !== null && max !== null && min > max)
    throw new InputError(
      `${channel} has its minimum, ${min}, above its maximum, ${max}. Swap or correct them.`,
    );
}

export function checkScannerProfile(input: unknown, source = 'The scanner profile'): ScannerProfile {
  const profile = parsed(scannerProfile, input, `${source} has a value that is out of range`);
  const { id, vendor, limits, dacAtLimit, switching = [], calibration = {} } = profile;
  checkName(id, 'scanner');
  const { channels } = basisOf(vendor, profile);
  for (const [key, byOrder] of Object.entries({ limits, 'DAC counts': dacAtLimit ?? {} })) {
    for (const [order, entries] of Object.entries(byOrder) as [string, readonly unknown[] | undefined][]) {
      const count = channels.filter((channel) => channel.order === Number(order)).length;
      if (entries?.length && entries.length !== count)
        throw new InputError(
          `${source} has ${key} for ${counted(entries.length, 'channel')} of order ${order}, where a ${vendor} scanner has ${count}. Give one for each.`,
        );
    }
  }
  for (const channel of channels) {
    const peers = channels.filter(({ order }) => order === channel.order);
    checkRange(limits[channel.order]?.[peers.indexOf(channel)] ?? [], `Channel ${channel.name} of ${id}`);
  }
  const named = [
    ...switching,
    ...Object.entries(calibration).flatMap(([name, terms]) => [name, ...Object.keys(terms ?? {})]),
  ];
  const stray = named.find((name) => !channels.some((channel) => channel.name === name));
  if (stray !== undefined)
    throw new InputError(
      `${source} names the channel "${stray}", which a ${vendor} scanner lacks. Remove it.`,
    );
  return profile;
}

export function checkCoilProfile(input: unknown): CoilProfile {
  const coil = parsed(coilProfile, input, 'The coil has a value that is out of range');
  checkName(coil.name, 'coil');
  coil.limits.forEach((pair, index) => checkRange(pair, `Channel ${index} of ${coil.name}`));
  return coil;
}
