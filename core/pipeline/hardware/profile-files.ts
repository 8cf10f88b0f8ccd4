/** Profiles as files: Shimming Toolbox's constraints files, with what those cannot say under a key of our own. */
import { mountingOf } from '../../coils/mounting.ts';
import { findProfile, scannerIdOf, type ScannerProfile } from '../../coils/profile.ts';
import { InputError } from '../../errors.ts';
import { type Constraints, EXTRAS_KEY, parseConstraints } from '../../formats/constraints.ts';
import { type Described, vendorNamed } from '../../formats/sidecar.ts';
import { asText, formatJson, type JsonObject, lookUp } from '../../formats/text.ts';
import { respelled } from '../../formats/typed-json.ts';
import { readTextBytes } from '../../io/files.ts';
import {
  checkCoilProfile,
  checkScannerProfile,
  type CoilProfile,
  scannerProfile,
} from '../settings/hardware.ts';
import type { Attachment } from '../settings/mask.ts';

export function formatScannerProfile({ id, limits, totalLimit, ...rest }: ScannerProfile): string {
  return formatJson({
    name: id,
    coef_channel_minmax: limits,
    coef_sum_max: totalLimit ?? null,
    coefs_used: {},
    [EXTRAS_KEY]: rest,
  });
}

/** Passing over `InvertsPhase`, or a misspelling of it, would turn the sign of the field. */
function scannerExtras(extras: JsonObject, fileName: string): JsonObject {
  const stated = respelled(extras, scannerProfile, fileName) as JsonObject;
  const vendor = vendorNamed(asText(stated.vendor));
  return vendor ? { ...stated, vendor } : stated;
}

/** A plain constraints file does not name its vendor, which is then Siemens, unless its third order has Philips' size. */
export function parseScannerProfile(bytes: Uint8Array, fileName: string): ScannerProfile {
  const { name, limits, totalLimit, extras } = parseConstraints(bytes, fileName);
  if ('coil' in limits)
    throw new InputError(
      `${fileName} holds the limits of a coil, not of a scanner. Import it as a coil, with its profiles.`,
    );
  const guess = limits[3]?.length === 7 ? 'Philips' : 'Siemens';
  const stated = scannerExtras(extras ?? {}, fileName);
  return checkScannerProfile(
    { vendor: guess, ...stated, id: name ?? 'Unknown', limits, totalLimit },
    fileName,
  );
}

/** Only an exported profile will do: a plain constraints file leaves the vendor, and so every sign, to a guess. */
export function readScannerProfile(path: string): ScannerProfile {
  const bytes = readTextBytes(path);
  if (lookUp(parseConstraints(bytes, path).extras ?? {}, 'vendor')) return parseScannerProfile(bytes, path);
  throw new InputError(
    `${path} does not name the scanner's vendor, so it is no exported profile. Give it as the scanner's limits (--scanner-coil-constraints), or import it in the app.`,
  );
}

/** Another scanner's limits and DAC scale would give values that only look right. */
export function checkIsScannerOf(profile: ScannerProfile, scan: Described): void {
  if (findProfile(scan, [profile])) return;
  const id = scannerIdOf(scan) ?? 'Unknown';
  throw new InputError(
    `The profile is of the scanner ${profile.id}, but ${scan.name} is from ${id}. Use that one's profile or, if they are the same scanner, set "name" in the file to "${id}".`,
  );
}

export function formatCoilConstraints({
  name,
  limits,
  inUse,
  totalLimit,
  unit,
  mounting,
  note,
}: Omit<CoilProfile, 'fields'>): string {
  return formatJson({
    name,
    coef_channel_minmax: { coil: limits },
    coef_sum_max: totalLimit ?? null,
    coefs_used: inUse && { coil: inUse },
    Units: unit,
    [EXTRAS_KEY]: (mounting ?? note) && { mounting, note },
  });
}

export function coilProfileFrom(constraints: Constraints, fields?: Attachment): CoilProfile {
  const { name = '', totalLimit, unit, extras } = constraints;
  const inUse = Object.values(constraints.inUse).flat();
  return checkCoilProfile({
    name,
    fields,
    limits: Object.values(constraints.limits).flat(),
    inUse: inUse.length > 0 ? inUse : undefined,
    totalLimit,
    unit,
    mounting: mountingOf(constraints),
    note: lookUp(extras ?? {}, 'note') ?? undefined,
  });
}
