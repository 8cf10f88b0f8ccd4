import { InputError } from '../errors.ts';
import { asNumber, asText, isJsonObject, type JsonObject, lookUp } from './text.ts';

/** The BIDS JSON that goes with an image. Times are in seconds. */
export type Sidecar = JsonObject;

/** Something with a sidecar, and the name by which messages call it. */
export interface Described {
  readonly name: string;
  readonly sidecar: Sidecar;
}

function malformed({ name }: Described, key: string, value: unknown, expected: string): InputError {
  return new InputError(
    `${key} of ${name} is ${JSON.stringify(value)}, which is not ${expected}. Correct its sidecar.`,
  );
}

export function textOf({ sidecar }: Described, key: string): string | undefined {
  const value = lookUp(sidecar, key);
  return typeof value === 'string' || typeof value === 'number'
    ? String(value).replaceAll('\0', '').trim() || undefined
    : undefined;
}

/** The upper-case words of a list, or of a DICOM text that joins them with backslashes or underscores. */
export function marksOf({ sidecar }: Described, key: string): string[] {
  return [lookUp(sidecar, key) ?? []]
    .flat()
    .flatMap((entry) => asText(entry).trim().toUpperCase().split(/[\\_]/));
}

/** Nothing that a scanner states comes near 10¹⁵, and the powers of a larger number would overflow in the fit. */
function asQuantity(value: unknown): number | undefined {
  const number = asNumber(value);
  return number !== undefined && Math.abs(number) < 1e15 ? number : undefined;
}

export function numberOf(scan: Described, key: string): number | undefined {
  const value = lookUp(scan.sidecar, key);
  if (value === undefined || value === null) return undefined;
  const number = asQuantity(value);
  if (number === undefined) throw malformed(scan, key, value, 'a usable number');
  return number;
}

/** A list of numbers. One that holds a null says that its values are unknown, and reads as absent. */
export function numbersOf(scan: Described, key: string): number[] | undefined {
  const value = lookUp(scan.sidecar, key);
  const entries: unknown[] = [value].flat();
  if (value === undefined || entries.includes(null)) return undefined;
  const numbers = entries.map(asQuantity);
  if (!numbers.every((number) => number !== undefined))
    throw malformed(scan, key, value, 'a list of usable numbers');
  return numbers;
}

/** An echo time that must be there. */
export function echoTimeS(scan: Described, key = 'EchoTime'): number {
  const timeS = numberOf(scan, key);
  if (timeS !== undefined) return plausibleEchoTimeS(timeS, `${key} of ${scan.name}`);
  throw new InputError(
    `${scan.name} has no ${key}. Add it to the sidecar, in seconds, or for a field map give the echo times (--echo-times).`,
  );
}

/** Queries a time in the wrong unit, which would scale the whole field by a thousand. */
export function plausibleEchoTimeS(timeS: number, what: string): number {
  if (timeS >= 2e-5 && timeS <= 0.3) return timeS;
  const meantMs = +(timeS > 0.3 ? timeS : 1e6 * timeS).toPrecision(6);
  throw new InputError(
    `${what} is ${+timeS.toPrecision(6)} s, which no gradient echo has.${timeS > 0 ? ` Is it ${meantMs} ms?` : ''} Sidecars give seconds. Correct it, or give the echo times in ms (--echo-times).`,
  );
}

/** `AcquisitionTime` in seconds since midnight. dcm2niix may leave out the leading zero of the seconds. */
export function acquisitionTimeS(scan: Described): number | undefined {
  const text = textOf(scan, 'AcquisitionTime') ?? '';
  const parts =
    /^(\d\d?):(\d\d?):(\d\d?(?:\.\d*)?)$/.exec(text) ?? /^(\d\d)(\d\d)(\d\d(?:\.\d*)?)$/.exec(text);
  return parts ? 3600 * Number(parts[1]) + 60 * Number(parts[2]) + Number(parts[3]) : undefined;
}

/** The scanner's own name of the pulse sequence, which the operator cannot edit. */
export function sequenceOf(scan: Described): string | undefined {
  return textOf(scan, 'SequenceName') ?? textOf(scan, 'PulseSequenceName');
}

export type Vendor = 'Siemens' | 'GE' | 'Philips';

export function vendorOf(scan: Described): Vendor | undefined {
  return vendorNamed(textOf(scan, 'Manufacturer') ?? '');
}

/** However the maker spells itself: `SIEMENS`, `Siemens Healthineers`, `GE MEDICAL SYSTEMS`. */
export function vendorNamed(name: string): Vendor | undefined {
  const manufacturer = name.normalize('NFKC').trim();
  if (/^siemens/i.test(manufacturer)) return 'Siemens';
  if (/^philips/i.test(manufacturer)) return 'Philips';
  return /^(ge(ms|hc)?(?![a-z])|general electric)/i.test(manufacturer) ? 'GE' : undefined;
}

/** Tested on a key's letters alone, so that `Patient's Name` and `patient_id` are found too. */
const IDENTIFYING_KEY =
  /^((other)?patients?(names?|ids?(sequence)?|(mothers?)?birth.*|address|comments|telephone.*)|accessionnumber|studyid)$/i;

function withoutIdentity(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutIdentity);
  return isJsonObject(value) ? withoutPatient(value) : value;
}

/** A sidecar fit for export. Some converters copy the whole DICOM header into it, at some depth. */
export function withoutPatient(sidecar: Sidecar): Sidecar {
  return Object.fromEntries(
    Object.entries(sidecar)
      .filter(([key]) => !IDENTIFYING_KEY.test(key.replace(/[^a-z]/gi, '')))
      .map(([key, value]) => [key, withoutIdentity(value)]),
  );
}
