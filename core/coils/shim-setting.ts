/** A sidecar's `ShimSetting` holds X, Y, Z and then the second order, in the hardware's counts. */
import { InputError } from '../errors.ts';
import { type ScannerProfile, unitsPerCount } from './profile.ts';

function scalesFor({ length }: readonly number[], profile: ScannerProfile): number[] {
  if (length !== 3 && length !== 8)
    throw new InputError(
      `A shim setting has 3 or 8 values, not ${length}. Leave out the frequency and order 3.`,
    );
  const scales = unitsPerCount(profile.vendor, profile).slice(0, length);
  if (scales.every((scale) => scale !== undefined)) return scales;
  throw new InputError(`The profile of ${profile.id} lacks a limit or its DAC count. Add them to it.`);
}

export function consoleValuesOf(counts: readonly number[], profile: ScannerProfile): number[] {
  return scalesFor(counts, profile).map((scale, channel) => counts[channel] * scale);
}

/** Not rounded. */
export function dacCountsOf(consoleValues: readonly number[], profile: ScannerProfile): number[] {
  return scalesFor(consoleValues, profile).map((scale, channel) => consoleValues[channel] / scale);
}
